import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mergehash


@pytest.fixture
def table():
    a, b = np.random.default_rng(4).normal(size=(2, 80))
    return pd.DataFrame({"a": a, "b": b, "like a": 2 * a + 1, "unlike b": -b})


def test_columns_are_linked(table):
    edges = mergehash.network(table, inverse=True).to_pandas()
    assert edges.values.tolist() == [["a", "like a", 1], ["b", "unlike b", -1]]
    assert mergehash.network(table.to_numpy()).edges.tolist() == [[0, 2]]
    assert mergehash.network(table).to_xarray().degree.sel(node="like a") == 1


def test_gaps_are_reported(table):
    table.loc[3, "a"] = -999
    with pytest.warns(mergehash.DataWarning, match="with gaps.*: 'a'"):
        assert mergehash.network(table, missing=-999).statuses[0] == "gaps"


def test_a_grid_gives_the_commands_network(command, globe, tmp_path):
    months = globe.isel(member=0, drop=True).reindex(
        time=xr.date_range("2001-01-01", periods=48, freq="MS")
    )
    rng = np.random.default_rng(5)
    months.values = rng.normal(size=(48, 7, 1)) + 0.3 * rng.normal(size=months.shape)
    months.to_netcdf(tmp_path / "sst.nc")
    flags = ["--anomalies=12", "--threshold=0.85", "--method=lsh", "--seed=2"]
    command("network", tmp_path / "sst.nc", "--out", tmp_path / "command", *flags)
    for source in tmp_path / "sst.nc", months, months.chunk(time=10):
        network = mergehash.network(source, anomalies=12, threshold=0.85, method="lsh", seed=2)
        network.write(tmp_path / "python")
        for name in "edges.csv", "nodes.csv":
            ours, theirs = (tmp_path / folder / name for folder in ("python", "command"))
            assert ours.read_bytes() == theirs.read_bytes()

    network = pickle.loads(pickle.dumps(network))
    edges = pd.read_csv(tmp_path / "command" / "edges.csv")
    assert network.edges.tolist() == edges.iloc[:, :2].values.tolist() != []
    degree = network.to_xarray().degree
    assert degree.sel(latitude=-40, longitude=90) == (network.edges == 12 + 3).sum()
    assert network._repr_png_().startswith(b"\x89PNG")


def test_bad_input(table):
    with pytest.raises(ValueError, match="lsh, exact"):
        mergehash.network(table, method="sliced")
    with pytest.raises(ValueError, match="`max_edges`"):
        mergehash.network(table, inverse=True, max_edges=1)
    with pytest.raises(TypeError, match="'station'"):
        mergehash.network(table.assign(station="north"))


def test_series_that_are_left_out_keep_their_places(fields):
    fields[:, 0, 0], fields[:, 1, 1] = np.nan, 4
    with pytest.warns(mergehash.DataWarning, match="never vary"):
        links = mergehash.network(fields, threshold=0.7)
    assert links.degrees.shape == links.coordinates["x"].shape == (9, 14)
    assert links.statuses.diagonal()[:3].tolist() == ["empty", "constant", "complete"]


def test_monthly_data_is_told_of_its_seasons():
    months = xr.date_range("2001-01-01", periods=30, freq="MS")
    values = np.random.default_rng(1).random((30, 1, 1)) + np.zeros((3, 4))
    field = xr.DataArray(values, {"time": months}, ["time", "y", "x"])
    assert any("seasons" in note for note in mergehash.network(field).notes)
    assert any("to 2002-01-01" in note for note in mergehash.network(field, anomalies=12).notes)
