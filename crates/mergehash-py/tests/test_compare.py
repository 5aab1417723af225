import html
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.cluster.hierarchy import is_valid_linkage

import mergehash


@pytest.mark.parametrize(
    "options",
    [
        {"features": "minima"},
        {"method": "subpath", "hashes": 60, "rows": 2, "lambda_": 0.2, "seed": 5, "top": 3},
        {"method": "edit", "cost": "ttk", "clusters": 4, "select": "time=::3"},
    ],
)
def test_the_result_is_the_commands(command, street, tmp_path, options):
    theirs, ours = tmp_path / "command", tmp_path / "python"
    flags = [f"--{name.rstrip('_')}={value}" for name, value in options.items()]
    command("compare", street, "--out", theirs, *flags)
    result = mergehash.compare(street, **options)

    table = pd.read_csv(theirs / "neighbors.csv", dtype={"distance": str})
    found = result.neighbors >= 0
    assert result.neighbors[found].tolist() == table["neighbor"].tolist()
    assert result.distances[found].tolist() == [float(text) for text in table["distance"]]
    assert np.array_equal(result.matrix, np.load(theirs / "matrix.npy"))
    assert result.clusters.tolist() == pd.read_csv(theirs / "clusters.csv")["cluster"].tolist()
    assert np.array_equal(
        result.linkage, np.loadtxt(theirs / "linkage.csv", delimiter=",", skiprows=1)
    )
    assert is_valid_linkage(result.linkage)
    summary = json.loads((theirs / "summary.json").read_text())
    assert result.summary | {"seconds": None} == summary | {"seconds": None}

    written = {path.name for path in result.write(ours)}
    assert written == {path.name for path in theirs.iterdir()}
    for name in written - {"summary.json", "report.html"}:
        assert (ours / name).read_bytes() == (theirs / name).read_bytes(), name


def test_a_planted_period_is_found():
    phase = 2 * np.pi * np.arange(60)[:, None] / 12
    x = np.linspace(0, 3 * np.pi, 50)
    waves = np.sin(x) ** 2 * (3 + np.cos(phase + x / 2) + x / 5 * np.sin(phase))
    result = mergehash.compare(waves)
    assert result.periods[0] == 12
    assert ((result.neighbors[:, 0] - np.arange(60)) % 12 == 0).all()


def test_the_exact_distances(fields):
    low, high = mergehash.merge_tree([0, 5, 1, 3]), mergehash.merge_tree([0, 5.5, 1, 3])
    assert mergehash.interleaving_distance(low, high) == 0.5
    assert mergehash.edit_distance(low, low) == 0

    trees = mergehash.trees(fields)[[4, 9]]
    for cost in "linf", "ttk":
        expected = mergehash.compare(trees, method="edit", cost=cost).distances[0, 0]
        assert mergehash.edit_distance(*trees, cost=cost) == pytest.approx(expected)
    options = {"norm": "l1", "mapping": "tree"}
    expected = mergehash.compare(trees, method="interleaving", **options).distances[0, 0]
    assert mergehash.interleaving_distance(*trees, **options) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["sliced", "subpath", "rmh"])
def test_signatures_give_the_matrix(fields, method):
    rows = mergehash.signatures(fields, method=method, hashes=64, seed=3)
    assert (rows.shape, rows.dtype) == ((12, 64), np.uint32)
    matrix = mergehash.compare(fields, method=method, hashes=64, seed=3).matrix
    assert np.array_equal((rows[:, None] != rows).mean(axis=2), matrix)


def test_a_matrix_of_several_blocks():
    series = np.random.default_rng(3).random((530, 8))
    rows = mergehash.signatures(series, hashes=16)
    matrix = mergehash.compare(series, hashes=16, candidates=0).matrix
    assert np.array_equal((rows[:, None] != rows).mean(axis=2), matrix)


def test_conversions_keep_the_coordinates(globe, tmp_path):
    result = mergehash.compare(globe, top=4)
    dataset = result.to_xarray(matrix=True)
    march = dataset.sel(time="2001-03-01").sel(member="warm")
    assert march.neighbor.values.ravel().tolist() == result.neighbors[8].tolist()
    dataset.to_netcdf(tmp_path / "result.nc")
    assert np.array_equal(xr.load_dataset(tmp_path / "result.nc").matrix, result.matrix)

    row = result.to_pandas().loc[8]
    assert (row["member"], row["time"]) == ("warm", pd.Timestamp("2001-03-01"))
    assert (row["neighbor"], row["distance"]) == (result.neighbors[8, 0], result.distances[8, 0])


def test_a_coordinate_may_have_a_columns_name(fields):
    array = xr.DataArray(fields, {"rank": np.arange(12) * 2}, ["rank", "y", "x"])
    dataset = mergehash.compare(array, steps="rank").to_xarray()
    assert dataset["rank_"].values.tolist() == list(range(0, 24, 2))


def test_a_result_pickles_whole(globe):
    result = mergehash.compare(globe, method="rmh", seed=7)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_xarray(matrix=True).identical(result.to_xarray(matrix=True))
    assert copy.summary == result.summary
    assert copy.to_html().lower().startswith("<!doctype html>")


def test_the_report_is_sandboxed_in_a_notebook(fields):
    result = mergehash.compare(fields, var='"><b>')
    frame = re.fullmatch(r'<iframe ([^<>]*) srcdoc="([^"<>]*)"></iframe>', result._repr_html_())
    assert "sandbox=" in frame[1]
    assert "allow-same-origin" not in frame[1]
    assert html.unescape(frame[2]) == result.to_html()


def test_one_item_has_no_neighbors(fields):
    with pytest.warns(mergehash.DataWarning, match="only one item"):
        result = mergehash.compare(fields[:1])
    assert (result.neighbors.shape, result.linkage.shape) == ((1, 0), (0, 4))
    assert len(result.to_pandas()) == result.to_xarray().sizes["item"] == 1


def without_times(value):
    if isinstance(value, dict):
        return {key: without_times(v) for key, v in value.items() if "seconds" not in key}
    return [without_times(v) for v in value] if isinstance(value, list) else value


def test_evaluate_is_the_commands(command, fields, tmp_path):
    path, table = tmp_path / "run.npy", tmp_path / "classes.csv"
    np.save(path, fields)
    classes = ["calm"] * 6 + ["wild"] * 6
    pd.Series(classes, mergehash.trees(path, steps=0).names).to_csv(table, header=False)
    expected = json.loads(command("evaluate", path, "--steps=0", "--classes", table, "--json"))
    for given in classes, table:
        scores = mergehash.evaluate(path, steps=0, classes=given)
        assert without_times(scores) == without_times(expected)
