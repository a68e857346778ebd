"""The terms and bytes of `expand` and `dress`, from a sample of their diagrams."""

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from magnus_cli.integrands.feynman_diagrams.diagram import NumberedDiagram
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.pipeline.term_files import TermFile, unit_terms
from magnus_cli.integrands.pipeline.units import DiagramPart, diagram_parts
from magnus_cli.support.running.estimate import Estimate, sampled
from magnus_cli.weights.graphs.graph import Section

# A sample is whole while it is small, and else has about this many terms.
_SAMPLED_TERMS = 1 << 20
_FEWEST_SAMPLED = 12
_MOST_SAMPLED = 1000
# More diagrams of one V and L are not listed, but estimated as well.
MOST_LISTED = 30_000
# If all diagrams together have more vertices than this, only the first few of each V are listed.
_MOST_LISTED_VERTICES = 150_000
_LISTED_IF_LARGE = 128


class Size(NamedTuple):
    """The diagrams of one V and L, with an estimate of their terms and bytes."""

    diagrams: int
    estimate: Estimate


def expansion_sizes(file: TermFile, expansion: Expansion) -> Iterator[Size]:
    """Estimate a theory's terms, from a sample where its diagrams are too many to list."""
    if expansion.choice.selection is not None:
        yield from diagram_sizes(file, expansion.diagrams())
        return
    vertices = sum(
        expansion.generator.estimate_count(o) * o.section.vertices for o in expansion.orders
    )
    is_large = vertices > _MOST_LISTED_VERTICES
    most = _LISTED_IF_LARGE if is_large else MOST_LISTED
    sampled_terms = _SAMPLED_TERMS >> 4 if is_large else _SAMPLED_TERMS
    for order in expansion.orders:
        diagrams = list(islice(expansion.diagrams_at(order), most))
        if len(diagrams) < most:
            yield from diagram_sizes(file, enumerate(diagrams, start=1), sampled_terms)
            continue
        sample, estimate = expansion.generator.sample(order, _LISTED_IF_LARGE)
        total = max(int(estimate), most)
        for count, found in diagram_sizes(
            file, enumerate(expansion.with_off_shell(sample or diagrams)), sampled_terms
        ):
            rows = found.rows * total // count
            size = found.size * total // count
            yield Size(total, Estimate(found.section, rows, "roughly", size))


def diagram_sizes(
    file: TermFile, diagrams: Iterable[NumberedDiagram], sampled_terms: int = _SAMPLED_TERMS
) -> Iterator[Size]:
    """Estimate the terms of some diagrams for each V and L, by writing those of a few."""
    by_section: dict[Section, list[DiagramPart]] = {}
    for part in diagram_parts(file.contents.dressing, diagrams):
        section = Section(len(part.diagram.vertices), part.diagram.loops)
        by_section.setdefault(section, []).append(part)
    for section, every in sorted(by_section.items()):
        bound = sum(part.bound for part in every)
        count = min(max(len(every) * sampled_terms // (bound + 1), _FEWEST_SAMPLED), _MOST_SAMPLED)
        if file.contents.rules:  # A numerator takes far longer than all of its terms.
            count = _FEWEST_SAMPLED
        sample, accuracy = sampled(every, count, random.Random(0))
        terms = size = 0
        for part in sample:
            done = unit_terms((file._replace(compress=False), [part]))
            terms = terms + done.tally.terms.total()
            size = size + len(done.data)
        scale = Fraction(bound or 1, sum(part.bound for part in sample) or bound or 1)
        estimate = Estimate(section, round(terms * scale), accuracy, round(size * scale))
        yield Size(len({part.number for part in every}), estimate)
