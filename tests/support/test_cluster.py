"""Every command that takes --scheduler, on a real Dask cluster on loopback."""

import os
from contextlib import closing
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from distributed.core import Status
from helpers.shell import ROOT, output, run

from magnus_cli.support.running import cluster as our_cluster


@pytest.fixture(scope="module")
def address():
    settings = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize(
    "command",
    [
        "enumerate -V 4",
        "enumerate --topology '[1--2, 2--3]' --format table",
        "expand --theory electrodynamics --order e=4 --format form",
        "diagrams --theory electrodynamics --order e=4 --rules",
        "dress 'ee12|e22|e|'",
        "integrals --theory electrodynamics --order e=2..6",
        "integrals --theory electrodynamics --order e=4 --legs z1 --observe p1 --evaluate",
    ],
)
def test_a_cluster_gives_the_bytes_of_one_process(command, address):
    assert output(f"{command} --scheduler {address}") == output(f"{command} --jobs 1")


def test_tables(address):
    run(f"tables ancillary --basis bw --scheduler {address}")
    assert Path("tables/bw/V7_L2.csv").read_bytes() == (ROOT / "tables/bw/V7_L2.csv").read_bytes()


def test_work_that_leaks_is_not_done_by_the_dask_worker_itself(address):
    processes = []
    for leaks in (False, True):
        with closing(our_cluster.Cluster(address, leaks)) as pool:
            processes += pool.map(os.readlink, [("/proc/self", 1)])
    assert processes[0] != processes[1]


def test_we_do_not_wait_for_workers_that_stay_paused(address, monkeypatch):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = False
        dask_worker.status = Status.paused

    monkeypatch.setattr(our_cluster, "_MOST_PAUSED_SECONDS", 1)
    monkeypatch.setattr(our_cluster, "_RECOUNT_SECONDS", 0.2)
    with Client(address, set_as_default=False) as client:
        client.run(pause)
        try:
            assert (
                "paused every worker"
                in run(f"enumerate -V 3 --scheduler {address}", status=1).stderr
            )
        finally:
            client.run(lambda dask_worker: setattr(dask_worker, "status", Status.running))
