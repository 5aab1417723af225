"""Where each item lies along the dimensions that enumerate items."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

Coordinates = dict[str, NDArray[Any]]

_DATE = re.compile(r"\d{4}-\d\d-\d\d(T[\d:.]+)?")


def of_steps(trees: _native.Trees) -> Coordinates:
    """From the steps that the trees carry: numbers, dates where NumPy has them, or else text."""
    return {dimension: _column(steps) for dimension, steps in trees.steps()}


def _column(steps: list[tuple[int, float, str] | None]) -> NDArray[Any]:
    labels = [step[2] if step else "" for step in steps]
    if all(step and step[2] == str(step[0]) for step in steps):
        return np.array(labels).astype(np.int64)
    try:
        if all(_DATE.fullmatch(label) for label in labels if label):
            return np.array(labels, "datetime64[us]")
        # A member called "007" is no number.
        values = np.array([step[1] if step else np.nan for step in steps])
        spelled = np.array([float(label or "nan") for label in labels])
        if np.allclose(values, spelled, rtol=1e-12, atol=0, equal_nan=True):
            return values
    except ValueError:
        pass
    return np.array(labels)


def of_xarray(source: Any, trees: _native.Trees) -> Coordinates:
    """The source's own coordinates, with their types, of those that lie along the steps."""
    coordinates = of_steps(trees)
    indices = {
        dimension: np.array([step[0] for step in steps if step])
        for dimension, steps in trees.steps()
        if dimension in source.dims and all(steps)
    }
    for name, coordinate in source.coords.items():
        if indices.keys() >= set(coordinate.dims):
            values = coordinate.values[(*(indices[dim] for dim in coordinate.dims), ...)]
            coordinates[str(name)] = np.broadcast_to(values, len(trees)).copy()
    return coordinates


def beside(coordinates: Coordinates, taken: set[str]) -> Coordinates:
    """The coordinates, with an underscore after each name that a table uses for something else."""
    return {name + "_" * (name in taken): values for name, values in coordinates.items()}
