"""Paths, NumPy and xarray all give the trees that the command does."""

import json
import pickle

import numpy as np
import pytest
import xarray as xr

import mergehash


def test_a_tree_worked_by_hand():
    tree = mergehash.merge_tree([0, 5, 1, 3, 2, 2.5], persistence=0.5)
    assert tree.branches[["birth", "death", "birth_vertex", "death_vertex", "parent"]].tolist() == [
        (5, 0, 1, 0, -1),
        (3, 1, 3, 2, 0),
    ]
    assert tree.to_pandas()["x"].tolist() == [1, 3]
    assert (tree.features, tree.persistence) == ("maxima", 0.5)


def test_a_file_gives_the_commands_json(command, street, tmp_path):
    trees = mergehash.trees(street, features="minima", persistence="2%", select={"time": slice(9)})
    trees.save(tmp_path / "trees.json")
    flags = ["--features", "minima", "--persistence", "2%", "--select", "time=:9"]
    assert (tmp_path / "trees.json").read_bytes() == command("trees", street, *flags)
    assert mergehash.trees(tmp_path / "trees.json") == trees


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1).reshape(values.shape)


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        unaligned,
        list,
        np.ndarray.tolist,
        lambda values: values.astype(">f4"),
        lambda values: values.astype(np.longdouble),
        lambda values: np.repeat(values, 2, axis=2)[:, :, ::2],
        lambda values: values[::-1, ::-1].copy()[::-1, ::-1],
        lambda values: np.broadcast_to(values, values.shape),
    ],
)
def test_the_layout_in_memory_does_not_matter(fields, layout):
    assert mergehash.trees(layout(fields)) == mergehash.trees(fields)


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint16, np.int64, np.float16])
def test_any_real_type_is_read(fields, dtype):
    values = np.floor(fields).astype(dtype)
    assert mergehash.trees(values) == mergehash.trees(values.astype(float))


def test_large_integers_stay_apart():
    tree = mergehash.merge_tree(np.array([1, 0, 2], np.int32) + 2**30)
    assert (tree.branches["birth"] - 2**30).tolist() == [2, 1]


def test_masked_values_are_missing_and_the_array_is_untouched(fields):
    masked = np.ma.masked_greater((fields * 100).astype(np.int16), 700)
    before = masked.data.copy()
    expected = mergehash.trees(masked.astype(float).filled(np.nan))
    assert mergehash.trees(masked) == mergehash.trees(list(masked)) == expected
    assert expected != mergehash.trees(masked.data)
    assert (masked.data == before).all()


def test_an_empty_item_is_skipped_with_a_warning_at_the_callers_line(fields):
    fields[3] = np.nan
    with pytest.warns(mergehash.DataWarning, match=r"skipped array\[dim_0=3\]") as caught:
        trees = mergehash.trees(fields)
    assert caught[0].filename == __file__
    assert trees.coordinates["dim_0"].tolist() == [0, 1, 2, *range(4, 12)]


def as_written(trees, path):
    """The trees file, less the two places in which it names the file of fields."""
    trees.save(path)
    source = f'"source":{json.dumps(str(path.with_name("globe.nc").resolve()))},'
    return json.loads(path.read_text().replace(source, "").replace("globe.nc:", ""))


@pytest.mark.parametrize("calendar", ["standard", "360_day"])
@pytest.mark.parametrize("opening", [{}, {"decode_cf": False}, {"chunks": {"time": 4}}])
def test_xarray_gives_what_its_file_does(globe, tmp_path, calendar, opening):
    path = tmp_path / "globe.nc"
    globe["time"] = xr.date_range("2001-02-27", periods=6, freq="18h", calendar=calendar)
    packing = {"dtype": "i2", "scale_factor": 0.001, "add_offset": 3.0, "_FillValue": -9999}
    globe.assign_attrs(valid_range=np.int16([-3000, 3000])).to_netcdf(
        path, encoding={"sst": packing}
    )
    expected = as_written(mergehash.trees(path), tmp_path / "a.json")
    assert expected["space"]["kind"] == "sphere"
    with xr.open_dataset(path, **opening) as dataset:
        for source in dataset, dataset.sst:
            assert as_written(mergehash.trees(source), tmp_path / "b.json") == expected


def test_a_stale_valid_range_masks_nothing(globe):
    assert mergehash.trees(globe.assign_attrs(valid_range=[270, 310])) == mergehash.trees(globe)


def test_dimensions_go_by_name(globe):
    assert mergehash.trees(globe.transpose("member", "lat", "lon", "time")) == mergehash.trees(
        globe
    )
    picked = mergehash.trees(globe, select={"member": -1, "time": slice(1, None, 2)})
    assert picked.names == [f"sst[member=007,time=2001-0{month}-01]" for month in (2, 4, 6)]
    assert len(mergehash.trees(globe, steps=["member", "time", "lat"], select={"lat": 0})) == 18
    assert mergehash.trees(globe, periodic="none") != mergehash.trees(globe)


def test_coordinates_are_kept(globe, tmp_path):
    globe = globe.assign_coords(forcing=("member", [0.0, 4.5, 8.5]), depth=5)
    table = mergehash.trees(globe)[::5].to_pandas()
    assert table["member"].tolist() == ["control", "control", "warm", "007"]
    assert (table["time"] == globe.time.values[[0, 5, 4, 3]]).all()
    assert table["forcing"].tolist() == [0, 0, 4.5, 8.5]
    assert table["depth"].tolist() == [5] * 4

    globe.to_netcdf(tmp_path / "globe.nc")
    from_file = mergehash.trees(tmp_path / "globe.nc")[::5].to_pandas()
    assert (from_file[["member", "time"]] == table[["member", "time"]]).all(axis=None)


def test_the_length_of_a_vector(globe):
    winds = xr.Dataset({"u": 3 * globe.round(), "v": 4 * globe.round()})
    lengths = mergehash.trees(winds, magnitude=["u", "v"])
    assert list(lengths) == list(mergehash.trees(5 * globe.round()))
    with pytest.raises(ValueError, match=r"choose one with `var`: u.*v"):
        mergehash.trees(winds)


def test_trees_index_join_and_pickle(fields):
    trees = mergehash.trees(fields, persistence=0.25)
    assert trees[-1] == mergehash.merge_tree(fields[-1], persistence=0.25) != trees[0]
    assert mergehash.trees([trees[:5], trees[5], trees[np.arange(12) > 5]]) == trees
    assert mergehash.trees(trees, persistence=2) == mergehash.trees(fields, persistence=2)
    assert pickle.loads(pickle.dumps(trees)) == trees
    assert pickle.loads(pickle.dumps(trees[4])) == trees[4]
    with pytest.raises(IndexError):
        trees[12]
    with pytest.raises(ValueError, match="build them again"):
        mergehash.trees(trees, persistence=0)
    with pytest.raises(ValueError, match="`select` applies to fields"):
        mergehash.trees(trees, select={0: 1})


def test_saving_does_not_replace_data(fields, tmp_path):
    np.save(tmp_path / "run.npy", fields)
    with pytest.raises(FileExistsError):
        mergehash.trees(fields).save(tmp_path / "run.npy")
    assert (np.load(tmp_path / "run.npy") == fields).all()


def test_a_netcdf4_variable_is_read_safely_by_many_threads(street):
    import netCDF4

    with netCDF4.Dataset(street) as dataset:
        whole = mergehash.trees(dataset["speed"][:]).leaves
        for _ in range(5):
            assert np.array_equal(mergehash.trees(dataset["speed"], threads=8).leaves, whole)


def test_a_single_map_is_said_to_be_read_by_rows(fields):
    assert "each row is an item" in mergehash.trees(fields[0]).notes[0]
    assert not mergehash.trees(fields[0], steps=0).notes
