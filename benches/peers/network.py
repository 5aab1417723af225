"""Time ABC-LSH against blockwise NumPy correlation with a threshold, on the same series.

Usage: python benches/peers/network.py [SERIES]

Both sides use all cores. On a busy machine the threads of BLAS wait for each other and flatter the
ratio: there, set OPENBLAS_NUM_THREADS=1 and RAYON_NUM_THREADS=1, and read the CPU times.
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
BLOCK = 1024
REPEATS = 3


def run_mergehash(series: int, folder: Path) -> dict[str, Any]:
    """Run the Rust benchmark, which leaves its values and edges in `folder`."""
    command = ["cargo", "bench", "-q", "-p", "mergehash-network", "--bench", "planted"]
    output = subprocess.check_output([*command, "--", str(series), folder], cwd=ROOT)
    result: dict[str, Any] = json.loads(output)
    return result


def correlated_pairs(values: NDArray[np.float32], least: float) -> NDArray[np.int64]:
    """Return `a * len(values) + b` for each pair a < b that correlates by `least` or more.

    This is NumPy at its best: float32, one triangle only, and blocks that stay in the cache.
    """
    rows = values - values.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    pairs = []
    for top in range(0, len(rows), BLOCK):
        for left in range(top, len(rows), BLOCK):
            block = rows[top : top + BLOCK] @ rows[left : left + BLOCK].T
            down, right = np.divmod(np.flatnonzero(block >= least), block.shape[1])
            a, b = top + down, left + right
            pairs.append((a * len(rows) + b)[a < b])
    return np.concatenate(pairs)


def main() -> None:
    series = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = run_mergehash(series, folder)
        values = np.fromfile(folder / "values.f32", "<f4").reshape(series, -1)
        edges = np.fromfile(folder / "edges.u32", "<u4").reshape(-1, 2).astype(np.int64)

    # Normal series of correlation r are on one side of their means 1 - acos(r) / pi of the time.
    least = math.cos(math.pi * (1 - ours["similarity"]))
    best = [math.inf, math.inf]
    for _ in range(REPEATS):
        start, cpu = time.perf_counter(), time.process_time()
        pairs = correlated_pairs(values, least)
        best = [
            min(best[0], time.perf_counter() - start),
            min(best[1], time.process_time() - cpu),
        ]
    shared = np.isin(pairs, edges[:, 0] * series + edges[:, 1]).mean()

    print(f"{series} series of {ours['steps']} steps, best of {REPEATS} runs")
    for name, (elapsed, cpu) in [
        (f"NumPy, r >= {least:.3f}", best),
        ("exact ABC", ours["exact_seconds"]),
        ("ABC-LSH", ours["lsh_seconds"]),
    ]:
        print(f"{name:18} {elapsed:8.3f} s elapsed {cpu:8.3f} s CPU")
    elapsed, cpu = np.divide(best, ours["lsh_seconds"])
    print(f"NumPy / ABC-LSH: {elapsed:.1f} elapsed, {cpu:.1f} CPU")
    print(f"edges: NumPy {len(pairs)}, ABC-LSH {len(edges)}")
    print(f"recall: {ours['recall']:.3f} of exact ABC's edges, {shared:.3f} of NumPy's")
    print(f"peak memory of ABC-LSH, values included: {ours['peak_megabytes']} MB")


if __name__ == "__main__":
    main()
