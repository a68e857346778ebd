"""The grammar of a Lagrangian and of a potential, by recursive descent. Nothing in it is ever run
as code.

sum      = [signs] product {signs product}
product  = factor {["*" | "/"] factor}
factor   = atom ["^" [signs] atom]
atom     = integer ["!"] | name | name "(" arguments ")" | "(" sum ")"
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from math import factorial
from typing import NamedTuple

from magnus_cli.errors import InputError, counted, did_you_mean
from magnus_cli.integrands.reading.diagram_files.values import ON_THE_LINE, SUPERSCRIPTS
from magnus_cli.integrands.reading.theory_files.steps import Steps, Value
from magnus_cli.integrands.theories.lagrangian import VELOCITY, LagrangianStep
from magnus_cli.support.syntax.source import plain_text, shown
from magnus_cli.support.syntax.yaml_layout import FOLD

MAX_BRACKETS = 200
MAX_FACTORS = 200
MAX_FACTORIAL = 100
BUILT_IN = ("eta", "D", VELOCITY, "d", "exp", "inverse", "sqrtdet")
# A theory may have a name of its own that is one of these, and then that is meant.
FUNCTIONS = ("d", "exp", "sqrt", "inverse", "sqrtdet")

_TOKEN = re.compile(
    rf"(?P<name>(?![{SUPERSCRIPTS}])[^\W\d_](?:(?![{SUPERSCRIPTS}])\w)*)"
    rf"|(?P<number>[0-9]+(?![0-9.]))|(?P<superscript>[{SUPERSCRIPTS}]+)"
    r"|(?P<mark>\*\*|[-+*/^(),!])|(?P<other>[0-9.]+|\S)"
)
_ARGUMENTS = re.compile(r"\(([\w, ]+)\)")
_JOINTS = ("(", "*", "/")


class Meaning(NamedTuple):
    """What a name stands for: the result of a step, which takes so many indices."""

    step: int
    rank: int


class _FormulaToken(NamedTuple):
    """A name, a number, a mark or the end, with the position of its first character."""

    kind: str
    text: str
    start: int


class WrittenFactor(NamedTuple):
    """A factor as it was typed, with its value. `joint` is all between it and the one before."""

    joint: str
    text: str
    value: Value


class WrittenTerm(NamedTuple):
    """A term of the outermost sum, with its value and its factors as they were typed."""

    value: Value
    factors: list[WrittenFactor]


class _PlacedError(InputError):
    """An error whose message has its place already."""


def _tokens(text: str, names: Collection[str] = ()) -> Iterator[_FormulaToken]:
    """Yield the tokens of a text. phi⁴ is phi^4, unless it is one of the names."""
    whole_names = {word.start(): word[0] for word in re.finditer(r"\w+", text) if word[0] in names}
    position = 0
    while found := _TOKEN.search(text, position):
        start, position = found.span()
        if start in whole_names:
            position = start + len(whole_names[start])
            yield _FormulaToken("name", whole_names[start], start)
        elif found["superscript"]:
            yield _FormulaToken("mark", "^", start)
            yield _FormulaToken("number", found[0].translate(ON_THE_LINE), start)
        else:
            yield _FormulaToken(str(found.lastgroup), found[0].replace("**", "^"), start)
    yield _FormulaToken("end", "", len(text))


def _line_starts(text: str) -> dict[int, str]:
    """Return the mark that ends each line, by where the next starts once spaces are single."""
    starts: dict[int, str] = {}
    length = 0
    for line, mark in re.findall(f"([^\n{FOLD}]*)([\n{FOLD}])", text):
        if line.split():
            length += len(" ".join(line.split())) + 1
        if starts.get(length) != "\n":
            starts[length] = mark
    return starts


def names_in_text(text: str) -> list[str]:
    """Return the names in an expression, in their order, but for a call of sqrt."""
    names = (token.text for token in _tokens(plain_text(text)) if token.kind == "name")
    return [name for name in dict.fromkeys(names) if name != "sqrt"]


class FormulaParser:
    """The reader of one expression. `place` says under which key of which file it stands.

    `refused` has the names that are known but may not stand here, each with the reason.
    """

    def __init__(
        self,
        text: str,
        place: str,
        steps: Steps,
        names: Mapping[str, Meaning],
        refused: Mapping[str, str],
    ) -> None:
        self._text = " ".join(plain_text(text).split())
        self._place = place
        self._steps = steps
        self._names = names
        self._refused = refused
        self._tokens = list(_tokens(self._text, names))
        self._position = 0
        self._depth = 0
        self._line_starts = _line_starts(plain_text(text))
        self.written_terms: list[WrittenTerm] = []
        # The names that it has met.
        self.used: set[str] = set()

    def expression(self, free_indices: Iterable[str] = ()) -> Value:
        """Return the value of the whole text, which is expected to have these free indices."""
        self._free_indices = set(free_indices)
        for token in self._tokens:
            if token.kind == "other":
                is_decimal = "." in token.text and len(token.text) > 1
                advice = (
                    "write a fraction" if is_decimal else "brackets are ( ), and indices h(m,n)"
                )
                raise self._error(token, f"cannot read {shown(token.text)}; {advice}")
        value = self._sum()
        if self._next.kind != "end":
            cause = "no bracket is open" if self._next.text == ")" else "it cannot stand here"
            raise self._error(self._next, cause)
        return value

    @property
    def _next(self) -> _FormulaToken:
        """The token that comes next."""
        return self._tokens[self._position]

    def _take(self) -> _FormulaToken:
        """Return the next token, and go on."""
        self._position += 1
        return self._tokens[self._position - 1]

    def _takes(self, mark: str) -> bool:
        """Pass over a mark if it is next, and say whether it was."""
        is_next = self._next.text == mark
        if is_next:
            self._position += 1
        return is_next

    def _expect(self, mark: str, reason: str) -> None:
        """Take this mark, or refuse what stands in its place."""
        if not self._takes(mark):
            raise self._error(self._next, f"expected {mark!r}, {reason}")

    def _place_of(self, token: _FormulaToken) -> str:
        """Return the place of a token, with a few characters from there on."""
        if token.kind == "end":
            return f"{self._place}, at its end"
        rest = self._text[token.start :]
        excerpt = rest if len(rest) <= 24 else rest[:21] + "..."
        return f"{self._place}, at character {token.start + 1}, {excerpt!r}"

    def _error(self, token: _FormulaToken, cause: object) -> InputError:
        """Return an error at a token."""
        return _PlacedError(f"{self._place_of(token)}: {cause}")

    @contextmanager
    def _at(self, token: _FormulaToken) -> Iterator[None]:
        """Give this place to the steps that the block makes, and to its errors."""
        self._steps.place = self._place_of(token)
        try:
            yield
        except _PlacedError:
            raise
        except InputError as error:
            raise self._error(token, error) from None

    def _signs(self) -> int:
        """Pass over any signs, and return their product."""
        sign = 1
        while self._next.text in ("+", "-"):
            token = self._take()
            if self._text.startswith("--", token.start):
                raise self._error(token, "-- may be one long dash or two signs; write - or +")
            sign = -sign if token.text == "-" else sign
        return sign

    def _sum(self) -> Value:
        """Read terms with signs between them, which must have the same free indices."""
        first = self._next
        terms = list[Value]()
        while not terms or self._next.text in ("+", "-"):
            start = self._next
            terms.append(term := self._product())
            if set(term.indices) != set(terms[0].indices):
                these, those = (describe_indices(value.indices) for value in (term, terms[0]))
                raise self._error(start, f"this term has {these}, but the first has {those}")
        with self._at(first):
            return self._steps.total(terms)

    def _product(self) -> Value:
        """Read a term with its sign. Powers are read here too, to keep the recursion shallow."""
        first = self._next
        sign = self._signs()
        factors: list[WrittenFactor] = []
        index_uses = Counter[str]()
        while not factors or self._next.kind in ("name", "number") or self._next.text in _JOINTS:
            after_last_factor = len(self._text[: self._next.start].rstrip())
            joint = self._take().text if factors and self._next.text in ("*", "/") else ""
            if joint:
                sign *= self._signs()
            elif factors:
                self._check_side_by_side()
                self._check_new_line(index_uses)
            start = self._next
            factor = self._atom()
            index_uses.update(factor.indices)
            for index in factor.indices:
                if index_uses[index] > 2:
                    raise self._error(
                        start, f"the index {index} stands three times in this product"
                    )
            with self._at(start):
                factor = self._steps.traced(factor)
            if self._takes("^"):
                exponent_sign = self._signs()
                factor = self._raised(start, factor, exponent_sign, self._atom())
            with self._at(start):
                if joint == "/":
                    factor = self._steps.power(factor, self._steps.number(-1))
                if len(factors) == MAX_FACTORS:
                    raise InputError(f"the limit for a product is {MAX_FACTORS} factors")
            between = self._text[after_last_factor : start.start] if factors else ""
            between += self._line_starts.get(start.start, "")
            text = self._text[start.start : self._next.start].rstrip()
            factors.append(WrittenFactor(between, text, factor))
        with self._at(first):
            values = [factor.value for factor in factors]
            term = self._steps.product(values if sign > 0 else [self._steps.number(-1), *values])
        if not self._depth:
            self.written_terms.append(WrittenTerm(term, factors))
        return term

    def _check_new_line(self, index_uses: Counter[str]) -> None:
        """Refuse a new line that may be a new term.

        An open bracket or index shows that it is not.
        """
        open_indices = {index for index, times in index_uses.items() if times == 1}
        may_be_whole = not self._depth and open_indices == self._free_indices
        if self._next.start in self._line_starts and may_be_whole:
            raise self._error(
                self._next,
                "a new line starts with no sign and no *; begin it with + or - for a new term, "
                "or with * for more factors",
            )

    def _check_side_by_side(self) -> None:
        """Refuse a number without a mark before it, where it may be meant as something else."""
        last = self._tokens[self._position - 1]
        number = self._next
        if number.kind != "number":
            return
        is_exponent = self._tokens[self._position - 2].text == "^"
        if (last.kind == "number" and not is_exponent) or last.text == "!":
            raise self._error(number, "two numbers stand side by side; put * between them")
        is_bare = self._tokens[self._position + 1].text not in ("/", "!")
        meaning = self._names.get(last.text)
        if is_bare and meaning and self._steps.steps[meaning.step].operation == "field":
            raise self._error(number, f"the number may be the power of {last.text}; write ^ or *")

    def _raised(self, start: _FormulaToken, base: Value, sign: int, exponent: Value) -> Value:
        """Return a power. A second ^ is refused, since it has two readings."""
        if self._next.text == "^":
            raise self._error(self._next, "a^b^c has two readings; write (a^b)^c or a^(b^c)")
        with self._at(start):
            if sign < 0:
                exponent = self._steps.product([self._steps.number(-1), exponent])
            return self._steps.power(base, exponent)

    def _atom(self) -> Value:
        """Read a factor without its power. An index that it has twice is still there twice."""
        token = self._take()
        if token.kind == "number":
            return self._number(token)
        if token.text not in ("(", "d", "exp", "sqrt") or token.text in self._names:
            return self._named(token)
        if token.text != "(":
            self._expect("(", f"since {token.text} takes arguments")
        index = self._index() if token.text == "d" else ""
        if index:
            self._expect(",", "as in d(m, phi)")
        self._depth += 1
        if self._depth > MAX_BRACKETS:
            raise self._error(token, f"more than {MAX_BRACKETS} brackets are nested, the limit")
        inner = self._sum()
        self._depth -= 1
        self._expect(")", f"to close the bracket of character {token.start + 1}")
        with self._at(token):
            if token.text == "d":
                return self._derivative(index, inner)
            if token.text == "sqrt":
                return self._steps.power(inner, self._steps.number(Fraction(1, 2)))
            if token.text == "exp" and inner.indices:
                raise InputError(f"exp needs a scalar, but has {describe_indices(inner.indices)}")
            return (
                self._steps.add(LagrangianStep("exp", (inner.step,)))
                if token.text == "exp"
                else inner
            )

    def _derivative(self, index: str, inner: Value) -> Value:
        """Return the derivative of a value, with a new first index."""
        if "velocity" in self._steps.depends_on(inner):
            raise InputError("d acts on bulk fields alone, so u must stand outside it")
        return self._steps.add(LagrangianStep("derivative", (inner.step,)), (index, *inner.indices))

    def _number(self, token: _FormulaToken) -> Value:
        """Read a whole number, or its factorial."""
        with self._at(token):
            if len(token.text) > 100:
                raise InputError("the limit for a number is 100 digits")
            if not self._takes("!"):
                return self._steps.number(int(token.text))
            if int(token.text) > MAX_FACTORIAL:
                raise InputError(f"the limit for a factorial is {MAX_FACTORIAL}!")
            return self._steps.number(factorial(int(token.text)))

    def _index(self) -> str:
        """Read the name of an index."""
        token = self._take()
        if token.kind != "name":
            raise self._error(token, "expected the name of an index")
        return token.text

    def _arguments(self, name: _FormulaToken, count: int, wanted: str) -> list[str]:
        """Read the names in the brackets after a name, of which there must be so many."""
        found: list[str] = []
        if self._takes("("):
            found.append(self._index())
            while self._takes(","):
                found.append(self._index())
            self._expect(")", f"after the indices of {name.text}")
        if len(found) != count:
            raise self._error(name, f"{name.text} takes {wanted}, but has {len(found) or 'none'}")
        return found

    def _meaning(self, token: _FormulaToken, name: str) -> Meaning:
        """Return what a name stands for. One that is unknown, or may not stand here, is refused."""
        if name in self._refused:
            raise self._error(token, self._refused[name])
        if name not in self._names:
            known = [*(other for other in self._names if other not in self._refused), *FUNCTIONS]
            raise self._error(
                token, f"the name {shown(name)} is unknown{did_you_mean(name, known)}"
            )
        self.used.add(name)
        return self._names[name]

    def _named(self, token: _FormulaToken) -> Value:
        """Read a name with its indices."""
        if token.kind != "name":
            raise self._error(token, "expected a number, a name or a bracket")
        if token.text in ("inverse", "sqrtdet") and token.text not in self._names:
            return self._of_matrix(token)
        step, rank = self._meaning(token, token.text)
        if rank:
            wanted = "1 index" if rank == 1 else f"{rank} indices"
            return Value(step, tuple(self._arguments(token, rank, wanted)))
        fields = self._fields_in_call(token)
        if fields:
            raise self._error(
                token,
                f"{token.text} takes no arguments, so this would be a product. Write {token.text} "
                f"alone, or {token.text}*({fields}) if the product is meant",
            )
        if self._looks_like_indices():
            raise self._error(token, f"{token.text} takes no index; `ranks` gives those of a field")
        return Value(step)

    def _fields_in_call(self, name: _FormulaToken) -> str | None:
        """Return what is in a bracket that touches a name, if that is only fields, as in V(phi)."""
        call = _ARGUMENTS.match(self._text, name.start + len(name.text))
        meanings = [self._names.get(word.strip()) for word in call[1].split(",")] if call else []
        are_fields = all(m and self._steps.steps[m.step].operation == "field" for m in meanings)
        return call[1] if call and are_fields else None

    def _looks_like_indices(self) -> bool:
        """Whether a bracket follows that can be no factor, such as (m) or (m,n)."""
        if self._next.text != "(" or (first := self._tokens[self._position + 1]).kind != "name":
            return False
        after = self._tokens[self._position + 2].text
        return after == "," or (after == ")" and first.text not in self._names)

    def _of_matrix(self, token: _FormulaToken) -> Value:
        """Read inverse(g,m,n) or sqrtdet(g)."""
        is_inverse = token.text == "inverse"
        example = "inverse(g,m,n)" if is_inverse else "sqrtdet(g)"
        count = 3 if is_inverse else 1
        name, *indices = self._arguments(token, count, f"{counted(count, 'name')}, as in {example}")
        step, rank = self._meaning(token, name)
        with self._at(token):
            if rank != 2:
                raise InputError(f"{token.text} needs a definition with two indices, unlike {name}")
            return self._steps.add(
                LagrangianStep("inverse" if is_inverse else "sqrtdet", (step,)), indices
            )


def describe_indices(indices: tuple[str, ...]) -> str:
    """Return words such as "the free indices m, n"."""
    if not indices:
        return "no free index"
    return f"the free {'index' if len(indices) == 1 else 'indices'} {', '.join(sorted(indices))}"
