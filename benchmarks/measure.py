"""Timing whole commands, and the yardstick Y."""

import os
import random
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = shlex.quote(str(Path(__file__).resolve().parents[1]))
MAGNUS = shlex.quote(str(Path(sys.executable).with_name("magnus")))
PYTHON = shlex.quote(sys.executable)
# nauty's own C programs list the 8-vertex BW graphs, with their group sizes but without ω.
YARDSTICK = (
    "for e in 7 9 11 13 15 17 19 21 23 25 27; do nauty-geng -cq 8 $e:$e; done"
    " | nauty-directg -a -G -q > yardstick.txt"
)
MOST_MEBIBYTES = 2048


class Cost(NamedTuple):
    """Wall time, and the peak memory of the largest process.

    Linux starts a child's peak at that of this process, so large work must not be done in here.
    """

    seconds: float
    mebibytes: float


def timed(command: str) -> Cost:
    begun = time.perf_counter()
    with open("stderr.txt", "w+") as errors:
        process = subprocess.Popen(command, shell=True, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        cost = Cost(time.perf_counter() - begun, usage.ru_maxrss / 1024)
        errors.seek(0)
        require(process.returncode == 0, f"`{command}` failed: {errors.read()}")
    return cost


def median(command: str, runs: int, remove: str = "") -> Cost:
    """`remove` is a file or folder that each run must write afresh."""
    costs = []
    for _ in range(runs):
        if remove:
            timed(f"rm -rf {shlex.quote(remove)}")
        costs.append(timed(command))
    return sorted(costs)[runs // 2]


def require(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(fault)


def count_lines(path: Path) -> int:
    with path.open("rb") as stream:
        return sum(block.count(b"\n") for block in iter(lambda: stream.read(1 << 20), b""))


def yardstick(runs: int) -> float:
    seconds = median(YARDSTICK, runs, remove="yardstick.txt").seconds
    require(count_lines(Path("yardstick.txt")) == 10_018_044, "the yardstick lists other graphs")
    os.remove("yardstick.txt")
    return seconds


def checked_rows(path: Path) -> int:
    """The rows of a CSV table, once a sample of its ω and σ has been computed another way."""
    chance, size = random.Random(0), path.stat().st_size
    with path.open("rb") as stream:
        sample = stream.readline()
        for _ in range(300):
            stream.seek(chance.randrange(size))
            stream.readline()
            sample += stream.readline()
    if sample.count(b"\n") > 1:
        again = subprocess.run(
            f"{MAGNUS} omega --format csv", shell=True, input=sample, capture_output=True
        )
        require(again.stdout == sample, f"{path} has wrong values")
    return count_lines(path) - 1


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    line(*columns)
    line(*["---"] * len(columns))


def line(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{c:,}" if isinstance(c, int) else str(c) for c in cells) + " |",
        flush=True,
    )


def against(value: float, most: float, cost: Cost | None = None) -> str:
    """The target, marked if it is missed in time or in memory."""
    missed = value > most or (cost and cost.mebibytes > MOST_MEBIBYTES)
    return f"{most:.3g}" + (" MISSED" if missed else "")
