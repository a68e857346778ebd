"""Writing and reading tables."""

import os
import shutil
from pathlib import Path

from benchmarks.measure import MAGNUS, against, checked_rows, heading, line, require, timed

BW_8 = "-V 8 --exact --basis bw --no-cuts"
# The job, its options, its rows, and its target in Y.
JOBS = [
    ("Colour, V = 6, every L", "-V 6 --exact", 5_019_711, 1),
    ("BW without cuts, V = 8, every L", BW_8, 10_018_044, 1.5),
    ("Oriented trees, V = 14", "-V 14 -L 0 --exact --basis bw", 10_598_452, 3),
]


def targets(y: float) -> None:
    heading("Writing CSV", "Job", "Rows", "Time in Y", "Target", "MiB")

    def report(job: str, rows: int, cost, most: float) -> None:
        ratio = cost.seconds / y
        line(job, rows, f"{ratio:.2f}", against(ratio, most, cost), round(cost.mebibytes))

    cost = timed(f"{MAGNUS} tables ancillary")
    rows = sum(map(checked_rows, Path("tables").glob("*/*.csv")))
    require(rows == 2_617_681, f"the ancillary tables have {rows} rows")
    report("The 35 ancillary tables", rows, cost, 0.5)
    shutil.rmtree("tables")

    for job, options, rows, most in JOBS:
        cost = timed(f"{MAGNUS} enumerate {options} -o t.csv")
        require(checked_rows(Path("t.csv")) == rows, f"{job}: wrong number of rows")
        report(job, rows, cost, most)
        os.remove("t.csv")

    cost = timed(f"{MAGNUS} enumerate -V 7 -L 4 --nonzero -o t.csv")
    rows = checked_rows(Path("t.csv"))
    report("Colour, V ≤ 7, L ≤ 4, `--nonzero`", rows, cost, rows / 5e6)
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
        *((f"Colour, V = 7, L = {n}", f"-V 7 -L {n} --exact") for n in (1, 2, 3, 4, 5)),
        *((f"Oriented trees, V = {n}", f"-V {n} -L 0 --exact --basis bw") for n in (11, 13, 15)),
    ]:
        cost = timed(f"{MAGNUS} enumerate {options} | wc -l > lines.txt")
        rows, ratio = int(Path("lines.txt").read_text()) - 1, cost.seconds / y
        line(job, rows, f"{ratio:.2f}", f"{ratio / rows * 1e7:.2f}", round(cost.mebibytes))


def reading(y: float) -> None:
    heading("Reading the colour table V ≤ 6", "Command", "Rows", "Time in Y", "Target", "MiB")
    for loops, rows in ((2, 111_627), (4, 994_022)):
        for options in (
            "-o color.csv",
            "-o color.yaml",
            "--nonzero -o nonzero.csv",
            "--basis bw -o bw.csv",
        ):
            timed(f"{MAGNUS} enumerate -V 6 -L {loops} {options}")
        require(checked_rows(Path("color.csv")) == rows, "wrong number of rows")
        for command, expected in (
            ("omega color.csv", None),
            ("verify color.csv", None),
            ("verify color.yaml", None),
            ("verify nonzero.csv", None),
            ("convert --to bw color.csv", "bw.csv"),
            ("convert --to color bw.csv", "color.csv"),
        ):
            cost = timed(f"{MAGNUS} {command} > result.csv")
            if expected:
                timed(f"cmp result.csv {expected}")
            has_target = loops == 4 and not command.startswith("omega")
            target = against(cost.seconds / y, 4, cost) if has_target else ""
            line(f"`{command}`", rows, f"{cost.seconds / y:.2f}", target, round(cost.mebibytes))
