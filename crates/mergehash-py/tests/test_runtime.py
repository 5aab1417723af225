"""Exceptions, threads, signals and forks."""

import multiprocessing
import signal
import sys
import threading

import numpy as np
import pytest

import mergehash


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"persistance": 1}, TypeError, "did you mean 'persistence'"),
        ({"top": "3"}, TypeError, "`top`"),
        ({"top": -1}, ValueError, "`top` cannot be -1"),
        ({"top": 0}, ValueError, "`top` must be at least 1"),
        ({"threads": 10**6}, ValueError, "`threads`"),
        ({"method": "fast"}, ValueError, "sliced, subpath"),
        ({"persistence": -1}, ValueError, "from 0 up"),
        ({"mapping": "tree", "lambda_": 0.1}, ValueError, "`lambda_` applies only to `mapping`"),
        ({"select": {"level": 0}}, ValueError, "dim_0, dim_1, dim_2"),
    ],
)
def test_bad_options(fields, options, kind, message):
    with pytest.raises(kind, match=message):
        mergehash.compare(fields, **options)


@pytest.mark.parametrize(
    ("source", "kind", "message"),
    [
        ("no-such.nc", FileNotFoundError, "no-such.nc"),
        (__file__, ValueError, "test_runtime.py"),
        ([], ValueError, "no items"),
        (iter(["a.nc"]), TypeError, "call list"),
        (None, TypeError, "NoneType"),
        (np.ones((3, 4), complex), TypeError, "complex"),
        (np.ones((0, 4)), ValueError, "empty"),
        (np.full((3, 4), np.nan), ValueError, "all values are missing"),
    ],
)
def test_bad_sources(source, kind, message):
    with pytest.raises(kind, match=message):
        mergehash.compare(source)


class Watched:
    """An array that calls `on_read` before each read."""

    def __init__(self, values, on_read):
        self.values, self.on_read = values, on_read
        self.shape, self.dtype = values.shape, values.dtype

    def __getitem__(self, where):
        self.on_read()
        return self.values[where]


def test_a_failing_read_says_why(fields):
    with pytest.raises(OSError, match="ZeroDivisionError"):
        mergehash.trees(Watched(fields, lambda: 1 / 0))


def test_threads_are_as_many_as_asked_and_change_nothing(fields):
    together, seen = threading.Barrier(3), set()

    def meet():
        if threading.get_ident() not in seen:
            seen.add(threading.get_ident())
            together.wait(60)

    assert mergehash.trees(Watched(fields, meet), threads=3) == mergehash.trees(fields, threads=1)
    assert len(seen) == 3


def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_work():
    # Far more work than a test has time for, in which Python runs only if the engine lets it.
    trees = mergehash.trees(np.random.default_rng(0).random((50, 600)))[np.arange(3000) % 50]
    presser = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        presser.start()
        with pytest.raises(KeyboardInterrupt):
            mergehash.compare(trees, method="edit")
    finally:
        presser.join()
        signal.signal(signal.SIGINT, handler)
    assert len(mergehash.compare(trees[:2]).neighbors) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_child_can_work(fields):
    expected = mergehash.compare(fields)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply_async(mergehash.compare, (fields,)).get(60)
    assert np.array_equal(result.neighbors, expected.neighbors)
