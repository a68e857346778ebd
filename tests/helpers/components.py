"""Numerators from explicit components modulo a prime. Nothing here comes from magnus.

The Lagrangians are written by hand, with upper and lower indices. Gravity is √−g R.
"""

import random
from itertools import combinations_with_replacement

import numpy as np

from helpers.formulas import PRIME, ROOT_OF_MINUS_ONE, components_of, over, residue

D = 6
SIGNS = np.array([-1] + [1] * (D - 1))
ETA = np.diag(SIGNS)
RANKS = {"h": 2, "A": 1, "phi": 0}


def dot(a, b):
    """All vectors are stored with an upper index."""
    return int((a * SIGNS * b).sum() % PRIME)


# A field is a dict from a set of waves, as a bit mask, to an array. Arrays may have a batch axis.
def times(rule, first, second):
    left, right, result = rule.replace("->", ",").split(",")
    product = {}
    for s, a in first.items():
        for t, b in second.items():
            if not s & t:
                term = np.einsum(f"...{left},...{right}->...{result}", a, b) % PRIME
                product[s | t] = (product.get(s | t, 0) + term) % PRIME
    return product


def plus(*terms):
    total = {}
    for number, field in terms:
        for waves, array in field.items():
            total[waves] = (total.get(waves, 0) + residue(number) * array) % PRIME
    return total


def constant(array):
    return {0: np.asarray(array) % PRIME}


def moved(rule, field):
    return times(rule.replace("->", ",->"), field, constant(1))


def power(x, exponent):
    """(1 + x)^exponent"""
    total = term = constant(1)
    for n in range(1, 9):
        term = plus(((residue(exponent) - n + 1) * over(n), times(",->", term, x)))
        total = plus((1, total), (1, term))
    return total


class Waves:
    def __init__(self, ends):
        """Each end is a field, its momentum, and its polarisation with upper indices."""
        self.ends = ends

    def field(self, name):
        """With lower indices."""
        signs = [1, SIGNS, np.outer(SIGNS, SIGNS)][RANKS[name]]
        return {1 << n: e * signs % PRIME for n, (f, _, e) in enumerate(self.ends) if f == name}

    def ik(self, waves):
        bulk = [k for n, (f, k, _) in enumerate(self.ends) if waves >> n & 1 and f in RANKS]
        return sum(bulk, np.zeros(D, np.int64)) % PRIME * SIGNS * ROOT_OF_MINUS_ONE % PRIME

    def d(self, indices, field):
        rule = f"z,...{indices}->...z{indices}"
        return {s: np.einsum(rule, self.ik(s), a) % PRIME for s, a in field.items() if s}

    def velocity(self, v):
        u = constant(v)
        for n, (field, k, z) in enumerate(self.ends):
            if field not in RANKS:
                u[1 << n] = ROOT_OF_MINUS_ONE * dot(v, k) % PRIME * z % PRIME
        return u

    def deflected(self, scalar):
        for n, (field, _, z) in enumerate(self.ends):
            for s, a in list(scalar.items()) if field not in RANKS else ():
                if not s >> n & 1:
                    shift = (self.ik(s) * z).sum(axis=-1) % PRIME
                    scalar[s | 1 << n] = (scalar.get(s | 1 << n, 0) + a * shift) % PRIME
        return scalar

    def geometry(self):
        """g, its inverse, √−g, and the Riemann tensor R^a_bmn, for κ = 1."""
        h = self.field("h")
        g, mixed = plus((1, constant(ETA)), (1, h)), times("ab,bc->ac", constant(ETA), h)
        inverse, chain, traces = constant(ETA), constant(np.eye(D, dtype=np.int64)), []
        for n in range(1, len(h) + 1):
            chain = times("ab,bc->ac", chain, mixed)
            traces.append(moved("aa->", chain))
            inverse = plus((1, inverse), ((-1) ** n, times("ab,bc->ac", chain, constant(ETA))))
        minors = [constant(1)]  # Newton's identities give the determinant.
        for n in range(1, len(h) + 1):
            terms = [times(",->", minors[n - j], traces[j - 1]) for j in range(1, n + 1)]
            minors.append(plus(*(((-1) ** j * over(n), t) for j, t in enumerate(terms))))
        root = power(plus(*((1, minor) for minor in minors[1:])), "1/2")
        dg = self.d("mn", g)
        first = plus(("1/2", moved("mbn->bmn", dg)), ("1/2", moved("nbm->bmn", dg)), ("-1/2", dg))
        gamma = times("ab,bmn->amn", inverse, first)
        half = plus(
            (1, moved("manb->abmn", self.d("anb", gamma))),
            (1, times("amc,cnb->abmn", gamma, gamma)),
        )
        return g, inverse, root, plus((1, half), (-1, moved("abnm->abmn", half)))


def square(tensor, inverse):
    """T_mn T^nm"""
    mixed = times("am,mn->an", inverse, tensor)
    return times("an,na->", mixed, mixed)


def lagrangian(waves, couplings, v):
    """The part of L, in the bulk or at the velocity v, that the couplings of a vertex pick out."""
    fields = {field for field, _, _ in waves.ends}
    g, inverse, root, riemann = waves.geometry()
    if v is None and "A" in fields:
        curl = waves.d("n", waves.field("A"))
        strength = plus((1, curl), (-1, moved("nm->mn", curl)))
        return plus(("1/4", times(",->", root, square(strength, inverse))))
    if v is None:
        curvature = times("bn,bn->", inverse, moved("aban->bn", riemann))
        return plus((2, times(",->", root, curvature)))
    u = waves.velocity(v)
    norm = times("n,n->", times("mn,m->n", g, u), u)
    if "Q" in couplings:
        return waves.deflected(times("m,m->", waves.field("A"), u))
    if "phi" in fields:
        return waves.deflected(plus((-1, waves.field("phi"))))
    if "c" in couplings:
        lowered = times("ma,abrs->mbrs", g, riemann)
        electric = times("mrs,s->mr", times("mbrs,b->mrs", lowered, u), u)
        factor = power(plus((-1, {s: a for s, a in norm.items() if s})), "-3/2")
        return waves.deflected(times(",->", square(electric, inverse), factor))
    return waves.deflected(plus(("1/2", norm)))


def propagated(field, source):
    """Num times a source with lower indices."""
    if field == "h":
        trace = (SIGNS * source.diagonal()).sum() % PRIME * over(D - 2) % PRIME
        return (source * np.outer(SIGNS, SIGNS) - trace * ETA) % PRIME
    return source if field == "phi" else source * SIGNS % PRIME


class Point:
    """Random vectors for a diagram as `magnus diagrams` writes it, which obey its δ functions."""

    def __init__(self, diagram, seed=0):
        self.diagram, self.chance, self.vectors = diagram, random.Random(seed), {}
        constraints = []
        for source in diagram["sources"]:
            momentum, vertex = source.split("->")
            v = self.vector(f"v{diagram['worldlines'][int(vertex) - 1]}")
            constraints.append((components_of(momentum), v))
        self._solve(constraints)

    def _solve(self, constraints):
        """Gauss-Jordan elimination on the components of all momenta."""
        names = sorted({name for momentum, _ in constraints for name in momentum})
        if not names:
            return
        unknowns = np.concatenate([self.vector(name) for name in names])
        rows = [
            np.concatenate([p.get(n, 0) * v * SIGNS % PRIME for n in names]) for p, v in constraints
        ]
        pivots = []
        for n in range(len(rows)):
            if rows[n].any():
                column = int(np.flatnonzero(rows[n])[0])
                pivot = rows[n] * over(rows[n][column]) % PRIME
                rows = [
                    pivot if m == n else (r - r[column] * pivot) % PRIME for m, r in enumerate(rows)
                ]
                pivots.append((n, column))
        for n, column in pivots:
            unknowns[column] = (unknowns[column] - (rows[n] * unknowns).sum()) % PRIME
        self.vectors |= dict(zip(names, unknowns.reshape(-1, D), strict=True))

    def vector(self, name):
        if name not in self.vectors:
            vector = np.array([self.chance.randrange(PRIME) for _ in range(D)])
            if name[0] == "v":  # The mirror image of (1, 0, …) has the square −1 as well.
                vector = vector * (2 * vector[0] % PRIME * over(dot(vector, vector)) % PRIME)
                vector = (np.eye(D, dtype=np.int64)[0] + vector) % PRIME
            self.vectors[name] = vector
        return self.vectors[name]

    def momentum(self, text):
        terms = (times * self.vector(name) for name, times in components_of(text).items())
        return sum(terms, np.zeros(D, np.int64)) % PRIME

    def meaning(self, name):
        return D if name == "D" else dot(*map(self.vector, name.split(".")))

    def numerator(self):
        sizes = [len(vertex["fields"]) for vertex in self.diagram["interactions"]]
        return int(self._branch(sizes.index(max(sizes)), None))

    def _leg_momentum(self, number):
        momenta = [self.momentum(leg.split("->")[0]) for leg in self.diagram["legs"]]
        if not self.diagram["sources"] and number == len(momenta):
            return -sum(momenta[:-1]) % PRIME
        return momenta[number - 1]

    def _branch(self, vertex, open_end):
        interaction, ends = self.diagram["interactions"][vertex], []
        for field, end in zip(interaction["fields"], interaction["ends"], strict=True):
            rank = RANKS.get(field, 1)
            if end < 0:
                e = self.vector(f"e{-end}")
                polarisation = [np.array(1), e, np.outer(e, e) % PRIME][rank]
                ends.append((field, self._leg_momentum(-end), polarisation))
                continue
            line, is_second = divmod(end - 1, 2)
            k = self.momentum(self.diagram["momenta"][line]) * (1 if is_second else -1) % PRIME
            if end == open_end:
                open_rank = rank
                ends.append((field, k, _basis(rank)))
            else:
                other = int(self.diagram["propagators"][line].split("--")[1 - is_second]) - 1
                source = self._branch(other, end - 1 if is_second else end + 1)
                ends.append((field, k, propagated(field, source)))
        worldline = self.diagram["worldlines"][vertex]
        v = self.vector(f"v{worldline}") if worldline else None
        terms = lagrangian(Waves(ends), interaction["couplings"], v)
        vert = -terms[(1 << len(ends)) - 1] % PRIME
        if open_end is None or open_rank < 2:
            return vert
        source = np.zeros((D, D), np.int64)
        for (m, n), value in zip(combinations_with_replacement(range(D), 2), vert, strict=True):
            source[m, n] = source[n, m] = value * over(2) % PRIME
        return source


def _basis(rank):
    if rank < 2:
        return np.eye(D, dtype=np.int64) if rank else np.array(1)
    units = np.eye(D, dtype=np.int64)
    pairs = combinations_with_replacement(units, 2)
    return np.array([np.outer(a, b) + np.outer(b, a) for a, b in pairs])
