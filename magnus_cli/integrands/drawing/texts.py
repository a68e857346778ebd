"""The texts in the picture of a Feynman diagram, as one would write them by hand."""

import re
from fractions import Fraction

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, Line
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.support.reports.latex import AS_SUPERSCRIPT, BAR, GREEK, SUBSCRIPTS

_LONGEST_NAME = 24
_LOWERED = str.maketrans("0123456789", SUBSCRIPTS)


def pretty(name: str) -> str:
    """Return a name with Greek letters and subscripts, and never so long as to fill the sheet.

    >>> pretty("lambda4"), pretty("k1-p2")
    ('λ₄', 'k₁−p₂')
    """

    def symbol(parts: re.Match[str]) -> str:
        stem = GREEK.get(parts[1], parts[1])
        if len(stem) > 1:
            return parts[0]
        return stem + (BAR if parts[2] else "") + parts[3].translate(_LOWERED)

    name = re.sub(r"\b([a-z]+?)(bar)?([0-9]*)\b", symbol, name).replace("-", "−")
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."


def _power(base: str, exponent: int) -> str:
    """Return a power with a superscript, and nothing for the power 0."""
    return {0: "", 1: base}.get(exponent, base + str(exponent).translate(AS_SUPERSCRIPT))


def coefficient_text(
    number: Fraction, couplings: Monomial, has_i: bool = False, hbar: int = 0
) -> str:
    """Return a coefficient with i and ħ above the bar of its fraction, and then the couplings.

    >>> coefficient_text(Fraction(1, 2), (("lambda4", 2),), has_i=True, hbar=1)
    'iħ/2 · λ₄²'
    >>> coefficient_text(Fraction(-1), (("g", 1), ("m1", 2)))
    '−g m₁²'
    """
    # A coupling that is called i must not read as the imaginary unit.
    names = [("couplingI" if name == "i" else name, power) for name, power in couplings if power]
    product = " ".join(_power(pretty(name), power) for name, power in names)
    above = ("i" if has_i else "") + _power("ħ", hbar)
    if abs(number.numerator) != 1 or not above:
        above = f"{abs(number.numerator)}{above}"
    if number.denominator > 1:
        parts = [f"{above}/{number.denominator}", product]
        between = " · "
    else:
        parts = ["" if above == "1" and product else above, product]
        between = " "
    return ("−" if number < 0 else "") + between.join(filter(None, parts))


def particle_text(field: str, momentum: Momentum | None) -> str:
    """Return a field with its momentum in brackets, or the one of the two that is given."""
    texts = [pretty(field.replace("*", ""))] if field else []
    if momentum is not None:
        flow = pretty(str(momentum).replace("*", ""))
        texts.append(f"({flow})" if field else flow)
    return "".join(texts)


def line_texts(diagram: Diagram, line: Line, labels: frozenset[str]) -> tuple[str, str]:
    """Return the particle and the momentum that travel along a line, and those against it."""
    forwards = backwards = ""
    if "fields" in labels and diagram.has("species") and diagram.naming != "none":
        # What travels along the line is what flows into its second vertex.
        backwards = line.fields[0]
        forwards = line.fields[1] or line.fields[0]
    if "momenta" in labels and diagram.has("momenta"):
        return particle_text(forwards, line.momentum), particle_text(backwards, -line.momentum)
    return particle_text(forwards, None), particle_text(backwards, None)
