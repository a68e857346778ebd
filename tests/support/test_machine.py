"""Cores, locks and pools."""

import errno
import fcntl
import os
from contextlib import closing
from pathlib import Path

import numpy as np
from helpers.shell import output, run
from hypothesis import given
from hypothesis import strategies as st

from magnus_cli.support.running import workers
from magnus_cli.support.running.pool import Pool

RANDOM = st.integers(0, 1 << 32).map(np.random.default_rng)


def test_a_file_system_without_locks(monkeypatch):
    def refuse(*_):
        raise OSError(45, "Operation not supported")

    monkeypatch.setattr(errno, "ENOTSUP", 45)  # As on macOS.
    monkeypatch.setattr(fcntl, "flock", refuse)
    run("enumerate -V 2 -o t.csv")
    assert Path("t.csv").read_text() == output("enumerate -V 2")


@given(st.lists(st.integers(0, 30), max_size=60), st.integers(1, 4), st.sampled_from([1, 10]))
def test_a_pool_keeps_the_order_and_bounds_the_work_in_flight(weights, places, full_weight):
    class Counting(Pool):
        load = 0

        def start(self, work, job, weight):
            assert self.load < places * full_weight
            self.load += (share := min(weight, full_weight))

            def result():
                self.load -= share
                return work(job)

            return result

        def window(self):
            return places

        def close(self):
            pass

    results = Counting().map(str, enumerate(weights), full_weight)
    assert list(results) == [str(n) for n in range(len(weights))]


def test_a_worker_that_leaks_is_replaced(monkeypatch):
    monkeypatch.setattr(workers, "_RENEWED_AT_BYTES", 0)
    with closing(workers.Workers(1, leaks=True)) as pool:
        jobs = [("/proc/self", 1 << 20)] * 3
        assert len({os.path.realpath("/proc/self"), *pool.map(os.path.realpath, jobs)}) == 4
