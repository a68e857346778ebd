"""`expand`, `read_diagrams` and `dress`, as functions. What the commands note is a warning here."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Literal, overload

from magnus_cli.api.graph import GivenEdges, given_edges
from magnus_cli.api.term import Diagram, Term, terms_of
from magnus_cli.errors import InputError
from magnus_cli.magnusian.bases import basis_name
from magnus_cli.magnusian.dressing import Caveats, Dressing
from magnus_cli.magnusian.expansion import Expansion, process, read_orders
from magnus_cli.magnusian.filters import read_filters
from magnus_cli.magnusian.given import GIVEN_BASES, prepared, species_of, with_insertions
from magnus_cli.magnusian.theory import Theory, one_field_theory
from magnus_cli.reading import inputs
from magnus_cli.reading.diagrams.checked import diagram_from
from magnus_cli.reading.graphs.records import Record
from magnus_cli.reading.theory import read_theory
from magnus_cli.writing.term_subject import of_diagrams, of_expansion

GivenTheory = str | os.PathLike[str] | Mapping[str, Any]
Names = str | Iterable[str]


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)


def _names(given: Names) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _theory(given: GivenTheory) -> Theory:
    if isinstance(given, Mapping):
        return read_theory(json.dumps(dict(given), default=str))
    if isinstance(given, str) and not any(mark in given for mark in ":./"):
        try:
            return one_field_theory(given)
        except InputError:
            if not os.path.exists(given):
                raise
    return read_theory(os.fspath(given))


def expand(
    potential: GivenTheory | None = None,
    vertices: int | None = None,
    loops: int | None = None,
    *,
    exact: bool = False,
    legs: int | Names | None = None,
    basis: Literal["bw", "color", "feynman"] = "bw",
    convention: Literal["guo", "brandhuber"] = "guo",
    theory: GivenTheory | None = None,
    order: Mapping[str, int] | Names = (),
    only: Names = (),
    off_shell: Names = (),
) -> Iterator[Term]:
    """The terms of χ = Σ ω/σ · ħ^L · I(G) for a theory, as `magnus expand` has them (Secs. 2.2, 4).

    The theory is a potential such as "phi3+phi4", or a file, a text or a dict with `fields`,
    `couplings` and `potential`. Here is the matching of Sec. 3.2, λ − 3μ²/M²:

    >>> model = {"fields": ["phi", "sigma"], "couplings": ["lambda", "mu"],
    ...          "potential": "lambda/4! phi^4 - mu/2 sigma phi^2"}
    >>> terms = expand(model, loops=0, legs=["phi"] * 4, off_shell="sigma")
    >>> [int(term.coefficient) for term in terms]
    [1, -1, -1, -1]
    """
    if (given := theory if potential is None else potential) is None or None not in (
        theory,
        potential,
    ):
        raise InputError("give either a potential or a theory")
    dressing = Dressing(
        basis_name(basis), read_filters(only), _names(off_shell), convention, merged=True
    )
    orders = order if isinstance(order, Mapping) else read_orders(_names(order))
    expansion = Expansion(process(_theory(given), legs, orders), dressing, vertices, loops, exact)
    expansion.check()

    def terms() -> Iterator[Term]:
        subject, caveats = of_expansion(expansion), Caveats(dressing)
        for number, diagram in enumerate(expansion.diagrams(), start=1):
            caveats.add(diagram)
            yield from terms_of(subject, number, diagram)
        for message in caveats.notes(of_momenta=False):
            _warn(message)

    return terms()


def read_diagrams(source: str | os.PathLike[str]) -> list[Diagram]:
    """The Feynman diagrams in a file or a text of any format. Each FeynArts insertion is one.

    >>> read_diagrams("ee12|e22|e|")
    [<Diagram 'ee12|e22|e|', 0--1 0--2 1--2 1--2>]
    """
    found = list(with_insertions(inputs.read_diagrams(os.fspath(source), _warn)))
    file = species_of(found)
    return [Diagram._of(diagram, file) for diagram in found]


@overload
def dress(
    propagators: Diagram | GivenEdges,
    *,
    integrand: Literal[False] = False,
    basis: Literal["bw", "feynman"] = "bw",
    only: Names = (),
    off_shell: Names = (),
) -> dict[str, Fraction]: ...


@overload
def dress(
    propagators: Diagram | GivenEdges,
    *,
    integrand: Literal[True],
    basis: Literal["bw", "feynman"] = "bw",
    only: Names = (),
    off_shell: Names = (),
) -> list[Term]: ...


def dress(
    propagators: Diagram | GivenEdges,
    *,
    integrand: bool = False,
    basis: Literal["bw", "feynman"] = "bw",
    only: Names = (),
    off_shell: Names = (),
) -> dict[str, Fraction] | list[Term]:
    """ω for each routing of a Feynman diagram where it is not 0, as in `magnus dress` (Sec. 4).

    With `integrand`, the result is its terms, with the diagram's factor, fields and momenta.

    >>> dress([(1, 2)])
    {'R': Fraction(-1, 2), 'A': Fraction(-1, 2)}
    >>> dress("1--2 1--2", basis="feynman")
    {'FF': Fraction(1, 1), 'PP': Fraction(-1, 2), 'MM': Fraction(-1, 2)}
    """
    if isinstance(propagators, Diagram):
        given, file = propagators._diagram, propagators._file
    else:
        given, file = (
            diagram_from(Record(0, {"propagators": given_edges(propagators)}), ""),
            frozenset(),
        )
    dressing = Dressing(basis_name(basis, GIVEN_BASES), read_filters(only), _names(off_shell))
    notify = _warn if integrand else lambda message: None
    diagrams = prepared([given], dressing, integrand, notify, file)
    caveats = Caveats(dressing)
    for _, diagram in diagrams:
        caveats.add(diagram)
    for message in caveats.notes(of_momenta=False):
        _warn(message)
    if integrand:
        subject = of_diagrams(diagrams, dressing, integrand)
        return [term for numbered in diagrams for term in terms_of(subject, *numbered)]
    terms = (term for _, diagram in diagrams for term in dressing.terms(diagram))
    return {dressing.letters(codes): weight.omega for codes, weight in terms}
