"""The sum of scalar integrals is the integrand of `expand`: at points, and with each side."""

import json
import random
import re
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, permutations, product

import numpy as np
import pytest
import sympy
from helpers.components import D, Point, dot
from helpers.formulas import PRIME, components_of, residue, value_of
from helpers.shell import ROOT, large, output

from magnus_cli.two_bodies.families.denominators import DiagramDenominators

IMPULSE = "--legs z1 --observe p1"
CHARGED = ROOT / "configs/einstein-maxwell.yaml"


def result(command, request):
    return json.loads(output(f"{command} --theory {request} --only noscaleless -j 1 --format json"))


def routings(request):
    """For each diagram, its terms: a coefficient, and each line's worldline, momentum and side."""
    found = defaultdict(list)
    for row in result("expand", request)["graphs"]:
        sides = [1] * len(row["retarded"]) + [0] * len(row["offshell"])
        worldlines = [int(field[1]) if field[0] == "z" else 0 for field in row["species"]]
        lines = list(zip(worldlines, row["momenta"], sides, strict=True))
        found[row["family"]].append((Fraction(row["coefficient"]), lines))
    return found


def listed(request, options=""):
    request = re.sub(r"--observe p1|--brackets \d", "", request)
    return {int(d["name"][1:]): d for d in result("diagrams", f"{request} {options}")["diagrams"]}


def loops_of(diagram):
    """The worldline of each of its own momenta k."""
    sources = (source.split("->") for source in diagram["sources"])
    return {k: diagram["worldlines"][int(vertex) - 1] for k, vertex in sources if "q" not in k}


def sector_of(loops):
    return tuple(1 + list(loops.values()).count(worldline) for worldline in (1, 2))


def assignments(loops):
    """Each way to take the loop momenta from the sources (worldline, n) of their sector."""
    first, second = sector_of(loops)
    for orders in product(permutations(range(first)), permutations(range(second))):
        waiting = [list(order) for order in orders]
        yield {name: (on, waiting[on - 1].pop()) for name, on in loops.items()}


@cache
def random_sources(sector):
    """Vectors modulo a prime: the sources, the velocities, q, and an e in the space of those."""
    own = [(f"k{10 * on + n}", on) for on in (1, 2) for n in range(sector[on - 1] - 1)]
    sources = [f"{name}->{on}" for name, on in own] + ["q1->1", "q1->2"]
    point = Point({"sources": sources, "worldlines": [1, 2]})
    vectors = {name: point.vector(name) for name in ("q1", "v1", "v2")}
    vectors["e1"] = (3 * vectors["q1"] + 5 * vectors["v1"] + 7 * vectors["v2"]) % PRIME
    for on, total in ((1, vectors["q1"]), (2, -vectors["q1"])):
        free = [point.vector(name) for name, its in own if its == on]
        vectors |= {(on, n): k for n, k in enumerate([*free, (total - sum(free)) % PRIME])}
    return vectors


class Points:
    """A sector's scalar products, each as an array over all permutations of its sources."""

    def __init__(self, loops):
        self.fixed = random_sources(sector_of(loops))
        self.each = [
            self.fixed | {name: self.fixed[source] for name, source in assigned.items()}
            for assigned in assignments(loops)
        ]
        self.factor, self.dot = cache(self._factor), cache(self._dot)

    def _dot(self, first, second):
        def vector(text, vectors):
            return sum(n * vectors[name] for name, n in components_of(text).items()) % PRIME

        return np.array([dot(vector(first, its), vector(second, its)) for its in self.each])

    def meaning(self, name):
        if "." in name:
            return self.dot(*name.split("."))
        return {"D": D, "qq": self.dot("q1", "q1")[0], "gamma": -self.dot("v1", "v2")[0] % PRIME}[
            name
        ]

    def _factor(self, worldline, momentum, power):
        values = -self.dot(f"v{worldline}", momentum) if worldline else self.dot(momentum, momentum)
        return np.array([pow(int(value), -power, PRIME) for value in values])


@cache
def points_of(*loops):
    return Points(dict(loops))


def total(factors):
    return int(np.sum(reduce(lambda a, b: a * b % PRIME, factors))) % PRIME


def sample(count, seed):
    return ",".join(map(str, random.Random(seed).sample(range(1, count + 1), 24)))


@pytest.mark.parametrize(
    "request_",
    [
        "gravity --order kappa=2..6",
        large("gravity --order kappa=8,m1=1"),
        *(large(f"gravity --order kappa=8,m1={n}") for n in (2, 3, 4)),
        f"gravity --order kappa=2..6 {IMPULSE}",
        large(f"gravity --order kappa=8 {IMPULSE} --select {sample(200, 0)}"),
        "gravity --order kappa=6 --legs z2 --observe p1 --brackets 1",
        large("gravity --order kappa=10,m1=3 --select 140"),
        "gravity-tides --order kappa=4..6,c1=1",
        large(f"electrodynamics --order e=2..8 {IMPULSE}"),
        large("scalar-force --order g=10,m1=2"),
        f"{CHARGED} --order kappa=6,Q1=1..2,Q2=1",
    ],
)
def test_the_terms_add_up_to_the_integrand(request_):
    expected, found, terms = Counter(), Counter(), routings(request_)
    for number, diagram in listed(request_, "--rules").items():
        points = points_of(*(loops := loops_of(diagram)).items())
        numerator = value_of(diagram["numerator"], points.meaning)
        for coefficient, lines in terms[number]:
            factors = [points.factor(on, k, 2 if on else 1) for on, k, _ in lines]
            sign = (-1) ** sum(1 for on, _, _ in lines if on)
            key = diagram["couplings"], sector_of(loops)
            expected[key] += total([residue(sign * coefficient), numerator, *factors])
    integrals = result("integrals", f"{request_} --keep-zero")
    families = {family["name"]: family for family in integrals["integral_families"]}
    for term in integrals["terms"]:
        family = families[term["integral_family"]]
        points = points_of(*family["loops"].items())
        pairs = zip(family["denominators"], term["powers"], strict=True)
        factors = [points.factor(its["worldline"], its["momentum"], n) for its, n in pairs if n]
        factors.append(
            points.dot("e1", term["along"]) if "along" in term else points.factor(0, "q1", 0)
        )
        key = term["couplings"], sector_of(family["loops"])
        found[key] += total([value_of(term["coefficient"], points.meaning), *factors])
    expected, found = (
        {k: v % PRIME for k, v in its.items() if v % PRIME} for its in (expected, found)
    )
    assert found == expected != {}


def in_sources(momentum, assigned, sector):
    """A momentum as the coefficients of all sources. They add up to 0, so the first is made 0."""
    sources = [(on, n) for on in (1, 2) for n in range(sector[on - 1])]
    vector = Counter()
    for name, times in components_of(momentum).items():
        for source in [assigned[name]] if name in assigned else sources[: sector[0]]:
            vector[source] += times
    return tuple(vector[source] - vector[1, 0] for source in sources)


def oriented(vector, side):
    sign = next((n for n in vector if n), 1)
    return tuple(sign * n for n in vector), sign * side, sign


class Pinched(Exception):
    pass


@cache
def energy_integral(count, poles):
    """The integral over the energies of so many sources, of a Gaussian without any symmetry.

    The contour is moved off the real axis, so that each pole lies on its own side.
    """
    sides = [(np.array(vector), side) for vector, power, side in poles if power > 0]
    shifts = sorted(product(range(-3, 4), repeat=count - 1), key=lambda s: sum(n * n for n in s))
    shift = next((s for s in shifts if all(side * (v @ s) > 0 for v, side in sides)), None)
    if shift is None:
        raise Pinched
    axis = np.arange(-15, 15, step := 0.3)
    energies = np.meshgrid(*(axis + 1j * n for n in shift), indexing="ij", sparse=True)
    value = np.exp(-sum((energy - n - 0.7) ** 2 for n, energy in enumerate(energies)) / 6)
    for vector, power, _ in poles:
        value = value / sum(n * energy for n, energy in zip(vector, energies, strict=True)) ** power
    return np.sum(value) * step ** (count - 1)


def smeared(lines, loops, radiation):
    """A term without a numerator as a number that depends on every side, summed over permutations.

    Each line of the bulk is a random number. One that can go on shell also has a power of its
    energies, `radiation`, as a real integral does where it is pinched.
    """
    sector, value = sector_of(loops), 0
    for assigned in assignments(loops):
        factor, powers, sides = 1, Counter(), {}
        for worldline, momentum, side, power in lines:
            vector = in_sources(momentum, assigned, sector)
            first, second = vector[: sector[0]], vector[sector[0] :]
            energies = {1: [n - second[0] for n in second[1:]], 2: list(first[1:])}
            if worldline:
                energy, side, sign = oriented(energies[worldline], side)
                factor *= sign**power
                powers[worldline, energy] += power
                if sides.setdefault((worldline, energy), side) != side and not radiation:
                    raise Pinched
            elif any(energies[1] + energies[2]):
                factor *= random.Random(str(oriented(vector, side)[:2])).uniform(1, 2)
                for on, energy in energies.items() if side else ():
                    powers[on, oriented(energy, 0)[0]] -= radiation
        for on in (1, 2):
            poles = [
                (e, n, sides.get((w, e))) for (w, e), n in sorted(powers.items()) if w == on and n
            ]
            factor *= energy_integral(sector[2 - on], tuple(poles))
        value += factor
    return value


def wrong_diagrams(request):
    """The diagrams whose integrals differ from their terms, and those that were pinched."""
    wrong, pinched, terms = [], [], routings(request)
    for number, diagram in listed(request).items():
        one = request.partition("--select")[0] + f" --select {number} --no-rules --keep-zero"
        integrals = result("integrals", one)
        families = {family["name"]: family for family in integrals["integral_families"]}
        for radiation in (0, 6):
            try:
                expected = sum(
                    coefficient
                    * (-1) ** sum(1 for on, _, _ in lines if on)
                    * smeared(
                        [(*its, 2 if its[0] else 1) for its in lines], loops_of(diagram), radiation
                    )
                    for coefficient, lines in terms[number]
                )
                break
            except Pinched:
                pinched.append(number)
        parts = []
        for term in integrals["terms"]:
            family = families[term["integral_family"]]
            each = zip(family["denominators"], term["sides"], term["powers"], strict=True)
            lines = [(its["worldline"], its["momentum"], s, n) for its, s, n in each if n]
            coefficient = Fraction(term["coefficient"].replace("/qq", ""))
            parts.append(coefficient * smeared(lines, family["loops"], radiation))
        assert len(pinched) == len(set(pinched))
        if abs(sum(parts) - expected) > 1e-4 * abs(expected) + 1e-9:
            wrong.append(number)
    return wrong, pinched


@pytest.mark.parametrize(
    ("request_", "has_pinches"),
    [
        ("gravity --order kappa=4..6", True),
        (f"gravity --order kappa=4..6 {IMPULSE}", True),
        large("electrodynamics --order e=8,Q1=4", False),
        ("electrodynamics --order e=8,Q1=3,Q2=5", True),
        large(f"electrodynamics --order e=8,Q1=4 {IMPULSE} --brackets 2 --select 1-12", False),
        large("electrodynamics --order e=8,m1=-3", True),
    ],
)
def test_each_pole_lies_on_its_side(request_, has_pinches):
    wrong, pinched = wrong_diagrams(request_)
    assert (wrong, bool(pinched)) == ([], has_pinches)


@pytest.mark.parametrize("in_the_bulk", [True, False])
def test_a_wrong_side_is_seen(monkeypatch, in_the_bulk):
    right = DiagramDenominators.sides

    def planted(self, directions):
        sides = right(self, directions)
        for number in [n for n, s in sides.items() if s and (n in self.bulk) == in_the_bulk][:1]:
            sides[number] *= -1
        return sides

    monkeypatch.setattr(DiagramDenominators, "sides", planted)
    assert wrong_diagrams(f"gravity --order kappa=6 {IMPULSE}")[0]


def as_products(denominator, loops):
    """The coefficient of each scalar product of the loop momenta."""
    k, worldline = components_of(denominator["momentum"]), denominator["worldline"]
    if worldline:
        return {
            (name, worldline): n for name, n in k.items() if loops.get(name, worldline) != worldline
        }
    return {(a, b): k[a] * k[b] for a in k for b in k if a <= b and (a in loops or b in loops)}


@pytest.mark.parametrize("theory", [large("gravity"), "electrodynamics"])
def test_the_families_are_few_complete_and_independent(theory):
    order = "kappa=2..10" if theory == "gravity" else "e=2..10"
    families = result("integrals", f"{theory} --order {order} --no-rules")["integral_families"]
    counts = Counter(sector_of(family["loops"]) for family in families)
    assert len(counts) == 15
    assert all(n <= {5: 2, 6: 4}.get(sum(sector), 1) for sector, n in counts.items())
    for family in families:
        rows, loops = (
            [as_products(d, family["loops"]) for d in family["denominators"]],
            len(family["loops"]),
        )
        columns = list({column for row in rows for column in row})
        rank = (
            sympy.Matrix([[row.get(c, 0) for c in columns] for row in rows]).to_DM().rank()
            if rows
            else 0
        )
        assert len(rows) == len(columns) == rank == loops * (loops + 5) // 2


@pytest.mark.parametrize("request_", ["kappa=6", f"kappa=6 {IMPULSE}", large("kappa=8,m1=1")])
def test_no_two_terms_have_equal_integrals(request_):
    integrals = result("integrals", f"gravity --order {request_}")
    families, seen = {family["name"]: family for family in integrals["integral_families"]}, set()
    for term in integrals["terms"]:
        family, images = families[term["integral_family"]], {}
        sector = sector_of(family["loops"])
        assert term["coefficient"] != "0"
        for assigned in assignments(family["loops"]):
            image, total_sign = set(), 1
            for its, power, side in zip(
                family["denominators"], term["powers"], term["sides"], strict=True
            ):
                assert power > 0 or side == 0
                vector, on = in_sources(its["momentum"], assigned, sector), its["worldline"]
                if on:
                    vector = vector[sector[0] :] if on == 1 else vector[: sector[0]]
                    vector = [n - vector[0] for n in vector]
                vector, side, sign = oriented(vector, side)
                total_sign *= sign ** (power % 2) if on else 1
                image |= {(on, vector, power, side)} if power else set()
            assert images.setdefault(frozenset(image), total_sign) == total_sign
        key = term["couplings"], term.get("along"), frozenset(images)
        assert key not in seen
        seen.add(key)


def test_keeping_zeros_changes_no_other_term():
    request = f"gravity --order kappa=2..6 {IMPULSE}"
    plain, every = result("integrals", request), result("integrals", f"{request} --keep-zero")
    assert plain["integral_families"] == every["integral_families"]
    assert [term for term in every["terms"] if term in plain["terms"]] == plain["terms"]
    assert len(plain["terms"]) < len(every["terms"])


def has_a_free_scaling(family, positive):
    """Whether some loop momenta can be scaled so that each denominator only gets a factor.

    It tries each set of sources as the scaled ones, with any source as the last.
    """
    loops = family["loops"]
    for assigned in assignments(loops):
        sector = sector_of(loops)
        sources = [(on, n) for on in (1, 2) for n in range(sector[on - 1])]
        vectors = [(d["worldline"], in_sources(d["momentum"], assigned, sector)) for d in positive]
        for size in range(1, len(loops) + 1):
            for scaled in combinations([s for s in sources if s[1]], size):
                kinds = []
                for on, vector in vectors:
                    value = dict(zip(sources, vector, strict=True))
                    parts = {
                        s in scaled for s in sources if s[0] != on and value[s] != value[s[0], 0]
                    }
                    kinds.append(
                        parts | ({False} if not on and value[1, 0] != value[2, 0] else set())
                    )
                if all(len(kind) < 2 for kind in kinds):
                    return True
    return False


@pytest.mark.parametrize("order", ["kappa=4..6", "kappa=8,m1=2 --select 1-30"])
def test_no_integral_is_left_that_has_no_scale(order):
    def sets_in(options):
        integrals = result("integrals", f"gravity --order {order} {options}")
        families = {family["name"]: family for family in integrals["integral_families"]}
        sets = {
            (t["integral_family"], tuple(n > 0 for n in t["powers"])) for t in integrals["terms"]
        }
        return [
            (
                families[name],
                [d for d, p in zip(families[name]["denominators"], its, strict=True) if p],
            )
            for name, its in sets
        ]

    kept = sets_in("")
    assert not any(has_a_free_scaling(*its) for its in kept)
    if (
        order == "kappa=4..6"
    ):  # At two loops, each scaling that the criterion finds is of this kind.
        dropped = [its for its in sets_in("--keep-zero") if its not in kept]
        assert all(has_a_free_scaling(*its) for its in dropped) and dropped
