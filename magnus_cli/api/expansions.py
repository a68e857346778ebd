"""`diagrams`, `expand` and `dress` as functions. What the commands note is a warning here."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, overload

from magnus_cli.api.arguments import as_source, plain_sizes
from magnus_cli.api.diagram import Diagram, read_keys
from magnus_cli.api.graph import GivenEdges
from magnus_cli.api.term import Term, public_terms
from magnus_cli.errors import InputError, optional_number, warn
from magnus_cli.integrands.feynman_diagrams import diagram as internal
from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram, species_of, with_insertions
from magnus_cli.integrands.feynman_diagrams.naming import Choice, Names, names_in, read_selection
from magnus_cli.integrands.feynman_diagrams.preparation import Needs
from magnus_cli.integrands.generation.generator import Sizes
from magnus_cli.integrands.pipeline.numerators import rules_for, with_numerator
from magnus_cli.integrands.pipeline.options import GIVEN_BASES, TermOptions, read_only
from magnus_cli.integrands.pipeline.requests import expansion_for, terms_of_given, terms_of_theory
from magnus_cli.integrands.reading import inputs
from magnus_cli.integrands.reading.theory_files.theory import read_theory, shipped_theories
from magnus_cli.integrands.terms.bases import BASES, basis_name
from magnus_cli.integrands.terms.tally import Tally
from magnus_cli.integrands.theories.process import Orders, process
from magnus_cli.integrands.theories.theory import Theory, one_field_theory
from magnus_cli.integrands.writing.diagram_lists import as_listed

GivenTheory = str | os.PathLike[str] | Mapping[str, Any]
Dressable = Diagram | Mapping[str, Any] | GivenEdges


def theory_of(potential: GivenTheory | None, theory: GivenTheory | None) -> Theory:
    """Return the theory that a user means. Either argument takes a potential or a theory."""
    given = theory if potential is None else potential
    if given is None or (theory is not None and potential is not None):
        raise InputError("give either a potential or a theory")
    if isinstance(given, Mapping):
        return read_theory(json.dumps(dict(given), default=str), warn)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a theory is a name, a path, a text or a dict, not {given!r}")
    if isinstance(given, str) and not any(mark in given for mark in ":./"):
        try:
            return one_field_theory(given)
        except InputError:
            if not os.path.exists(given) and given not in shipped_theories():
                raise
    return read_theory(os.fspath(given), warn)


def term_options(
    basis: str | None,
    convention: str,
    incoming: Names,
    unstable: Names,
    observe: str | int | None,
    brackets: int | None,
    bases: Iterable[str] = BASES,
) -> TermOptions:
    """Return the options that say which terms a diagram has, from the keywords of a function."""
    coming = names_in(incoming)
    if not coming and not isinstance(incoming, tuple):
        raise InputError("incoming names no leg; at least one must come in")
    if not isinstance(brackets, bool):
        brackets = optional_number("brackets", brackets)
    name = basis and basis_name(basis, list(bases))
    leg = None if observe is None else str(observe)
    return TermOptions(name, convention, coming, names_in(unstable), leg, brackets)


def _listed(number: int, diagram: internal.Diagram, theory: Theory) -> Diagram:
    """Return a diagram as `dress` would read it from a list, which is with labelled lines."""
    labelled = replace(
        as_listed(number, diagram), naming="start of arrow", symmetries=(), symmetry_factor=1
    )
    text = theory.lagrangian.text if theory.lagrangian else None
    return Diagram._of(GivenDiagram(labelled), frozenset(theory.species), text)


def diagrams(
    theory: GivenTheory | None = None,
    vertices: int | None = None,
    loops: int | None = None,
    *,
    exact: bool = False,
    legs: Names | None = None,
    potential: GivenTheory | None = None,
    order: Orders = (),
    only: str | Iterable[str] = (),
    off_shell: Names = (),
    select: Names = (),
    rules: bool = False,
    keep_singular: bool = False,
) -> Iterator[Diagram]:
    """Yield the Feynman diagrams of a theory, as `magnus diagrams` lists them.

    Args:
        theory: A potential such as "phi3+phi4"; the name of a theory that comes with magnus; or
            a path, a text or a dict with the keys of a theory.
        vertices: The most vertices. It may be left out if legs, loops and orders bound it.
        loops: The most loops.
        exact: Keep only the diagrams with just that V and that L.
        legs: The number of legs, or the field of each. Only worldlines need none.
        potential: Another name for `theory`.
        order: The power of some couplings, such as {"kappa": 4} or "kappa=2..6".
        only: The filters that a diagram must pass, such as "onepi".
        off_shell: The fields whose lines cannot go on shell.
        select: The numbers of the diagrams to keep, such as "3,7-9".
        rules: Give each diagram the `numerator` that the theory's Lagrangian gives it.
        keep_singular: Keep the scaleless diagrams of a Lagrangian.

    >>> [str(d.factor) for d in diagrams("gravity", order={"kappa": 4})]
    ['1/2', '1/2', '1/2', '1/2']
    """
    asked = process(theory_of(potential, theory), legs, order)
    vertices, loops = plain_sizes(vertices, loops)
    choice = Choice(read_only(only)[0], names_in(off_shell), read_selection(select))
    expansion = expansion_for(asked, Sizes(vertices, loops, exact), choice, keep_singular)
    expansion.check_listable()
    lagrangian = (
        rules_for(expansion, "`Term.to_sympy(numerators=True)`", "rules=False") if rules else None
    )
    return (
        _listed(number, with_numerator(lagrangian, diagram), asked.theory)
        for number, diagram in expansion.diagrams()
    )


def expand(
    potential: GivenTheory | None = None,
    vertices: int | None = None,
    loops: int | None = None,
    *,
    exact: bool = False,
    legs: Names | None = None,
    basis: Literal["bw", "color", "feynman"] | None = None,
    convention: Literal["guo", "brandhuber"] = "guo",
    theory: GivenTheory | None = None,
    order: Orders = (),
    only: str | Iterable[str] = (),
    off_shell: Names = (),
    select: Names = (),
    incoming: Names = (),
    unstable: Names = (),
    observe: str | int | None = None,
    brackets: int | None = None,
    keep_singular: bool = False,
    instantaneous: bool = False,
) -> Iterator[Term]:
    """Yield the terms of χ = Σ ω/σ · ħ^L · I(G), as `magnus expand` does (Secs. 2.2, 4).

    Args:
        potential: A potential such as "phi3+phi4"; the name of a theory that comes with magnus;
            or a path, a text or a dict with the keys of a theory.
        vertices: The most vertices. It may be left out if legs, loops and orders bound it.
        loops: The most loops.
        exact: Keep only the diagrams with just that V and that L.
        legs: The number of legs, or the field of each. Without it, the result is the operator.
        basis: "bw", "color" or "feynman". By default it is "bw", or "feynman" with `incoming`.
        convention: "guo" for the paper's propagators, or "brandhuber" for those of Brandhuber et
            al.
        theory: Another name for `potential`.
        order: The power of some couplings, such as {"kappa": 4} or "kappa=2..6".
        only: The filters that a diagram must pass, such as "onepi".
        off_shell: The fields whose lines cannot go on shell.
        select: The numbers of the diagrams to keep, such as "3,7-9".
        incoming: The legs that come in. Only the terms that survive for real particles are kept.
        unstable: With `incoming`, the fields or legs that can decay.
        observe: A leg. The terms are then those of the observable on it, and not those of χ.
        brackets: With `observe`, keep only the part with so many nested brackets.
        keep_singular: Keep the scaleless diagrams of a Lagrangian and, with `incoming`, the
            self-energies on legs.
        instantaneous: The off-shell lines are instantaneous, so the BW basis may have them in a
            loop.

    Here is the matching of Sec. 3.2, λ − 3μ²/M²:

    >>> model = {"fields": ["phi", "sigma"], "couplings": ["lambda", "mu"],
    ...          "potential": "lambda/4! phi^4 - mu/2 sigma phi^2"}
    >>> terms = expand(model, loops=0, legs=["phi"] * 4, off_shell="sigma")
    >>> [int(term.coefficient) for term in terms]
    [1, -1, -1, -1]
    """
    asked = process(theory_of(potential, theory), legs, order)
    vertices, loops = plain_sizes(vertices, loops)
    filters, maxcut = read_only(only)
    choice = Choice(filters, names_in(off_shell), read_selection(select))
    expansion = expansion_for(asked, Sizes(vertices, loops, exact), choice, keep_singular)
    options = term_options(basis, convention, incoming, unstable, observe, brackets)
    options = options._replace(
        maxcut=maxcut, keep_singular=keep_singular, instantaneous=instantaneous
    )
    stream = terms_of_theory(expansion, options, warn)

    def terms() -> Iterator[Term]:
        tally = Tally()
        for number, diagram, diagram_terms in stream.by_diagram(tally):
            source = _listed(number, diagram, asked.theory)
            yield from public_terms(stream.contents, number, diagram_terms, source)
        for message in tally.notes():
            warn(message)

    return terms()


def read_diagrams(source: str | os.PathLike[str]) -> list[Diagram]:
    """Read the Feynman diagrams in a file or a text. Each insertion of FeynArts is one.

    Args:
        source: A path, or the text itself: our YAML, the output of QGRAF, FeynArts or FORM, or
            Nickel indices.

    >>> read_diagrams("ee12|e22|e|")
    [<Diagram 'ee12|e22|e|', 0--1 0--2 1--2 1--2>]
    """
    found = list(with_insertions(inputs.read_diagrams(as_source(source), warn)))
    file = species_of(found)
    return [Diagram._of(given, file) for given in found]


@overload
def dress(
    propagators: Dressable,
    *,
    integrand: Literal[False] = False,
    basis: Literal["bw", "feynman"] | None = None,
    only: str | Iterable[str] = (),
    off_shell: Names = (),
    incoming: Names = (),
    unstable: Names = (),
    observe: str | int | None = None,
    brackets: int | None = None,
    keep_singular: bool = False,
    instantaneous: bool = False,
) -> dict[str, Fraction]: ...


@overload
def dress(
    propagators: Dressable,
    *,
    integrand: Literal[True],
    basis: Literal["bw", "feynman"] | None = None,
    only: str | Iterable[str] = (),
    off_shell: Names = (),
    incoming: Names = (),
    unstable: Names = (),
    observe: str | int | None = None,
    brackets: int | None = None,
    keep_singular: bool = False,
    instantaneous: bool = False,
) -> list[Term]: ...


def dress(
    propagators: Dressable,
    *,
    integrand: bool = False,
    basis: Literal["bw", "feynman"] | None = None,
    only: str | Iterable[str] = (),
    off_shell: Names = (),
    incoming: Names = (),
    unstable: Names = (),
    observe: str | int | None = None,
    brackets: int | None = None,
    keep_singular: bool = False,
    instantaneous: bool = False,
) -> dict[str, Fraction] | list[Term]:
    """Return ω for each routing of a diagram where it is not 0, as `magnus dress` does (Sec. 4).

    Args:
        propagators: A `Diagram`, a dict with its keys, or just its lines.
        integrand: Return its terms instead, with the diagram's factor, fields and momenta.
        basis: "bw" or "feynman". By default it is "bw", or "feynman" with `incoming`.
        only: The filters that the diagram must pass to have any term.
        off_shell: The fields whose lines cannot go on shell.
        incoming: The legs that come in. Only the terms that survive for real particles are kept.
        unstable: With `incoming`, the fields or legs that can decay.
        observe: A leg. The weights are then those of the observable on it, and not those of χ.
        brackets: With `observe`, keep only the part with so many nested brackets.
        keep_singular: With `incoming`, keep a diagram that has a self-energy on a leg.
        instantaneous: The off-shell lines are instantaneous, so the BW basis may have them in a
            loop.

    >>> dress([(1, 2)])
    {'R': Fraction(-1, 2), 'A': Fraction(-1, 2)}
    >>> dress("1--2 1--2", basis="feynman")
    {'FF': Fraction(1, 1), 'PP': Fraction(-1, 2), 'MM': Fraction(-1, 2)}
    """
    if isinstance(propagators, Mapping):
        given = read_keys(propagators)
        propagators = Diagram._of(given, species_of([given]))
    source = propagators if isinstance(propagators, Diagram) else Diagram(propagators)
    vertices = tuple(vertex._replace(free_fields=()) for vertex in source._diagram.vertices)
    given = source._given._replace(diagram=replace(source._diagram, vertices=vertices))
    filters, maxcut = read_only(only)
    options = term_options(basis, "guo", incoming, unstable, observe, brackets, GIVEN_BASES)
    notify = warn if integrand or incoming else lambda message: None
    stream = terms_of_given(
        [given],
        source._file,
        Choice(filters, names_in(off_shell)),
        Needs(integrand),
        options._replace(maxcut=maxcut, keep_singular=keep_singular, instantaneous=instantaneous),
        notify,
    )
    tally = Tally()
    terms = [term for _, term in stream.one_by_one(tally)]
    for message in tally.notes():
        warn(message)
    if integrand:
        return list(public_terms(stream.contents, 1, iter(terms), source))
    return {term.routing: term.numbers.omega for term in terms}
