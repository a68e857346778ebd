"""Real processes, really interrupted. Sockets are on loopback alone."""

import hashlib
import inspect
import os
import resource
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import closing
from functools import cache
from importlib.metadata import version
from pathlib import Path

import psutil
import pytest
from helpers.shell import finish, large, run, start, wait_until

from magnus_cli import MagnusError
from magnus_cli.support.running.cluster import Cluster

JOB = "enumerate -V 6 -L 5 --exact"


def digest(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


@cache
def unbroken(name="t.csv", job=JOB):
    with tempfile.TemporaryDirectory() as folder:
        run(f"{job} --jobs 1 -o", Path(folder, name))
        return digest(Path(folder, name))


def checkpoints(name="t.csv"):
    journal = Path(f".{name}.journal")
    return journal.read_bytes().count(b"\n") - 1 if journal.exists() else 0


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


LONG_JOB = "enumerate -V 6 --exact"


@pytest.mark.parametrize(
    ("mishap", "status", "message"),
    [
        large("ctrl-c", 130, "interrupted"),
        ("kill -9", -9, ""),
        large("terminated", 143, ""),
        large("dead worker", 1, "worker died"),
    ],
)
def test_a_broken_run_resumes(mishap, status, message):
    Path("t.csv").write_text("old")
    process = start(f"{LONG_JOB} --jobs 2 -o t.csv")
    wait_until(lambda: checkpoints() >= 5)
    workers = psutil.Process(process.pid).children()
    assert len(workers) == 2
    if mishap == "dead worker":
        workers[0].kill()
    else:
        process.send_signal(
            {"ctrl-c": signal.SIGINT, "kill -9": signal.SIGKILL}.get(mishap, signal.SIGTERM)
        )
    code, _, err = finish(process)
    assert code == status
    assert message in err
    wait_until(lambda: all(map(gone, workers)))
    assert Path("t.csv").read_text() == "old"

    assert "resuming" in run(f"{LONG_JOB} --jobs 3 -o t.csv").stderr
    assert os.listdir() == ["t.csv"]
    assert digest("t.csv") == unbroken(job=LONG_JOB)
    os.remove("t.csv")


def run_out_of_room(command, size):
    """A limit on file size stands in for a full disk."""
    process = start(
        command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    )
    code, _, err = finish(process)
    assert code == 1
    return err


@pytest.mark.parametrize(("name", "room"), [large("t.json.gz", 3 << 20), ("CL_V6_L5.m", 50 << 20)])
def test_after_a_full_disk(name, room):
    assert f"{name}: File too large" in run_out_of_room(f"{JOB} -o {name}", room)
    assert not Path(name).exists()
    assert "resuming" in run(f"{JOB} -o {name}").stderr
    assert digest(name) == unbroken(name)


@pytest.mark.parametrize("change", ["data", large("journal"), large("settings")])
def test_only_sound_work_of_the_same_kind_is_resumed(change):
    run_out_of_room(f"{JOB} -o t.csv" + " --max-valence 5" * (change == "settings"), 12 << 20)
    assert checkpoints() >= 1
    if change != "settings":
        with open(".t.csv.partial" if change == "data" else ".t.csv.journal", "r+b") as damaged:
            damaged.seek(250)
            damaged.write(b"?")
    assert "resuming" not in run(f"{JOB} -o t.csv").stderr
    assert digest("t.csv") == unbroken()


@pytest.mark.large
def test_two_runs_into_one_folder():
    Path("c.yaml").write_text("tables: [{basis: color, vertices: 6, loops: 4}]")
    results = list(map(finish, [start("tables c.yaml"), start("tables c.yaml --jobs 1")]))
    assert [code for code, _, _ in results] == [0, 0]
    assert sorted("5 reused" in err for _, _, err in results) == [False, True]
    assert digest("tables/color/V6_L4.csv") == unbroken(job="enumerate -V 6 -L 4 --exact")
    assert not list(Path("tables").rglob(".*"))


@pytest.fixture
def cluster():
    """A real scheduler and two workers, which share no folder with the run."""
    from distributed import Client

    def dask(*words):
        options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        module = f"distributed.cli.dask_{words[0]}"
        command = [sys.executable, "-m", module, *words[1:], *options, "--scheduler-file", "s.json"]
        return subprocess.Popen(
            command, cwd="elsewhere", stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    os.mkdir("elsewhere")
    processes = [dask("scheduler", "--port", "0")]
    try:
        processes += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with Client(scheduler_file="elsewhere/s.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.large
def test_a_cluster_that_loses_a_worker_writes_the_same_bytes(cluster):
    client, (_, worker, _) = cluster
    process = start(f"{LONG_JOB} -o t.csv --scheduler", client.scheduler.address)
    held = []

    def progressed():
        held.append(client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
        return checkpoints() >= 5

    wait_until(progressed)
    assert not psutil.Process(process.pid).children()
    worker.kill()
    assert finish(process) == (0, "", "")
    assert digest("t.csv") == unbroken(job=LONG_JOB)
    assert 0 < max(held) <= 10


def test_a_scheduler_that_dies_is_an_error(cluster):
    client, (scheduler, *_) = cluster
    process = start(f"{LONG_JOB} -o t.csv --scheduler", client.scheduler.address)
    client.close()
    wait_until(lambda: checkpoints() >= 1)
    scheduler.kill()
    code, _, err = finish(process)
    assert code == 1
    assert "the same command goes on" in err
    assert "the work failed on the cluster" in err
    assert not Path("t.csv").exists()


@pytest.mark.parametrize("listens", [False, large(True)])
def test_an_address_that_does_not_answer(listens):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        code, out, err = finish(start("enumerate -V 3 --scheduler", address))
    assert (code, out, len(err.splitlines())) == (1, "", 1)
    assert f"no Dask scheduler answers at {address}" in err


TERMS = [
    "expand --potential phi3+phi4 --legs 2 -L 3 --format json",
    "expand --potential phi3 --legs 4 -L 3 --exact --incoming p1,p2 --numerators --format form",
    "expand --potential phi3 --legs 3 -L 3 --observe p1",
    "expand --theory gravity --order kappa=8 --legs z1 --observe p1 --brackets 2 --format wolfram",
]


@pytest.mark.large
def test_numerators_have_the_same_bytes_on_a_cluster(cluster):
    command = "diagrams --theory gravity --order kappa=8,m1=2 --only noscaleless --rules"
    code, text, _ = finish(start(command, "--scheduler", cluster[0].scheduler.address))
    assert (code, text) == (0, finish(start(command, "--jobs", 1))[1])


@pytest.mark.large
def test_terms_have_the_same_bytes_whoever_writes_them(cluster):
    for job in TERMS:
        for options in ("--jobs 3", f"--scheduler {cluster[0].scheduler.address}"):
            assert finish(start(f"{job} {options} -o t.gz"))[0] == 0
            assert digest("t.gz") == unbroken("t.gz", job)


def test_an_interrupted_expansion_leaves_no_file():
    process = start("expand --potential phi3 -V 10 -L 2 --jobs 2 -o t.csv")
    wait_until(lambda: len(psutil.Process(process.pid).children()) == 2)
    workers = psutil.Process(process.pid).children()
    process.terminate()
    assert finish(process)[0] == 143
    wait_until(lambda: all(map(gone, workers)))
    assert os.listdir() == []


def hide_magnus():
    import sys

    for name in [name for name in sys.modules if name.startswith("magnus_cli")]:
        del sys.modules[name]
    sys.modules["magnus_cli"] = None


def change_version():
    import magnus_cli.support.running.program

    magnus_cli.support.running.program.PROGRAM = "magnus 0.9"


@pytest.mark.parametrize(
    ("spoil", "cause"), [large(hide_magnus, "cannot import"), (change_version, "runs magnus 0.9")]
)
def test_a_worker_without_this_magnus_is_named(cluster, spoil, cause):
    client, _ = cluster
    worker = min(client.nthreads())
    client.run(exec, inspect.getsource(spoil) + f"{spoil.__name__}()", {}, workers=[worker])
    code, _, err = finish(start(f"{JOB} -o t.csv --scheduler", client.scheduler.address))
    assert code == 1
    assert f"the worker {worker} {cause}" in err


@pytest.mark.large
def test_a_worker_that_was_not_checked_fails_aloud(cluster):
    client, _ = cluster
    with closing(Cluster(client.scheduler.address)) as pool:
        client.run(exec, inspect.getsource(hide_magnus) + "hide_magnus()", {})
        with pytest.raises(MagnusError, match="a worker lacks magnus"):
            pool.start(abs, -1, 1)()


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGKILL])
def test_what_a_dead_run_leaves_is_removed(ending):
    process = start("expand --potential phi3 --legs 4 -L 3 --jobs 1 -o t.csv")
    wait_until(lambda: any(path.stat().st_size for path in Path().glob(".*.partial")))
    process.send_signal(ending)
    assert finish(process)[0] == (129 if ending == signal.SIGHUP else -9)
    assert bool(os.listdir()) == (ending == signal.SIGKILL)
    run("expand --potential phi3 -V 2 -o t.csv")
    assert os.listdir() == ["t.csv"]


@pytest.mark.large
def test_a_scheduler_that_is_too_old_for_the_client_is_named(cluster):
    def pretend_to_be_old(dask_scheduler):
        answer = {"packages": {"distributed": "2024.8.0"}}
        dask_scheduler.handlers["versions"] = lambda **_: answer

    if (ours := version("distributed")) < "2025.4":
        pytest.skip("this client works with an old scheduler")
    cluster[0].run_on_scheduler(pretend_to_be_old)
    code, _, err = finish(start("enumerate -V 3 --scheduler", cluster[0].scheduler.address))
    assert (code, "2024.8.0" in err, ours in err) == (2, True, True)
