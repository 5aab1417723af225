"""Merge trees on one thread, beside GUDHI, cripser and higra."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import cripser
import higra
import numpy as np
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from harness import (
    Fields,
    Timer,
    best,
    in_turn,
    measure,
    ratio_row,
    require,
    shared_fields,
    task_timer,
)
from numpy.typing import NDArray

Pairs = NDArray[np.float64]

# Our triangulation, as (z, y, x) steps.
STEPS = [(0, 0, 1), (0, 1, 0), (0, 1, -1), (1, 0, 0), (1, 0, -1), (1, 1, 0), (1, 1, -1)]


def gudhi_peer(_: tuple[int, ...]) -> Callable[[Fields], Pairs]:
    transformer = CubicalPersistence(homology_dimensions=0)
    return lambda field: np.asarray(transformer.fit_transform([field])[0])


def cripser_peer(_: tuple[int, ...]) -> Callable[[Fields], Pairs]:
    return lambda field: np.asarray(cripser.computePH(field, maxdim=0)[:, 1:3])


def higra_peer(shape: tuple[int, ...]) -> Callable[[Fields], Pairs]:
    steps = np.array([step[-len(shape) :] for step in STEPS if len(shape) == 3 or step[0] == 0])
    graph = higra.get_nd_regular_implicit_graph(shape, np.concatenate([steps, -steps]))

    def spans(field: Fields) -> Pairs:
        tree, levels = higra.component_tree_min_tree(graph, field)
        inner = slice(tree.num_leaves(), None)
        result = np.stack([levels[inner], levels[tree.parents()[inner]]], axis=1).astype(np.float64)
        result[-1, 1] = np.inf
        return result

    return spans


# With diagonal neighbours GUDHI has at most as many components as we have, without any cripser has
# at least as many, and higra, given our neighbours, has as many.
PEERS: dict[str, tuple[Callable[[tuple[int, ...]], Callable[[Fields], Pairs]], Any]] = {
    "GUDHI": (gudhi_peer, np.less_equal),
    "cripser": (cripser_peer, np.greater_equal),
    "higra": (higra_peer, np.equal),
}


def components(pairs: Pairs, levels: NDArray[np.float64]) -> NDArray[np.int64]:
    born, dead = (np.searchsorted(np.sort(ends), levels, side="right") for ends in pairs.T)
    return np.asarray(born - dead)


def compare(name: str, fields: Fields, targets: dict[str, float], scratch: Path) -> None:
    folder = scratch / name
    folder.mkdir()
    for step, field in enumerate(fields):
        np.save(folder / f"{step}.npy", field)
    ours = measure("trees", folder, "minima")
    levels = np.linspace(float(fields[-1].min()), float(fields[-1].max()), 500, endpoint=False)
    expected = components(np.array(ours["last_pairs"]), levels)

    timers = []
    for peer, (prepare, relation) in PEERS.items():
        pairs_of = prepare(fields.shape[1:])
        found = components(pairs_of(fields[-1]), levels)
        require(
            relation(found, expected).all(), f"{peer}'s components are {relation.__name__} ours"
        )
        timers.append(field_timer(pairs_of, fields))
    seconds, *others = in_turn(task_timer("trees", folder, "minima"), *timers, rounds=5)
    for peer, theirs in zip(PEERS, others, strict=True):
        ratio_row(f"Merge tree, {name}", seconds, peer, theirs, targets.get(peer))


def field_timer(pairs_of: Callable[[Fields], Pairs], fields: Fields) -> Timer:
    """As many runs in a turn as ours has, unless one takes over a second."""

    def run() -> float:
        return best(1, lambda: [pairs_of(field) for field in fields])

    def turn() -> float:
        first = run()
        return min([first, *(run() for _ in range(4 if first < 1 else 0))]) / len(fields)

    return turn


def run(scratch: Path) -> None:
    random = np.random.default_rng(1)
    flow = shared_fields("heated-flow.nc", (450, 150), scratch)[::10]
    compare("heated flow", flow, {"GUDHI": 3}, scratch)
    # The peers find minima, and the fingers are maxima.
    fingers = -shared_fields("viscous-fingers", (64, 64, 64), scratch)[::4]
    compare("viscous fingers", fingers, {"cripser": 40}, scratch)
    for name, shape in (("2D noise", (8, 450, 150)), ("3D noise", (2, 64, 64, 64))):
        compare(name, random.random(shape, np.float32), {"GUDHI": 1.5, "cripser": 6}, scratch)
