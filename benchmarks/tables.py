"""Writing and reading tables."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import (
    MAGNUS,
    PYTHON,
    against,
    checked_rows,
    count_lines,
    heading,
    line,
    median,
    require,
    timed,
)

BW_8 = "-V 8 --exact --basis bw --no-cuts"
_SHUFFLE = """
import random, sys
chance, (header, *rows) = random.Random(0), sys.stdin
chance.shuffle(rows)
print(header, end="")
for row in rows:
    vertices, loops, first, second, rest = row.split(",", 4)
    digits = "123456789"[: int(vertices)]
    names = str.maketrans(digits, "".join(chance.sample(digits, len(digits))))
    print(vertices, loops, first.translate(names), second.translate(names), rest, sep=",", end="")
"""
# The job, its options, its rows, and its target in Y.
JOBS = [
    ("Colour, V = 6, every L", "-V 6 --exact", 5_019_711, 1),
    ("BW without cuts, V = 8, every L", BW_8, 10_018_044, 0.5),
    ("Oriented trees, V = 14", "-V 14 -L 0 --exact --basis bw", 10_598_452, 0.6),
]


def writing(y: float) -> None:
    heading("Writing CSV", "Job", "Rows", "Time in Y", "Target", "MiB")

    def report(job: str, rows: int, cost, most: float) -> None:
        ratio = cost.seconds / y
        line(job, rows, f"{ratio:.2f}", against(ratio, most, cost), round(cost.mebibytes))

    cost = median(f"{MAGNUS} tables ancillary", 5, remove="tables")
    rows = sum(map(checked_rows, Path("tables").glob("*/*.csv")))
    require(rows == 2_617_681, f"the ancillary tables have {rows} rows")
    report("The 35 ancillary tables", rows, cost, 0.1)
    shutil.rmtree("tables")

    for job, options, rows, most in JOBS:
        cost = median(f"{MAGNUS} enumerate {options} -o t.csv", 3, remove="t.csv")
        require(checked_rows(Path("t.csv")) == rows, f"{job}: wrong number of rows")
        report(job, rows, cost, most)
        os.remove("t.csv")


def formats(y: float) -> None:
    names = ("yaml", "omegadata")
    heading("Other formats, in times the time of CSV", "Job", "YAML", "OmegaData", "Target")
    for job, command in (
        ("The 35 ancillary tables", "tables ancillary -o out"),
        ("BW without cuts, V = 8, L = 8", f"enumerate {BW_8} -L 8 -o out/t"),
    ):
        seconds = {}
        for name in ("csv", *names):
            os.mkdir("out")
            seconds[name] = timed(f"{MAGNUS} {command} --format {name}").seconds
            shutil.rmtree("out")
        ratios = [seconds[name] / seconds["csv"] for name in names]
        line(job, *(f"{ratio:.2f}" for ratio in ratios), against(max(ratios), 2))


def growth(y: float) -> None:
    heading("Growth with the rows", "Job", "Rows", "Time in Y", "Y per 10 million rows", "MiB")
    for job, options in [
        *((f"Colour, V = 7, L = {n}", f"-V 7 -L {n} --exact") for n in (2, 4)),
        *((f"Oriented trees, V = {n}", f"-V {n} -L 0 --exact --basis bw") for n in (13, 15)),
    ]:
        cost = timed(f"{MAGNUS} enumerate {options} | wc -l > lines.txt")
        rows, ratio = int(Path("lines.txt").read_text()) - 1, cost.seconds / y
        line(job, rows, f"{ratio:.2f}", f"{ratio / rows * 1e7:.2f}", round(cost.mebibytes))


def _shuffle(name: str) -> None:
    """Into shuffled.csv: the rows in another order, each with other labels.

    It is a process of its own, because the commands that we start inherit our peak memory.
    """
    Path("shuffle.py").write_text(_SHUFFLE)
    timed(f"{PYTHON} shuffle.py < {name} > shuffled.csv")


def _reading_report(y: float, title: str) -> Callable[..., None]:
    heading(title, "Command", "Table", "Rows", "Time in Y", "Target", "MiB")

    def report(command: str, table: str, most: float | None = None, same_as: str = "") -> None:
        rows = count_lines(Path(name := command.split()[-1]).with_suffix(".csv")) - 1
        cost = timed(f"{MAGNUS} {command} > result")
        if same_as:
            timed(f"cmp result {same_as}")
        target = against(cost.seconds / y, most, cost) if most else ""
        shown = f"`{command.removesuffix(name).strip()}`"
        line(shown, table, rows, f"{cost.seconds / y:.2f}", target, round(cost.mebibytes))

    return report


def reading(y: float) -> None:
    report = _reading_report(y, "Reading tables")
    colour = "Colour, V ≤ 6, L ≤ 4"
    for options in (
        "-o color.csv",
        "-o color.yaml",
        "--nonzero -o some.csv",
        "--basis bw -o bw.csv",
    ):
        timed(f"{MAGNUS} enumerate -V 6 -L 4 {options}")
    require(checked_rows(Path("color.csv")) == 994_022, "wrong number of rows")
    _shuffle("color.csv")
    report("verify color.csv", colour, 0.4)
    report("verify color.yaml", "The same as YAML")
    report("verify some.csv", "The same without zeros")
    report("verify shuffled.csv", "The same, shuffled and relabelled")
    report("omega color.csv", colour)
    report("convert --to bw color.csv", colour, 0.4, "bw.csv")
    report("convert --to bw shuffled.csv", "The same, shuffled and relabelled", None, "bw.csv")
    report("convert --to color bw.csv", "BW, V ≤ 6, L ≤ 4", 0.4, "color.csv")

    for options in ("-o section.csv", "--format omegadata -o section.m"):
        timed(f"{MAGNUS} enumerate -V 6 -L 4 --exact {options}")
    report("verify section.m", "Colour, V = 6, L = 4, as OmegaData")
    timed("""sed 's/[^,]*/"&"/g' color.csv > quoted.csv""")
    report("verify quoted.csv", "Colour, V ≤ 6, L ≤ 4, with quotes")

    timed(f"{MAGNUS} enumerate {BW_8} -o large.csv")
    report("verify --complete large.csv", "BW without cuts, V = 8", 1.5)
    for name in ("large.csv", "color.yaml", "quoted.csv"):
        os.remove(name)


def reading_more(y: float) -> None:
    report = _reading_report(y, "Reading about ten times as many rows")
    timed(f"{MAGNUS} enumerate -V 7 -L 3 -o large.csv")
    timed(f"{MAGNUS} enumerate -V 7 -L 3 --basis bw -o bw.csv")
    _shuffle("large.csv")
    colour, mixed = "Colour, V ≤ 7, L ≤ 3", "The same, shuffled and relabelled"
    report("verify large.csv", colour)
    report("verify shuffled.csv", mixed)
    report("omega large.csv", colour)
    report("convert --to bw large.csv", colour, None, "bw.csv")
    report("convert --to bw shuffled.csv", mixed, None, "bw.csv")
    for name in ("large.csv", "shuffled.csv", "result"):
        os.remove(name)
