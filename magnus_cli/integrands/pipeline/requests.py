"""From a request to a stream of diagrams or terms. What would fail later is refused here."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from magnus_cli.errors import InputError, counted
from magnus_cli.integrands.feynman_diagrams.diagram import BULK, Diagram, NumberedDiagram
from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram
from magnus_cli.integrands.feynman_diagrams.momenta import routed
from magnus_cli.integrands.feynman_diagrams.naming import Choice, Species
from magnus_cli.integrands.feynman_diagrams.preparation import Needs, prepared
from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.contents import contents_of_expansion, contents_of_given
from magnus_cli.integrands.pipeline.limits import check_expansion, check_given
from magnus_cli.integrands.pipeline.numerators import rules_for
from magnus_cli.integrands.pipeline.options import TermOptions
from magnus_cli.integrands.pipeline.sizes import Size, diagram_sizes, expansion_sizes
from magnus_cli.integrands.pipeline.term_files import TermFile
from magnus_cli.integrands.terms.plain import Term, terms_of
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.theories.process import Process
from magnus_cli.integrands.writing.contents import Contents
from magnus_cli.support.syntax.source import Notify

# It lists the diagrams anew at each call.
Listing = Callable[[], Iterable[NumberedDiagram]]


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


def expansion_for(
    asked: Process, sizes: Sizes, choice: Choice, keep_singular: bool = False
) -> Expansion:
    """Return the diagrams of a process. A Lagrangian is expanded as far as they need.

    If its bulk is massless, the scaleless diagrams are dropped, unless `keep_singular` is set.
    """
    lagrangian = asked.theory.lagrangian
    if lagrangian:
        from magnus_cli.integrands.rules.interactions import interactions

        terms = interactions(lagrangian, dict(asked.orders), len(asked.leg_fields), sizes.vertices)
        asked = asked._replace(theory=asked.theory._replace(terms=terms))
        has_mass = any(term.worldline == BULK and len(term.fields) == 2 for term in terms)
        if not has_mass and not keep_singular:
            choice = choice._replace(filters=choice.filters | {"noscaleless"})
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
    remarks = check_expansion(expansion, dressing)
    lagrangian = rules_for(expansion, "--numerators", "--no-rules") if rules else None
    for remark in remarks:
        notify(remark)
    contents = contents_of_expansion(expansion, dressing, numerators, lagrangian)
    contents = contents.assuming(remarks)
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
    remarks = list(dict.fromkeys(check_given(diagrams, dressing)))
    for remark in remarks:
        notify(remark)
    kept = [pair for pair in diagrams if pair[1].why_vanishes or not quantity.drops(pair[1])]
    if len(kept) < len(diagrams):
        notify(
            f"{len(diagrams) - len(kept):,} of {counted(len(diagrams), 'diagram')}: a self-energy "
            "on a leg is amputated, so the diagram was dropped; --keep-singular keeps it"
        )
    diagrams = kept
    contents = contents_of_given(diagrams, dressing, needs.integrand, needs.numerators)
    contents = contents.assuming(remarks)
    return TermStream(contents, lambda: diagrams, partial(diagram_sizes, diagrams=diagrams))
