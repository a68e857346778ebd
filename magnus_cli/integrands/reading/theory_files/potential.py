"""A potential as a physicist types it. What has two readings is refused, and both are shown."""

import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import factorial
from typing import Any, NamedTuple, cast

from magnus_cli.errors import InputError, blamed_on, did_you_mean
from magnus_cli.integrands.feynman_diagrams.couplings import product_of
from magnus_cli.integrands.reading.diagram_files.values import ON_THE_LINE, SUPERSCRIPTS
from magnus_cli.integrands.theories.theory import MAX_POWER, PotentialTerm
from magnus_cli.support.syntax.source import plain_text, shown
from magnus_cli.support.syntax.yaml_layout import FOLD, Dashed

NAME = r"[^\W\d_]\w{0,99}"
_MOST_TERMS = 500
_LARGEST_NUMBER = 10**200
_NUMBER = r"(?P<number>[0-9]{1,100})(?![\d.])(?:\s*(?P<factorial>!))?"
_POWER = r"\s*(?:\^|\*\*)\s*(?P<power>[0-9]{1,3})(?![\d.])"
_FACTOR = re.compile(rf"(?P<joint>\s*[*/]?\s*)(?:{_NUMBER}|(?P<name>{NAME})(?!\w)(?:{_POWER})?)")
# A sign after ^ belongs to a power, which the term then refuses.
_SIGNS = re.compile(r"(?<![\^(])([-+][-+\s]*)")


class _Factor(NamedTuple):
    """A number, or a power of a name. `joint` is all that stands between it and the last one."""

    joint: str
    text: str
    name: str = ""
    power: int = 1
    number: Fraction = Fraction(1)


class _Written(NamedTuple):
    text: str
    sign: int
    factors: list[_Factor]


def read_potential(
    value: Any,
    conjugates: Mapping[str, str],
    couplings: Sequence[str],
    placed: Callable[[PotentialTerm], PotentialTerm],
) -> tuple[list[PotentialTerm], str]:
    """The terms of a text or a list of texts, and all of it as one line. `placed` checks each."""
    texts = value if type(value) is list else [value]
    if texts and type(texts[0]) is list:
        raise InputError("a list stands in the list; a term with a sign is written - -g phi^3")
    if not all(isinstance(text, str) and text.strip() for text in texts) or not texts:
        raise InputError("the potential is a sum of terms, such as lambda/4! phi^4 + g phi^3")
    first, *rest = lines = [_one_line(plain_text(text)) for text in texts]
    if isinstance(texts[0], Dashed):
        _check_dashes(lines)
    reader = _Reader(conjugates, couplings)
    written = [term for text in texts for term in reader.written_terms(plain_text(text))]
    found: dict[object, PotentialTerm] = {}
    for one in written:
        with blamed_on(_the_term(one.text)):
            reader.check_one_reading(one, written)
            term = placed(reader.term(one))
            if found.setdefault((term.couplings, *sorted(term.fields)), term) is not term:
                raise InputError("an earlier term has the same couplings and fields")
    signed = (line if line[:1] in "+-" else f"+ {line}" for line in rest)
    return list(found.values()), " ".join([first, *signed])


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _the_term(text: str) -> str:
    return f"the term {shown(_one_line(text).lstrip('+ '))}"


def _two_readings(cause: str, first: str, second: str) -> InputError:
    return InputError(f"{cause}; write {shown(_one_line(first))} or {shown(_one_line(second))}")


def _check_dashes(lines: list[str]) -> None:
    """Refuse a list whose dashes may be minus signs.

    A term with its own sign shows they are not.
    """
    if any(line[:1] in "+-" for line in lines):
        return
    cause = "each dash may be a minus sign, though YAML takes it for that of a list"
    raise _two_readings(
        cause, f"potential: -{' - '.join(lines)}", f"potential: {' + '.join(lines)}"
    )


class _Reader:
    def __init__(self, conjugates: Mapping[str, str], couplings: Sequence[str]) -> None:
        self._conjugates, self._couplings = conjugates, couplings
        self._names = ChainMap(dict.fromkeys(couplings, ""), cast("dict[str, str]", conjugates))

    def written_terms(self, text: str) -> Iterator[_Written]:
        parts = _SIGNS.split(text.strip())
        parts = ["", *parts] if parts[0] else parts[1:]
        if len(parts) > 2 * _MOST_TERMS:
            raise InputError(f"the limit is {_MOST_TERMS} terms")
        for signs, body in zip(parts[::2], parts[1::2], strict=True):
            with blamed_on(_the_term(signs + body)):
                if "--" in signs:
                    raise _two_readings(
                        "-- may be one long dash or two signs", f"- {body}", f"+ {body}"
                    )
                if not body.strip():
                    raise InputError("nothing follows the sign")
                factors = list(self._factors(body.strip()))
            yield _Written(signs + body, (-1) ** signs.count("-"), factors)

    def _factors(self, body: str) -> Iterator[_Factor]:
        body, position, last = re.sub(NAME, self._with_plain_powers, body), 0, ""
        while position < len(body):
            found = _FACTOR.match(body, position)
            if not found or (found["joint"] and not position):
                hint = ""
                if self._is_complex(last) and re.match(r"\^?[*†'∗]", body[position:]):
                    hint = f"; the conjugate of {last} is called {self._conjugates[last]}"
                raise InputError(
                    f"cannot read {shown(_one_line(body[position:]))}; a term is whole numbers, "
                    f"factorials, and positive powers of names, without brackets or decimals{hint}"
                )
            joint, text = found["joint"], found[0][len(found["joint"]) :]
            if name := found["name"]:
                if name not in self._names:
                    raise InputError(f"{name!r} is not declared{did_you_mean(name, self._names)}")
                if "/" in joint:
                    raise InputError(f"it is divided by {name}, but only numbers may divide")
                yield _Factor(joint, text, name, int(found["power"] or 1))
            elif position and not last and not joint.strip():
                raise InputError("two numbers stand side by side; put * between them")
            else:
                yield _Factor(joint, text, number=_number(found) ** (-1 if "/" in joint else 1))
            position, last = found.end(), name or ""

    def _with_plain_powers(self, word: re.Match[str]) -> str:
        """phi⁴ is phi^4, unless that is a name."""
        if word[0] in self._names:
            return word[0]
        return re.sub(
            f"[{SUPERSCRIPTS}]+", lambda n: f"^{n[0].translate(ON_THE_LINE)} ", word[0]
        ).strip()

    def _is_complex(self, name: str) -> bool:
        return self._conjugates.get(name, name) != name

    def _fields(self, factors: Sequence[_Factor]) -> list[str]:
        return [f.name for f in factors if f.name in self._conjugates for _ in range(f.power)]

    def check_one_reading(self, term: _Written, every: Sequence[_Written]) -> None:
        for position, factor in enumerate(term.factors[1:], start=1):
            before, after = term.factors[:position], term.factors[position:]
            last, left, right = before[-1], _joined(before), factor.text + _joined(after[1:])
            if not factor.joint.strip() and self._may_be_two_terms(before, after):
                cause = "a new line starts with no sign and no *"
                raise _two_readings(cause, f"{left} + {right}", f"{left} * {right}")
            if (
                last.text in self._conjugates
                and not factor.joint.strip()
                and re.match(r"\d+(?![\d!]|\s*/)", right)
            ):
                cause = f"the number after {last.name} may be its power"
                raise _two_readings(cause, f"{left}^{right}", f"{left} * {right}")
            if factor.joint.startswith("*") and self._may_be_conjugate(term, position, every):
                other = self._conjugates.get(last.name, f"{last.name}bar")
                cause = f"the star after {last.text} may mean its conjugate, {other}, or a product"
                conjugate = left.removesuffix(last.text) + last.text.replace(last.name, other, 1)
                raise _two_readings(cause, f"{conjugate} {right}", f"{left} * {right}")

    def _may_be_two_terms(self, before: Sequence[_Factor], after: Sequence[_Factor]) -> bool:
        """YAML folds long lines anywhere, so a fold counts only if a term seems to start there."""
        earlier, later = self._fields(before), self._fields(after)
        if not (earlier and later) or "\n" in after[0].joint:
            return bool(earlier and later)
        has_numbers = [any(not factor.name for factor in part) for part in (before, after)]
        return FOLD in after[0].joint and (
            any(factor.name in self._couplings for factor in after)
            or all(has_numbers)
            or not after[0].name
            or any(factor.power > 1 and factor.name in earlier for factor in after)
        )

    def _may_be_conjugate(self, term: _Written, position: int, every: Sequence[_Written]) -> bool:
        """For a star that touches the factor before it."""
        last, is_tight = term.factors[position - 1], term.factors[position].joint == "*"
        if last.name in self._couplings:  # As in g chi^3 + g* chibar^3.
            has_plain = any(
                a.name == last.name and not b.joint.strip()
                for other in every
                for a, b in zip(other.factors, other.factors[1:], strict=False)
            )
            return (
                has_plain
                and not is_tight
                and any(map(self._is_complex, self._fields(term.factors)))
            )
        if not self._is_complex(last.name):
            return False
        fields = self._fields(term.factors)
        if self._conjugates[last.name] in fields:
            return not is_tight and last.text == last.name
        adjoint = sorted(map(self._conjugates.__getitem__, fields))
        has_adjoint = any(sorted(self._fields(other.factors)) == adjoint for other in every)
        pairs = list(zip(term.factors, term.factors[1:], strict=False))
        is_all_stars = all(after.joint.strip() for _, after in pairs) and any(
            "*" in after.joint and not self._is_complex(factor.name) for factor, after in pairs
        )
        return not (is_tight and (has_adjoint or is_all_stars))

    def term(self, written: _Written) -> PotentialTerm:
        coefficient, fields = Fraction(written.sign), self._fields(written.factors)
        for factor in written.factors:
            coefficient *= factor.number
            if max(abs(coefficient.numerator), coefficient.denominator) > _LARGEST_NUMBER:
                raise InputError("the limit for the product of its numbers is 200 digits")
        if not 1 <= len(fields) <= MAX_POWER:
            raise InputError(f"it has {len(fields)} fields, but a term has 1 to {MAX_POWER}")
        powers = tuple((f.name, f.power) for f in written.factors if f.name in self._couplings)
        return PotentialTerm(coefficient, product_of([powers], self._couplings), tuple(fields))


def _joined(factors: Sequence[_Factor]) -> str:
    return "".join(factor.joint + factor.text for factor in factors)


def _number(factor: re.Match[str]) -> Fraction:
    number = int(factor["number"])
    if factor["factorial"]:
        if number > 100:
            raise InputError("the limit for a factorial is 100!")
        return Fraction(factorial(number))
    if not number:
        raise InputError("it has the number 0")
    return Fraction(number)
