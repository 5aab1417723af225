"""Decode a folder of NetCDF files with netCDF4. Usage: judge.py FOLDER OUT

Writes each array to OUT as doubles, NaN where it is masked, and prints a JSON list of them.
"""

import json
import sys
from pathlib import Path

import netCDF4
import numpy as np


def dates(dataset: netCDF4.Dataset, variable: netCDF4.Variable) -> list[str] | None:
    """The dates of a series of maps, unless they are in the year 0, which netCDF4 refuses."""
    if variable.ndim != 3:
        return None
    time = dataset[variable.dimensions[0]]
    if "since 0000" in time.units:
        return None
    found = netCDF4.num2date(time[:], time.units, getattr(time, "calendar", "standard"))
    return [date.isoformat().removesuffix("T00:00:00") for date in found]


def main() -> None:
    folder, out = map(Path, sys.argv[1:])
    verdicts: list[dict[str, object]] = []
    for path in sorted(folder.iterdir()):
        with netCDF4.Dataset(path) as dataset:
            for name, variable in dataset.variables.items():
                if variable.ndim == 0:
                    continue
                dump = out / str(len(verdicts))
                np.ma.filled(variable[:].astype("<f8"), np.nan).tofile(dump)
                verdicts.append(
                    {
                        "file": str(path),
                        "variable": name,
                        "dump": str(dump),
                        "dates": dates(dataset, variable),
                    }
                )
    json.dump(verdicts, sys.stdout)


if __name__ == "__main__":
    main()
