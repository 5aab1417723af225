import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def street():
    return ROOT / "fixtures" / "vortex-street.nc"


@pytest.fixture(scope="session")
def command():
    """Runs the `mergehash` command, which MERGEHASH names, and returns what it prints."""
    binary = os.path.abspath(os.environ.get("MERGEHASH", ROOT / "target" / "debug" / "mergehash"))
    return lambda *words: subprocess.check_output([binary, "-q", *map(str, words)], timeout=120)


@pytest.fixture
def fields():
    """Twelve fields whose range grows, so that each part of them has another threshold."""
    noise = np.random.default_rng(1).random((12, 9, 14))
    return (noise * np.arange(1, 13)[:, None, None]).astype(np.float32)


@pytest.fixture
def globe():
    """Three members of six months on a longitude that wraps, with a masked coast."""
    values = np.random.default_rng(2).random((3, 6, 7, 12)) * np.arange(1, 7)[:, None, None]
    values[..., 2:4, 5:7] = np.nan
    coordinates = {
        "member": ["control", "warm", "007"],
        "time": xr.date_range("2001-01-01", periods=6, freq="MS"),
        "lat": np.linspace(-60, 60, 7),
        "lon": np.arange(0.0, 360, 30),
    }
    return xr.DataArray(values, coordinates, list(coordinates), name="sst")
