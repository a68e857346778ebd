"""What in a potential can be read in two ways. It is refused, and both readings are shown."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from magnus_cli.errors import InputError
from magnus_cli.integrands.reading.diagram_files.values import SUPERSCRIPTS
from magnus_cli.integrands.reading.theory_files.multiplied_out import Polynomials
from magnus_cli.integrands.reading.theory_files.parser import WrittenFactor, WrittenTerm
from magnus_cli.support.syntax.source import shown
from magnus_cli.support.syntax.yaml_layout import FOLD

# A name with a dagger, a prime, or a star that can be no product.
_MARKED_AS_CONJUGATE = re.compile(r"(\w+)(?:\^\*|\^?[†'∗]|\*\s*(?=[-+)]|$))")


def one_line(text: str) -> str:
    """Return a text with single spaces in place of all its white space."""
    return " ".join(text.split())


def as_typed(factors: Sequence[WrittenFactor]) -> str:
    """Return some factors as the user typed them."""
    return "".join(factor.joint + factor.text for factor in factors)


def _two_readings(cause: str, first: str, second: str) -> InputError:
    """Return an error that shows both ways to write what may be meant."""
    return InputError(f"{cause}; write {shown(one_line(first))} or {shown(one_line(second))}")


def check_dashes(lines: list[str]) -> None:
    """Refuse a YAML list whose dashes may be minus signs. A term with a sign shows they are not."""
    if not any(line[:1] in "+-" for line in lines):
        raise _two_readings(
            "each dash may be a minus sign, though YAML takes it for that of a list",
            f"potential: -{' - '.join(lines)}",
            f"potential: {' + '.join(lines)}",
        )


def _name(factor: WrittenFactor) -> str:
    """Return the name of which a factor is a power, or nothing for a number or a bracket."""
    found = re.match(r"[^\W\d]\w*", factor.text)
    return found[0].rstrip(SUPERSCRIPTS) if found else ""


class Readings:
    """The checks that need to know a theory's fields and couplings."""

    def __init__(
        self, conjugates: Mapping[str, str], couplings: Sequence[str], polynomials: Polynomials
    ) -> None:
        self._conjugates = conjugates
        self._couplings = couplings
        self._polynomials = polynomials

    def check_marks(self, text: str) -> None:
        """Refuse a mark of conjugation, and a sign that may or may not start a term."""
        for marked in _MARKED_AS_CONJUGATE.finditer(text):
            if self._is_complex(marked[1]):
                hint = f"the conjugate of {marked[1]} is called {self._conjugates[marked[1]]}"
                raise InputError(f"cannot read {shown(marked[0])}; {hint}")
        stray = re.search(r"[*/]\s*[-+]", text)
        if stray:
            raise InputError(f"cannot read {shown(stray[0])}; put the sign before its term")

    def check_term(self, term: WrittenTerm, every: Sequence[WrittenTerm]) -> None:
        """Refuse a term in which a new line may be a plus, or a star may be a conjugate."""
        for position, factor in enumerate(term.factors[1:], start=1):
            before = term.factors[:position]
            after = term.factors[position:]
            left = as_typed(before)
            right = factor.text + as_typed(after[1:])
            if not factor.joint.strip() and self._may_be_two_terms(before, after):
                cause = "a new line starts with no sign and no *"
                raise _two_readings(cause, f"{left} + {right}", f"{left} * {right}")
            if factor.joint.startswith("*") and self._may_be_conjugate(term, position, every):
                starred = before[-1]
                name = _name(starred)
                other = self._conjugates.get(name, f"{name}bar")
                cause = (
                    f"the star after {starred.text} may mean its conjugate, {other}, or a product"
                )
                conjugate = left.removesuffix(starred.text) + starred.text.replace(name, other, 1)
                raise _two_readings(cause, f"{conjugate} {right}", f"{left} * {right}")

    def _is_complex(self, name: str) -> bool:
        """Return whether a name is that of a field with a conjugate of its own."""
        return self._conjugates.get(name, name) != name

    def _fields(self, factors: Sequence[WrittenFactor]) -> list[str]:
        """Return the fields in some factors, each as often as it stands in them."""
        values = (self._polynomials.of(factor.value.step) for factor in factors)
        return [field for value in values for summand in value for field in summand.fields]

    def _may_be_two_terms(
        self, before: Sequence[WrittenFactor], after: Sequence[WrittenFactor]
    ) -> bool:
        """Return whether a new line between two parts of a term may be meant as a plus.

        YAML folds long lines anywhere, so a fold counts only if a term seems to start there.
        """
        earlier_fields = self._fields(before)
        if not (earlier_fields and self._fields(after)):
            return False
        if FOLD not in after[0].joint:
            return "\n" in after[0].joint
        both_have_numbers = not any(all(map(_name, part)) for part in (before, after))
        has_coupling = any(_name(factor) in self._couplings for factor in after)
        repeats_a_field = any(
            _name(factor) in earlier_fields and len(self._fields([factor])) > 1 for factor in after
        )
        return has_coupling or both_have_numbers or repeats_a_field or not _name(after[0])

    def _may_be_conjugate(
        self, term: WrittenTerm, position: int, every: Sequence[WrittenTerm]
    ) -> bool:
        """Return whether the star that touches the factor before this position may conjugate it."""
        starred = term.factors[position - 1]
        name = _name(starred)
        touches_both = term.factors[position].joint == "*"
        fields = self._fields(term.factors)
        if name in self._couplings:  # As in g chi^3 + g* chibar^3.
            also_stands_without_star = any(
                _name(factor) == name and not following.joint.strip()
                for other in every
                for factor, following in pairwise(other.factors)
            )
            is_charged = any(map(self._is_complex, fields))
            return also_stands_without_star and is_charged and not touches_both
        if not self._is_complex(name):
            return False
        if self._conjugates[name] in fields:
            return not touches_both and starred.text == name
        adjoint = sorted(self._conjugates[field] for field in fields)
        has_adjoint = any(sorted(self._fields(other.factors)) == adjoint for other in every)
        pairs = list(pairwise(term.factors))
        multiplies_with_stars = all(following.joint.strip() for _, following in pairs) and any(
            "*" in following.joint and not self._is_complex(_name(factor))
            for factor, following in pairs
        )
        return not (touches_both and (has_adjoint or multiplies_with_stars))
