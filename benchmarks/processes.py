"""Surviving terms, numerators, observables and worldlines."""

import os
from pathlib import Path

from benchmarks.diagrams import AMPLITUDE
from benchmarks.measure import MAGNUS, against, count_lines, heading, line, timed

SCATTERING = "expand --potential phi3 --legs 4 -L 4 --exact --incoming p1,p2"
GRAVITY = "expand --theory gravity --order"
_SPINNING = """
fields: [h]
couplings: [kappa, m1, m2]
potential: kappa/3! h^3 + kappa^2/4! h^4 + kappa^3/5! h^5 + kappa^4/6! h^6
worldlines:
  - {deflection: z1, mass: m1, fields: [[a, abar]], potential: kappa m1 h + kappa m1 h abar a}
  - {deflection: z2, mass: m2, potential: kappa m2 h + kappa^2 m2/2 h^2}
"""


def _report(y: float, job: str, command: str, most: float | None = None) -> tuple[float, int]:
    """The seconds and the terms of CSV."""
    cost = timed(f"{MAGNUS} {command} -o t.csv")
    count = count_lines(Path("t.csv")) - 1
    with open("t.csv") as table:
        column = table.readline().split(",").index("family") + 1
    timed(f"cut -d, -f{column} t.csv | uniq | wc -l > families.txt")

    families = int(Path("families.txt").read_text()) - 1
    os.remove("t.csv")
    target = against(cost.seconds / y, most, cost) if most else ""
    line(job, families, count, f"{cost.seconds / y:.2f}", target, round(cost.mebibytes))
    return cost.seconds, count


def processes(y: float) -> None:
    heading("φ³ with 4 legs, as CSV", "Job", "Diagrams", "Terms", "Time in Y", "Target", "MiB")
    _report(y, "L = 4, `--incoming p1,p2`", SCATTERING, 1)
    _report(y, "L = 3, `--observe p1`", f"{AMPLITUDE} --observe p1", 0.3)
    chi = _report(y, "L = 3, χ", AMPLITUDE)
    brackets = {
        n: _report(y, f"L = 3, `--brackets {n}`", f"{AMPLITUDE} --observe p1 --brackets {n}")
        for n in (2, 5)
    }

    heading("Ratios of times", "Job", "Compared with", "Ratio", "Target")
    for n, (seconds, count) in brackets.items():
        ratio = seconds / count / (chi[0] / chi[1])
        line(f"A term with `--brackets {n}`", "A term of χ", f"{ratio:.2f}", against(ratio, 3))
    for job, command in (
        ("L = 4, `--incoming`", SCATTERING),
        ("L = 3, χ", AMPLITUDE),
        ("Gravity at 6PM", f"{GRAVITY} kappa=12"),
    ):
        options = ("--no-rules", "--numerators")
        plain, full = (timed(f"{MAGNUS} {command} {option} -o t.frm") for option in options)
        os.remove("t.frm")
        ratio = full.seconds / plain.seconds
        line(f"{job}, in FORM", "No `--numerators`", f"{ratio:.2f}", against(ratio, 1.5, full))


def worldlines(y: float) -> None:
    title = "Gravity, as CSV"
    heading(title, "Job", "Diagrams", "Terms", "Time in Y", "Target", "MiB")
    _report(y, "χ at 5PM", f"{GRAVITY} kappa=10", 0.1)
    _report(y, "χ at 6PM", f"{GRAVITY} kappa=12", 0.5)
    _report(y, "The impulse at 6PM", f"{GRAVITY} kappa=12 --legs z1 --observe p1", 0.5)
    _report(y, "The waveform at κ¹¹", f"{GRAVITY} kappa=11 --legs h --observe p1")
    Path("spinning.yaml").write_text(_SPINNING)
    spinning = GRAVITY.replace("gravity", "spinning.yaml --only noscaleless")
    _report(
        y, "The impulse at 5PM, with spin and tides", f"{spinning} kappa=10 --legs z1 --observe p1"
    )
