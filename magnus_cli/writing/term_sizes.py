"""The terms and bytes of `expand` and `dress`, from a sample of their diagrams."""

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from magnus_cli.diagrams.diagram import Numbered
from magnus_cli.diagrams.expansion import Expansion
from magnus_cli.graphs.graph import Section
from magnus_cli.running.estimate import Estimate, sampled
from magnus_cli.terms.units import DiagramPart, diagram_parts
from magnus_cli.writing.term_files import TermFile, unit_terms

# A sample is whole while it is small, and else has about this many terms.
_SAMPLED_TERMS = 1 << 20
_FEWEST_SAMPLED, _MOST_SAMPLED = 12, 1000
# More diagrams of one V and L are not listed, but estimated as well.
MOST_LISTED = 30_000


class Size(NamedTuple):
    diagrams: int
    estimate: Estimate


def expansion_sizes(file: TermFile, expansion: Expansion) -> Iterator[Size]:
    if expansion.selection:
        yield from diagram_sizes(file, expansion.diagrams())
        return
    for order in expansion.orders:
        listed = islice(enumerate(expansion.diagrams_at(order), start=1), MOST_LISTED)
        for count, (section, rows, accuracy, size) in diagram_sizes(file, listed):
            times = 1
            if count == MOST_LISTED:
                times, accuracy = max(expansion.rough_count(order) // count, 1), "roughly"
            yield Size(count * times, Estimate(section, rows * times, accuracy, size * times))


def diagram_sizes(file: TermFile, diagrams: Iterable[Numbered]) -> Iterator[Size]:
    by_section: dict[Section, list[DiagramPart]] = {}
    for part in diagram_parts(file.contents.dressing, diagrams):
        by_section.setdefault(Section(part.diagram.vertices, part.diagram.loops), []).append(part)
    for section, every in sorted(by_section.items()):
        bound = sum(part.bound for part in every)
        count = min(max(len(every) * _SAMPLED_TERMS // (bound + 1), _FEWEST_SAMPLED), _MOST_SAMPLED)
        sample, accuracy = sampled(every, count, random.Random(0))
        terms = size = 0
        for part in sample:
            done = unit_terms((file._replace(compress=False), [part]))
            terms, size = terms + done.tally.terms.total(), size + len(done.data)
        scale = Fraction(bound or 1, sum(part.bound for part in sample) or bound or 1)
        estimate = Estimate(section, round(terms * scale), accuracy, round(size * scale))
        yield Size(sum(not part.part for part in every), estimate)
