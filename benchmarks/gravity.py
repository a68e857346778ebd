"""Gravity from its Lagrangian: the numerators, and the integrals."""

import os
from pathlib import Path

from benchmarks.measure import MAGNUS, against, heading, line, median, timed

GRAVITY = "--theory gravity --order"
IMPULSE = "--legs z1"


def _numerators(y: float, job: str, request: str, most: float | None = None) -> None:
    cost = timed(f"{MAGNUS} diagrams {request} --rules -o d.yaml")
    timed("grep -c numerator: d.yaml > count.txt")
    # A sign stands between two terms, and within each D - 2.
    timed("grep numerator: d.yaml | sed 's/(D - 2)//g' | tr -cd '+\\n-' | wc -c >> count.txt")
    diagrams, terms = map(int, Path("count.txt").read_text().split())
    os.remove("d.yaml")
    ratio, target = cost.seconds / y, against(cost.seconds / y, most, cost) if most else ""
    line(job, diagrams, f"{terms / 1e6:.2f}", f"{ratio:.2f}", target, round(cost.mebibytes))


def _heading_of_numerators() -> None:
    columns = ("Job", "Diagrams", "Million terms", "Time in Y", "Target", "MiB")
    heading("`diagrams --rules`, as YAML", *columns)


def numerators(y: float) -> None:
    _heading_of_numerators()
    _numerators(y, "χ at 4PM", f"{GRAVITY} kappa=8", 0.2)
    _numerators(y, "χ at 5PM, `m1=2`", f"{GRAVITY} kappa=10,m1=2", 1)
    tides = GRAVITY.replace("gravity", "gravity-tides")
    _numerators(y, "χ at κ⁸, linear in one tide", f"{tides} kappa=8,c1=1,c2=0")


def large_numerators(y: float) -> None:
    _heading_of_numerators()
    _numerators(y, "All of χ at 5PM", f"{GRAVITY} kappa=10")
    _numerators(y, "The impulse at 5PM, `m1=2`", f"{GRAVITY} kappa=10,m1=2 {IMPULSE}")


def _integrals(y: float, job: str, request: str, most: float | None = None) -> None:
    cost = timed(f"{MAGNUS} integrals {GRAVITY} {request} -o i.json")
    timed("grep -c denominators i.json > count.txt; grep -c coefficient i.json >> count.txt")
    timed("grep coefficient i.json | cut -d] -f1 | sort -u | wc -l >> count.txt")
    families, terms, integrals = map(int, Path("count.txt").read_text().split())
    os.remove("i.json")
    ratio, target = cost.seconds / y, against(cost.seconds / y, most, cost) if most else ""
    line(job, families, terms, integrals, f"{ratio:.2f}", target, round(cost.mebibytes))


def _heading_of_integrals() -> None:
    columns = ("Job", "Families", "Terms", "Integrals without sides", "Time in Y", "Target", "MiB")
    heading("`integrals` for gravity, as JSON", *columns)


def integrals(y: float) -> None:
    _heading_of_integrals()
    _integrals(y, "χ at 3PM", "kappa=6", 0.1)
    _integrals(y, "χ at 4PM", "kappa=8", 0.3)
    _integrals(y, "The impulse at 4PM", f"kappa=8 {IMPULSE} --observe p1", 0.6)
    _integrals(y, "χ at 5PM, `m1=2`", "kappa=10,m1=2", 3)


def large_integrals(y: float) -> None:
    _heading_of_integrals()
    _integrals(y, "All of χ at 5PM", "kappa=10")
    _integrals(y, "The impulse at 5PM, `m1=2`", f"kappa=10,m1=2 {IMPULSE} --observe p1")


def values(y: float) -> None:
    heading("Values at two loops", "Job", "Time in Y", "Target", "MiB")
    impulse = f"{IMPULSE} --observe p1"
    for job, request, most in (
        ("χ of gravity at 3PM", "gravity --order kappa=6", 0.15),
        ("Its impulse", f"gravity --order kappa=6 {impulse}", 0.25),
        (
            "The impulse, linear in one tide",
            f"gravity-tides --order kappa=6,c1=1,c2=0 {impulse}",
            0.4,
        ),
        ("The impulse of `einstein-maxwell`", f"einstein-maxwell --order kappa=6 {impulse}", None),
    ):
        cost = median(f"{MAGNUS} integrals --theory {request} --evaluate -o v.json", 3)
        target = against(cost.seconds / y, most, cost) if most else ""
        line(job, f"{cost.seconds / y:.2f}", target, round(cost.mebibytes))
