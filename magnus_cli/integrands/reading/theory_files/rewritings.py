"""The key `in_formulas` of a theory, such as {kappa^2: 32 pi G}."""

from collections.abc import Collection, Iterator
from fractions import Fraction

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.integrands.reading.theory_files.multiplied_out import Polynomials
from magnus_cli.integrands.reading.theory_files.parser import FormulaParser, Meaning, names_in_text
from magnus_cli.integrands.reading.theory_files.steps import Steps
from magnus_cli.integrands.theories.lagrangian import LagrangianStep
from magnus_cli.integrands.theories.theory import Rewriting
from magnus_cli.support.syntax.source import Source, shown
from magnus_cli.support.syntax.yaml_syntax import Pair, Pairs

_ADVICE = "write a power of a coupling and a product, as in {kappa^2: 32 pi G} or {kappa: 2/M}"


def read_rewritings(source: Source, given: Pair, couplings: Collection[str]) -> Iterator[Rewriting]:
    """Yield what each power of a coupling is shown as: a number times powers of names."""
    if not isinstance(given.value, Pairs):
        raise source.error(given.line, f"in_formulas: {_ADVICE}")
    waiting = set(couplings)
    for key, value, line in given.value:
        place = f"{source.place(line)}: in_formulas"
        factor, replaced = _product(key, place)
        number, names = _product(value, place)
        if factor != 1 or len(replaced) != 1 or replaced[0][1] < 1 or not number or not names:
            raise InputError(f"{place}: cannot read the entry {shown(key)}; {_ADVICE}")
        ((coupling, power),) = replaced
        if coupling not in waiting:
            raise InputError(f"{place}: {coupling} is no coupling, or stands twice")
        waiting.remove(coupling)
        names = tuple(("pi" if name == "π" else name, n) for name, n in names)
        yield Rewriting(coupling, power, number, product_of([names]))


def _product(text: object, place: str) -> tuple[Fraction, Monomial]:
    """Return the number and the powers of a product, in which any name may stand."""
    if not isinstance(text, str):
        raise InputError(f"{place}: {_ADVICE}")
    steps = Steps()
    names = {
        name: Meaning(steps.add(LagrangianStep("coupling", name=name)).step, 0)
        for name in names_in_text(text)
    }
    last = FormulaParser(text, place, steps, names, {}).expression().step
    with blamed_on(f"{place}: {shown(text)}"):
        summands = Polynomials(steps.steps).of(last)
    if len(summands) != 1:
        raise InputError(f"{place}: {shown(text)} is no product; {_ADVICE}")
    return summands[0].number, summands[0].couplings
