"""MinHash, weighted MinHash and the banded index on one thread, beside rensa and datasketch."""

import gc
import json
from collections.abc import Callable
from pathlib import Path

import datasketch
import numpy as np
import rensa
from harness import best, in_turn, measure, ratio_row, require, task_timer


def require_estimates(estimates: dict[str, float], exact: float, hashes: int) -> None:
    deviation = (exact * (1 - exact) / hashes) ** 0.5
    for name, estimate in estimates.items():
        require(abs(estimate - exact) <= 4 * deviation, f"{name}'s {estimate} is near {exact}")


def minhash(scratch: Path) -> None:
    sets = [[f"token-{7919 * token}" for token in range(25 * i, 25 * i + 100)] for i in range(500)]
    (scratch / "sets.json").write_text(json.dumps(sets))
    ours = measure("minhash", scratch / "sets.json")
    encoded = [[token.encode() for token in tokens] for tokens in sets]

    by_rensa = rensa.RMinHash.from_token_sets(sets[:2], 128, 1)
    by_datasketch = datasketch.MinHash.bulk(encoded[:2], num_perm=128)
    estimates = {
        "mergehash": ours["similarity"],
        "rensa": by_rensa[0].jaccard(by_rensa[1]),
        "datasketch": by_datasketch[0].jaccard(by_datasketch[1]),
    }
    require_estimates(estimates, 75 / 125, 128)

    work = "MinHash, 100 strings, k = 128"
    seconds, in_rensa, in_datasketch = in_turn(
        task_timer("minhash", scratch / "sets.json"),
        lambda: best(20, lambda: rensa.RMinHash.digest_matrix_from_token_sets(sets, 128, 1)),
        lambda: best(5, lambda: datasketch.MinHash.bulk(encoded, num_perm=128)),
    )
    ratio_row(work, seconds, "rensa, in a batch", in_rensa / len(sets), 1)
    ratio_row(work, seconds, "datasketch, in a batch", in_datasketch / len(sets), None)


def weighted(scratch: Path) -> None:
    vectors = np.random.default_rng(1).random((20, 300)) + 0.1
    (scratch / "weights.json").write_text(json.dumps(vectors.tolist()))
    ours = measure("weighted", scratch / "weights.json")
    generator = datasketch.WeightedMinHashGenerator(300, 256, 1)

    theirs = generator.minhash(vectors[0]).jaccard(generator.minhash(vectors[1]))
    exact = vectors[:2].min(axis=0).sum() / vectors[:2].max(axis=0).sum()
    require_estimates({"mergehash": ours["similarity"], "datasketch": theirs}, exact, 256)

    work = "Weighted MinHash, 300 weights, k = 256"
    seconds, singly, together = in_turn(
        task_timer("weighted", scratch / "weights.json"),
        lambda: best(20, lambda: [generator.minhash(vector) for vector in vectors]),
        lambda: best(20, lambda: generator.minhash_many(vectors)),
    )
    ratio_row(work, seconds, "datasketch", singly / len(vectors), 200)
    ratio_row(work, seconds, "datasketch, in a batch", together / len(vectors), None)


def family_sets(first: int, count: int) -> list[list[str]]:
    """Sets of 20 tokens in families of four, whose members share 19."""
    starts = ((item // 4 * 32, item % 4) for item in range(first, first + count))
    return [[*map(str, range(start, start + 19)), str(start + 20 + own)] for start, own in starts]


def index(_: Path) -> None:
    # Collecting garbage among a million live objects is not the peers' work.
    gc.disable()
    items, batch = 1_000_000, 50_000
    sketches = []
    for first in range(0, items, batch):
        sketches += rensa.RMinHash.from_token_sets(family_sets(first, batch), 128, 1)

    def in_rensa() -> tuple[float, float, int]:
        lsh, found = rensa.RMinHashLSH(0.8, 128, 16), []
        build = best(1, lambda: lsh.insert_many(sketches))
        query = best(1, lambda: found.extend(lsh.query_all(sketches)))
        return build, query, sum(map(len, found))

    index_rows(items, "rensa", in_rensa, 1)

    encoded = [[token.encode() for token in tokens] for tokens in family_sets(0, batch)]
    sketches = datasketch.MinHash.bulk(encoded, num_perm=128)

    def in_datasketch() -> tuple[float, float, int]:
        lsh = datasketch.MinHashLSH(num_perm=128, params=(16, 8))
        found: list[list[int]] = []
        build = best(1, lambda: [lsh.insert(key, sketch) for key, sketch in enumerate(sketches)])
        query = best(1, lambda: found.extend(map(lsh.query, sketches)))
        return build, query, sum(map(len, found))

    index_rows(batch, "datasketch", in_datasketch, None)
    gc.enable()


def index_rows(
    items: int, peer: str, run: Callable[[], tuple[float, float, int]], target: float | None
) -> None:
    """`run` gives the peer's seconds to build and to query, and how many candidates it found."""
    rounds = []
    for _ in range(3):
        (build, query, found), ours = run(), measure("index", items)
        for count in (found, ours["candidates"]):
            share = count / items
            require(abs(share - 4) < 0.04, f"each query finds its family of 4, not {share}")
        rounds.append((ours["build"], build, ours["query"], query))
    our_build, build, our_query, query = np.min(rounds, axis=0)
    ratio_row(f"Index of {items:,}, build", our_build, peer, build, target)
    ratio_row(f"Index of {items:,}, query each", our_query, peer, query, target)
