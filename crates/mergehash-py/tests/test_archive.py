import json
import pickle

import dask.array
import numpy as np
import pytest
import xarray as xr

import mergehash


@pytest.fixture
def archive(tmp_path):
    return mergehash.Archive(tmp_path / "runs.mha")


def test_the_command_gives_the_same_matches(command, street, archive):
    assert archive.add(street, features="minima", select="time=::2") == len(archive) > 0
    matches = archive.query(street, select="time=1::10", top=3)
    flags = ["--select", "time=1::10", "--top", 3, "--json"]
    expected = json.loads(command("archive", "query", archive.path, street, *flags))
    assert list(matches.to_pandas()[["query", "name", "distance"]].itertuples(False, None)) == [
        (answer["query"], match["name"], match["distance"])
        for answer in expected
        for match in answer["matches"]
    ]


def test_adding_again_skips_and_a_taken_name_is_refused(archive, fields):
    assert (archive.add(fields[6:], var="a"), archive.add(fields[6:], var="a")) == (6, 0)
    with pytest.raises(ValueError, match="`prefix`"):
        archive.add(fields[5:], var="a")
    with pytest.raises(ValueError, match=r"minima.*maxima|maxima.*minima"):
        archive.add(fields, features="minima")
    assert archive.add(fields[5:], var="a", prefix="2/") == 7
    assert archive.remove("2/*") == 7
    with pytest.raises(KeyError):
        archive.remove("2/*")
    assert archive.check() == len(archive.names) == 6


def test_queries_may_be_fields_or_trees(archive, fields):
    archive.add(fields, persistence=0.5)
    tree = mergehash.merge_tree(fields[7], persistence=0.1)
    for query in fields[7][None], tree:
        matches = pickle.loads(pickle.dumps(archive)).query(query, top=2)
        assert (matches.names[0][0], matches.distances[0][0]) == ("array[dim_0=7]", 0)
    assert mergehash.trees(archive) == mergehash.trees(fields, persistence=0.5)


def test_shards_and_dask_give_the_same_archive(archive, fields, tmp_path):
    assert archive.add(fields, empty=True) == len(archive) == 0
    archive.add(fields)
    shards = [mergehash.Archive(tmp_path / f"{shard}.mha") for shard in range(2)]
    for number, shard in enumerate(shards):
        assert shard.add(fields, shard=f"{number}/2", like=archive) == 6
    merged, by_dask = (mergehash.Archive(tmp_path / name) for name in ("merged", "dask"))
    assert merged.merge(*shards) == 12
    lazy = dask.array.from_array(fields, (5, 9, 14))
    assert (by_dask.add(lazy), by_dask.add(lazy[:3], persistence="1%")) == (12, 0)
    for other in merged, by_dask:
        assert other.settings == archive.settings
        assert mergehash.trees(other) == mergehash.trees(archive)


def test_a_missing_or_foreign_file(archive, fields):
    with pytest.raises(FileNotFoundError):
        archive.query(fields)
    with archive.path.open("wb") as file:
        np.save(file, fields)
    with pytest.raises(ValueError, match="not a mergehash archive"):
        archive.add(fields)
    assert (np.load(archive.path) == fields).all()


def monthly(fields):
    months = xr.date_range("2001-07-01", periods=len(fields), freq="MS")
    return xr.DataArray(fields, {"time": months}, ["time", "y", "x"], name="s")


def left_out(archive, query, **options):
    return sorted(set(archive.names) - set(archive.query(query, top=99, **options).names[0]))


def test_steps_are_excluded_by_date_in_any_slice(archive, fields):
    series = monthly(fields)
    archive.add(series[:7])
    archive.add(series[7:])
    near = [f"s[time=2002-{month:02}-01]" for month in (1, 2, 3)]
    for query in series[7], series[7:9]:
        assert left_out(archive, query, exclude_steps=1) == near


def test_steps_are_excluded_across_yearly_files(archive, fields, tmp_path):
    (folder := tmp_path / "years").mkdir()
    for year, months in monthly(fields).groupby("time.year"):
        months.to_netcdf(folder / f"s_{year}.nc")
        months.to_netcdf(folder / f"s_{year}_a.nc")
    archive.add(folder)
    names = left_out(archive, folder / "s_2002.nc", select={"time": 0}, exclude_steps=2)
    assert [name[-11:-4] for name in names] == [
        "2001-11",
        "2001-12",
        "2002-01",
        "2002-02",
        "2002-03",
    ]


def test_only_the_querys_own_run_is_excluded(archive, fields):
    archive.add(fields, prefix="a/")
    archive.add(fields[::-1], prefix="b/")
    query = {"select": {0: 2}, "exclude_steps": 0}
    assert left_out(archive, fields, prefix="a/", **query) == ["a/array[dim_0=2]"]
    with pytest.warns(mergehash.DataWarning, match="leaves nothing out"):
        assert left_out(archive, fields, **query) == []


def test_an_archive_is_neither_overwritten_nor_read_after_its_deletion(archive, fields):
    archive.add(fields)
    with pytest.raises(FileExistsError, match="is an archive"):
        mergehash.trees(fields).save(archive.path)
    assert len(archive) == 12
    archive.path.unlink()
    archive.add(fields[:3])
    assert len(archive) == 3
