"""A potential as a physicist types it, in the grammar of `parser.py`."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.feynman_diagrams.couplings import product_of
from magnus_cli.integrands.reading.theory_files.multiplied_out import (
    MAX_TERMS,
    Polynomials,
    Summand,
)
from magnus_cli.integrands.reading.theory_files.parser import FormulaParser, Meaning, WrittenTerm
from magnus_cli.integrands.reading.theory_files.steps import Steps
from magnus_cli.integrands.reading.theory_files.two_readings import (
    Readings,
    as_typed,
    check_dashes,
    one_line,
)
from magnus_cli.integrands.theories.lagrangian import LagrangianStep
from magnus_cli.integrands.theories.theory import MAX_POWER, PotentialTerm
from magnus_cli.support.syntax.source import plain_text, shown
from magnus_cli.support.syntax.yaml_layout import Dashed

NAME = r"[^\W\d_]\w{0,99}"


class _PotentialParser(FormulaParser):
    """The parser for a potential. `two_readings.py` judges its new lines, once all is read."""

    def _check_new_line(self, index_uses: Counter[str]) -> None:
        pass


def read_potential(
    value: Any,
    conjugates: Mapping[str, str],
    couplings: Sequence[str],
    placed: Callable[[PotentialTerm], PotentialTerm],
) -> tuple[list[PotentialTerm], str]:
    """Return the terms of a text or a list of texts, and all of it as one line.

    `placed` checks that a term may stand where it does, and gives it its worldline.
    """
    texts = _texts(value)
    steps = Steps()
    polynomials = Polynomials(steps.steps)
    readings = Readings(conjugates, couplings, polynomials)
    names = {
        name: Meaning(steps.add(LagrangianStep("field", name=name)).step, 0) for name in conjugates
    }
    names |= {
        name: Meaning(steps.add(LagrangianStep("coupling", name=name)).step, 0)
        for name in couplings
    }
    written: list[WrittenTerm] = []
    for text in texts:
        readings.check_marks(text)
        parser = _PotentialParser(text, "potential", steps, names, {})
        parser.expression()
        written += parser.written_terms
    found: dict[object, PotentialTerm] = {}
    for one in written:
        with blamed_on(f"the term {shown(one_line(as_typed(one.factors)))}"):
            summands = polynomials.of(one.value.step)
            readings.check_term(one, written)
            if not summands:
                raise InputError("it has the number 0, or cancels")
            for summand in summands:
                term = placed(_term(summand, couplings))
                if found.setdefault((term.couplings, *sorted(term.fields)), term) is not term:
                    raise InputError("an earlier term has the same couplings and fields")
        if len(found) > MAX_TERMS:
            raise InputError(f"the limit is {MAX_TERMS} terms")
    first, *rest = map(one_line, texts)
    signed = (line if line[:1] in "+-" else f"+ {line}" for line in rest)
    return list(found.values()), " ".join([first, *signed])


def _texts(value: Any) -> list[str]:
    """Return the text of a potential, or the texts of its list."""
    texts = value if type(value) is list else [value]
    if texts and type(texts[0]) is list:
        raise InputError("a list stands in the list; a term with a sign is written - -g phi^3")
    if not texts or not all(isinstance(text, str) and text.strip() for text in texts):
        raise InputError("the potential is a sum of terms, such as lambda/4! phi^4 + g phi^3")
    plain = list(map(plain_text, texts))
    if isinstance(texts[0], Dashed):
        check_dashes(list(map(one_line, plain)))
    return plain


def _term(summand: Summand, couplings: Sequence[str]) -> PotentialTerm:
    """Return a summand as a term of a potential, with its couplings in the theory's order."""
    if not summand.fields:
        raise InputError(f"it has 0 fields, but a term has 1 to {MAX_POWER}")
    for name, power in summand.couplings:
        if power < 0:
            raise InputError(f"it is divided by {name}, but only numbers may divide")
    return PotentialTerm(summand.number, product_of([summand.couplings], couplings), summand.fields)
