"""Small inputs that are easy to spend long on, under a cap on processor time and memory."""

import os
import resource
from contextlib import closing
from pathlib import Path

import pytest
from helpers.shell import ROOT, finish, start

from magnus_cli.support.running import workers

FAULTS = ROOT / "tests" / "faults"
SCALAR = (ROOT / "configs" / "scalar-force.yaml").read_text()
DEFINITIONS = "define:\n" + "".join(f"  X{n}: g phi\n" for n in range(3000))


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.mark.parametrize(
    ("command", "text", "status", "shown"),
    [
        ("omega", (FAULTS / "aliases.yaml").read_text(), 2, "the aliases stand for more"),
        ("verify", (FAULTS / "star19.csv").read_text(), 1, "is missing"),
        ("convert --to bw", f"{{red: [{'1->2, ' * 400}]}}", 0, "contribution"),
        ("omega", f"{{{'a' * 30_000} -> b}}", 2, "is not a vertex"),
        ("dress", f"d1 = {'a' * 30_000};", 2, "error"),
        ("tables --dry-run", (FAULTS / "huge_loops.yaml").read_text(), 2, "60 loops"),
        (
            "integrals --order kappa=12 --evaluate --theory",
            (ROOT / "configs" / "gravity.yaml").read_text(),
            2,
            "loop",
        ),
        ("diagrams --order g=2 --theory", SCALAR + DEFINITIONS, 0, "d1"),
        ("dress --integrand", f"{{factor: {'9^999*' * 9}1, propagators: [1--2]}}", 2, "limit"),
        (
            "diagrams -V 2 --theory",
            SCALAR.replace("g m1 phi", "100! * " * 30 + "g m1 phi"),
            2,
            "limit",
        ),
    ],
    ids=range(10),
)
def test_an_answer_or_a_refusal_comes_soon(command, text, status, shown):
    Path("input").write_text(text)
    found, out, err = finish(start(command, "input", preexec_fn=cap))
    assert (found, shown in out + err) == (status, True)


def test_a_python_that_prints_as_it_starts_does_not_kill_the_workers():
    Path("sitecustomize.py").write_text("print('hello')")
    request = "enumerate -V 6 -L 4 --exact -j 2 -o table.csv"
    status, _, _ = finish(start(request, env=os.environ | {"PYTHONPATH": "."}))
    assert (status, Path("table.csv").read_text().count("\n")) == (0, 601_763)


def test_a_worker_is_judged_by_its_own_memory(monkeypatch):
    monkeypatch.setattr(workers, "_RENEWED_AT_BYTES", 100 << 20)
    ballast = b"x" * (150 << 20)
    with closing(workers.Workers(1, leaks=True)) as pool:
        jobs = [("/proc/self", workers.WORTH_WORKERS)] * 3
        assert len(set(pool.map(os.readlink, jobs))) == 1
    del ballast
