"""The two kinds of work for `integrals`: the shares of some diagrams, and the sums of some shares.

A worker hands its shares back as bytes, sorted into bins. All shares in one integral are in one
bin, so the main process only gathers the bins, and never opens them.
"""

import pickle
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from magnus_cli.integrands.algebra.dimension import Divisors, Polynomial
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.rules.numerators import numerator, rules_of
from magnus_cli.integrands.terms.dress import Dressing
from magnus_cli.integrands.terms.weights import OFF_SHELL_CODE
from magnus_cli.integrands.theories.lagrangian import Lagrangian
from magnus_cli.two_bodies.families.cover import Family
from magnus_cli.two_bodies.families.denominators import LineDirections, sector_of_diagram
from magnus_cli.two_bodies.families.shares import Numerator, Share, ShareOptions, shares_of
from magnus_cli.two_bodies.families.sums import terms_from
from magnus_cli.two_bodies.results import Coefficient, SumTerm

_DIRECTION_OF_CODE = {0: 1, 1: -1, OFF_SHELL_CODE: 0}


class IntegralJob(NamedTuple):
    """All that a worker must know of a request. Without a Lagrangian, every numerator is 1."""

    dressing: Dressing
    lagrangian: Lagrangian | None
    options: ShareOptions
    # The families of each sector.
    families: dict[tuple[int, int], tuple[Family, ...]]


class IntegralBin(NamedTuple):
    """The integrals of one family that have the same couplings, and the same positive powers."""

    couplings: Monomial
    sector: tuple[int, int]
    family: int
    is_not_positive: tuple[bool, ...]


# Bins, each with the pickled shares that each unit of diagrams has in it.
FilledBins = list[tuple[IntegralBin, list[bytes]]]


def _numerator_one(diagram: Diagram, products: ScalarProducts) -> Polynomial:
    """Return 1, the numerator of every diagram without the Feynman rules."""
    return products.ring.constant(1)


def _routings(dressing: Dressing, diagram: Diagram) -> Iterator[tuple[LineDirections, Fraction]]:
    """Yield the direction of each line in each routing, with its coefficient. A tree has no i."""
    _, parts = dressing.size(diagram)
    for part in range(parts):
        routings = dressing.routings(diagram, part, parts)
        if not routings:
            continue
        weights = dressing.term_weights(diagram, routings)
        for codes, index in zip(
            routings.codes.tolist(), routings.class_index.tolist(), strict=True
        ):
            yield [_DIRECTION_OF_CODE[code] for code in codes], weights[index].coefficient


def unit_shares(unit: tuple[IntegralJob, list[Diagram]]) -> tuple[int, dict[IntegralBin, bytes]]:
    """Return the number of some diagrams, and their shares by bin."""
    job, diagrams = unit
    numerator_of: Numerator = _numerator_one
    if job.lagrangian:
        numerator_of = partial(numerator, rules_of(job.lagrangian))
    bins: dict[IntegralBin, list[Share]] = {}
    for diagram in diagrams:
        routings = list(_routings(job.dressing, diagram))
        if not routings:
            continue
        sector = sector_of_diagram(diagram).counts
        for share in shares_of(diagram, routings, numerator_of, job.families[sector], job.options):
            is_not_positive = tuple([power <= 0 for power in share.powers])
            key = IntegralBin(diagram.couplings, sector, share.family, is_not_positive)
            bins.setdefault(key, []).append(share)
    return len(diagrams), {key: pickle.dumps(shares) for key, shares in bins.items()}


def unit_sums(
    unit: tuple[IntegralJob, FilledBins, Callable[[Ratio], Coefficient]],
) -> list[SumTerm[Coefficient]]:
    """Return the terms in some bins, with the given function applied to each coefficient."""
    job, bins, spell = unit
    divisors = rules_of(job.lagrangian).divisors if job.lagrangian else Divisors()
    kinematics = job.options.kinematics
    terms = []
    for key, packets in bins:
        shares = (share for packet in packets for share in pickle.loads(packet))
        exact = terms_from(shares, key.couplings, job.families[key.sector], divisors, kinematics)
        for integral, couplings, ratio, along in exact:
            terms.append(SumTerm(integral, couplings, spell(ratio), along))
    return terms
