"""The terms and bytes of `expand` and `dress`, from a sample of their diagrams."""

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from magnus_cli.graphs.graph import Section
from magnus_cli.integrands.units import DiagramPart, TermFile, render, shares
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.expansion import Expansion
from magnus_cli.running.estimate import Accuracy, Estimate

# A sample is whole while it is small, and else has about this many terms.
_SAMPLED_TERMS = 1 << 20
_FEWEST_SAMPLED, _MOST_SAMPLED = 12, 1000
# More diagrams of one V and L are not listed, but estimated as well.
MOST_LISTED = 30_000


class Size(NamedTuple):
    diagrams: int
    estimate: Estimate


def expansion_sizes(file: TermFile, expansion: Expansion) -> Iterator[Size]:
    for order in expansion.orders:
        listed = list(islice(enumerate(expansion.diagrams([order]), start=1), MOST_LISTED))
        for count, estimate in diagram_sizes(file, listed):
            if count == MOST_LISTED:
                times = max(expansion.rough_size(order)[0] // count, 1)
                count *= times
                estimate = Estimate(
                    order.section, estimate.rows * times, "roughly", estimate.size * times
                )
            yield Size(count, estimate)


def diagram_sizes(file: TermFile, diagrams: Iterable[tuple[int, Diagram]]) -> Iterator[Size]:
    by_section: dict[Section, list[DiagramPart]] = {}
    for share in shares(file.subject, diagrams):
        by_section.setdefault(Section(share.diagram.vertices, share.diagram.loops), []).append(
            share
        )
    for section, every in sorted(by_section.items()):
        bound = sum(share.bound for share in every)
        count = min(max(len(every) * _SAMPLED_TERMS // (bound + 1), _FEWEST_SAMPLED), _MOST_SAMPLED)
        chosen = random.Random(0).sample(range(len(every)), min(count, len(every)))
        sampled = terms = size = 0
        for share in (every[index] for index in sorted(chosen)):
            rendered = render((file._replace(compress=False), [share]))
            sampled += share.bound
            terms, size = terms + rendered.terms.total(), size + len(rendered.data)
        scale = Fraction(bound, sampled) if sampled else 1
        accuracy: Accuracy = "exact" if len(chosen) == len(every) else "about"
        estimate = Estimate(section, round(terms * scale), accuracy, round(size * scale))
        yield Size(sum(not share.part for share in every), estimate)
