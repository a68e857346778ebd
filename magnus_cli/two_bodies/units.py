"""The two kinds of work for `integrals`: the shares of some diagrams, and the sums of some shares.

A worker hands its shares back as bytes, sorted into bins. All shares in one integral are in one
bin, so the main process only gathers the bins, and never opens them.
"""

import pickle
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from magnus_cli.integrands.algebra.dimension import Divisors, Polynomial
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.rules.numerators import numerator, rules_of
from magnus_cli.integrands.terms.dress import Dressing
from magnus_cli.integrands.terms.weights import OFF_SHELL_CODE
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.denominators import Directions, sector_of_diagram
from magnus_cli.two_bodies.families.shares import Numerator, Options, Share, shares_of
from magnus_cli.two_bodies.families.sums import terms_from
from magnus_cli.two_bodies.results import IntegralTerm

_DIRECTIONS = {0: 1, 1: -1, OFF_SHELL_CODE: 0}


class IntegralJob(NamedTuple):
    """All that a worker must know of a request. Without a Lagrangian, every numerator is 1."""

    dressing: Dressing
    lagrangian: Lagrangian | None
    options: Options
    # The families of each sector.
    families: dict[tuple[int, int], tuple[Family, ...]]


class Bin(NamedTuple):
    """The integrals of one family that have the same couplings, and the same positive powers."""

    couplings: Monomial
    sector: tuple[int, int]
    family: int
    is_not_positive: tuple[bool, ...]


def _one(diagram: Diagram, products: ScalarProducts) -> Polynomial:
    return products.ring.constant(1)


def _routings(dressing: Dressing, diagram: Diagram) -> Iterator[tuple[Directions, Fraction]]:
    """Yield the direction of each line in each routing, with its coefficient. A tree has no i."""
    _, parts = dressing.size(diagram)
    for found in filter(None, (dressing.routings(diagram, part, parts) for part in range(parts))):
        numbers = dressing.term_weights(diagram, found)
        for codes, index in zip(found.codes.tolist(), found.class_index.tolist(), strict=True):
            yield [_DIRECTIONS[code] for code in codes], numbers[index].coefficient


def unit_shares(unit: tuple[IntegralJob, list[Diagram]]) -> tuple[int, dict[Bin, bytes]]:
    """Return the number of some diagrams, and their shares by bin."""
    (dressing, lagrangian, options, families), diagrams = unit
    above: Numerator = partial(numerator, rules_of(lagrangian)) if lagrangian else _one
    bins: dict[Bin, list[Share]] = {}
    for diagram in diagrams:
        if routings := list(_routings(dressing, diagram)):
            sector = sector_of_diagram(diagram).counts
            for share in shares_of(diagram, routings, above, families[sector], options):
                is_not_positive = tuple([power <= 0 for power in share.powers])
                key = Bin(diagram.couplings, sector, share.family, is_not_positive)
                bins.setdefault(key, []).append(share)
    return len(diagrams), {key: pickle.dumps(shares) for key, shares in bins.items()}


def unit_sums(unit: tuple[IntegralJob, list[tuple[Bin, list[bytes]]]]) -> list[IntegralTerm]:
    """Return the terms in some bins."""
    (job, bins), terms = unit, list[IntegralTerm]()
    divisors = rules_of(job.lagrangian).divisors if job.lagrangian else Divisors()
    for key, packets in bins:
        shares = (share for packet in packets for share in pickle.loads(packet))
        terms += terms_from(shares, key.couplings, job.families[key.sector], divisors)
    return terms
