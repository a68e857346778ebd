"""From a request to a stream of diagrams or terms. What would fail later is refused here."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams.diagram import Diagram, Numbered
from magnus_cli.feynman_diagrams.expansion import Expansion
from magnus_cli.feynman_diagrams.generator import Sizes
from magnus_cli.feynman_diagrams.given import GivenDiagram
from magnus_cli.feynman_diagrams.momenta import routed
from magnus_cli.feynman_diagrams.naming import Choice, Species
from magnus_cli.feynman_diagrams.preparation import Needs, prepared
from magnus_cli.feynman_diagrams.process import Process
from magnus_cli.pipeline.contents import contents_of_expansion, contents_of_given
from magnus_cli.pipeline.limits import check_expansion, check_given
from magnus_cli.pipeline.numerators import rules_for
from magnus_cli.pipeline.options import TermOptions
from magnus_cli.pipeline.sizes import Size, diagram_sizes, expansion_sizes
from magnus_cli.pipeline.term_files import TermFile
from magnus_cli.terms.plain import Term, terms_of
from magnus_cli.terms.tally import Tally
from magnus_cli.writing.contents import Contents

Notify = Callable[[str], None]
# It lists the diagrams anew at each call.
Listing = Callable[[], Iterable[Numbered]]


class TermStream(NamedTuple):
    """The terms that a request stands for. None has been worked out yet."""

    contents: Contents
    diagrams: Listing
    # The estimate of `--dry-run`, for a file in some format.
    sizes: Callable[[TermFile], Iterable[Size]]

    def by_diagram(self, tally: Tally) -> Iterator[tuple[int, Diagram, Iterator[Term]]]:
        """Yield each diagram with its number and its terms, which are counted as they go by."""
        for number, diagram in self.diagrams():
            diagram = routed(diagram)
            yield number, diagram, terms_of(self.contents.dressing, number, diagram, tally)

    def one_by_one(self, tally: Tally) -> Iterator[tuple[int, Term]]:
        """Yield each term with the number of its diagram."""
        return ((number, term) for number, _, terms in self.by_diagram(tally) for term in terms)


def expansion_for(asked: Process, sizes: Sizes, choice: Choice) -> Expansion:
    """Return the diagrams of a process. A Lagrangian is expanded as far as they need."""
    if lagrangian := asked.theory.lagrangian:
        from magnus_cli.rules.interactions import interactions

        terms = interactions(lagrangian, dict(asked.orders), len(asked.leg_fields), sizes.vertices)
        asked = asked._replace(theory=asked.theory._replace(terms=terms))
    return Expansion(asked, sizes, choice)


def terms_of_theory(
    expansion: Expansion,
    options: TermOptions,
    notify: Notify,
    numerators: bool = False,
    rules: bool = False,
) -> TermStream:
    """Return the terms of a theory's diagrams, which is what `expand` gives."""
    if numerators and expansion.process.legs is None:
        raise InputError("--numerators needs --legs, which may be 0")
    dressing = options.dressing(bool(expansion.choice.off_shell), expansion.theory.species)
    for remark in check_expansion(expansion, dressing):
        notify(remark)
    lagrangian = rules_for(expansion) if rules else None
    contents = contents_of_expansion(expansion, dressing, numerators, lagrangian)
    return TermStream(contents, expansion.diagrams, partial(expansion_sizes, expansion=expansion))


def terms_of_given(
    given: list[GivenDiagram],
    species: Species,
    choice: Choice,
    needs: Needs,
    options: TermOptions,
    notify: Notify,
) -> TermStream:
    """Return the terms of a user's diagrams, which is what `dress` gives.

    `species` are the fields of their whole file.
    """
    dressing = options.dressing(bool(choice.off_shell), species)
    quantity = dressing.quantity
    needs_legs = quantity.option or ("--numerators" if needs.numerators else "")
    needs = needs._replace(legs=needs_legs, fields=quantity.option_that_needs_fields)
    diagrams = prepared(given, choice, needs, species, notify)
    for remark in dict.fromkeys(check_given(diagrams, dressing)):
        notify(remark)
    contents = contents_of_given(diagrams, dressing, needs.integrand, needs.numerators)
    return TermStream(contents, lambda: diagrams, partial(diagram_sizes, diagrams=diagrams))
