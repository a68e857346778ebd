"""FORM and Wolfram Language, parsed as data into one kind of tree. Nothing is evaluated."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, repeat

from magnus_cli.errors import InputError
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.source import CutOff, NotUnderstood, Source, plain_text, shown
from magnus_cli.support.syntax.tokens import (
    ATOM,
    PLAIN_CALL,
    SMALLEST_TOKENS,
    UNINDENTED,
    Fold,
)
from magnus_cli.support.syntax.tree import STRING, Call, Expression, has_head, is_integer

ARROWS = {"->": "Rule", ":>": "Rule", "<-": "LeftArrow", "<->": "TwoWayRule", "--": "TwoWayRule"}
_CLOSING = {"{": "}", "[": "]", "(": ")", "<|": "|>"}
_IS_ATOM = re.compile(ATOM).fullmatch
_PLAIN_CALL = re.compile(PLAIN_CALL)
AMPLITUDES = "FeynAmpList"
_AMPLITUDES = re.compile(r"([\w$]+`)*(FA)?FeynAmp(List)?(\[|$)")
# Maple may end a statement with a colon, and Reduce with a dollar sign.
ENDS = (";", ":", "$")
ASSIGNS = ("=", ":=")


class Parser:
    """A parser by recursive descent.

    `expression` builds a tree whole; a long list is walked with `items` instead.
    """

    def __init__(
        self, tokens: Iterable[tuple[str, int, Fold | None]], source: Source | None, wolfram: bool
    ) -> None:
        self._next = iter(tokens).__next__
        self._source = source
        self.wolfram = wolfram
        self._parts = self.last_line = 0
        self.token, self.line, self.fold = self._next()
        self._ahead = self._next()
        # The fold in which each line starts a term, which gives its diagram a name.
        self.folds: dict[int, Fold] = {}

    @property
    def following(self) -> str:
        """The token after the present one."""
        return self._ahead[0]

    def take(self) -> str:
        """Return the present token, and go on to the next."""
        taken = self.token
        self.last_line = self.line
        if self.fold:
            self.folds[self.line] = self.fold
        self.token, self.line, self.fold = self._ahead
        self._ahead = self._next()
        return taken

    def skip(self, *marks: str) -> bool:
        """Take the present token if it is one of these marks, and return whether it was."""
        return self.token in marks and bool(self.take())

    def expect(self, mark: str) -> None:
        """Take this mark, or refuse what stands in its place."""
        if not self.skip(mark):
            raise self.unexpected(repr(mark))

    def error(self, line: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        """Return an error with its place, and with the name of the fold if there is one."""
        if self.fold:
            cause = f"diagram {shown(self.fold.name)}: {cause}"
        return self._source.error(line, kind(cause)) if self._source else InputError(cause)

    def unexpected(self, wanted: str) -> InputError:
        """Return the error for having found the present token, where something else was wanted."""
        if not self.token:
            return self.error(
                self.line, f"expected {wanted}, but found the end of the input", CutOff
            )
        found = shown(self.token.lstrip(UNINDENTED))
        return self.error(self.line, f"expected {wanted}, but found {found}", NotUnderstood)

    def items(self, opening: str, owner: str = "") -> Iterator[None]:
        """Stop at each item between two brackets."""
        self.expect(opening)
        closing = _CLOSING[opening]
        while self.token != closing:
            yield
            if self.token == ",":
                self.take()
            elif self.token == ";" and owner:
                raise self.error(self.line, f"the bracket of {owner} is not closed")
            elif self.token != closing:
                raise self.unexpected(f"',' or {closing!r}")
        self.take()

    def whole(self, depth: int = 0) -> Expression:
        """Parse one expression, whose size is limited."""
        self._parts = 0
        return self.expression(depth)

    def item(self, depth: int) -> Expression:
        """Parse one of the expressions between two brackets."""
        return self.expression(depth)

    def expression(self, depth: int) -> Expression:
        """Parse a sum, and any equation or arrow that follows it."""
        line = self.line
        left = self._sum(depth)
        if self.token == "==":
            self.take()
            left = Call("Equal", (left, self._sum(depth + 1)), line)
        if self.token == "=" and depth and self.wolfram:  # A name given in passing.
            self.take()
            return self.expression(depth + 1)
        if self.token in ARROWS:
            return Call(ARROWS[self.take()], (left, self.expression(depth + 1)), line)
        return left

    def _sum(self, depth: int) -> Expression:
        """Parse products with signs between them."""
        line = self.line
        first = self._product(depth)
        if self.token not in ("+", "-"):
            return first
        terms = [first]
        while self.token in ("+", "-"):
            terms.append(self._product(depth))
        return Call("Plus", tuple(terms), line)

    def _product(self, depth: int) -> Expression:
        """Parse factors with *, / or nothing between them, after any signs."""
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.take() == "-"
        line = self.line
        factors = [self._power(depth)]
        if negative:
            factors[:1] = _negated(factors[0])
        starred = False
        while True:
            token = self.token
            if token in (",", ")", "]", "}", "", *ENDS):
                break
            if token in ("*", "/", "**"):
                starred = starred or _is_named_call(factors[-1])
                self.take()
                factor = self._signed(depth)
                factors.append(factor if token != "/" else Call("Power", (factor, "-1")))
            elif token[0] == UNINDENTED:
                factors += _unindented(self.take()[1:])
            elif self._multiplies_unsaid(depth, starred):
                factors.append(self._power(depth))
            else:
                break
        if len(factors) == 1 and (depth or not self.fold):
            return factors[0]
        return Call("Times", tuple(factors), line)

    def _multiplies_unsaid(self, depth: int, starred: bool) -> bool:
        """Return whether the next token is a factor without a mark.

        Outside brackets, a new line starts a new statement.
        """
        if not (self.token[0].isalnum() or self.token[0] in "($"):
            return False
        if depth or self.line == self.last_line:
            return self.following not in ASSIGNS
        is_call = self.following == "(" or self.token[-1] == ")"
        return is_call and not (self.wolfram or starred or self.following in ASSIGNS)

    def _signed(self, depth: int) -> Expression:
        """Parse a power with any signs before it."""
        if self.token in ("+", "-"):
            negative = self.take() == "-"
            value = self._signed(self._deeper(depth))
            factors = _negated(value) if negative else [value]
            return factors[0] if len(factors) == 1 else Call("Times", tuple(factors))
        return self._power(depth)

    def _power(self, depth: int) -> Expression:
        """Parse an operand with any exponent."""
        base = self.operand(depth)
        if self.token == "^" or (self.token == "**" and not self.wolfram):
            self.take()
            return Call("Power", (base, self._signed(depth + 1)))
        return base

    def _deeper(self, depth: int) -> int:
        """Return the next depth of nesting, unless that is past the limit."""
        if depth > limits.MAX_NESTING:
            raise self.error(self.line, f"nested deeper than {limits.MAX_NESTING} levels")
        return depth + 1

    def operand(self, depth: int) -> Expression:
        """Parse a bracket, a string, or an atom with any arguments."""
        token = self.token
        line = self.line
        inner = self._deeper(depth)
        self._parts += 1
        if self._parts > limits.MAX_PARTS:
            raise self.error(line, f"one expression has over {limits.MAX_PARTS:,} parts")
        if token in _CLOSING:
            parts = self._arguments(inner)
            if token == "(" and len(parts) == 1:
                return parts[0]
            return Call("Association" if token == "<|" else "List", parts, line)
        if token[:1] == '"':
            return Call(STRING, (_ESCAPE.sub(_escaped_character, self.take()[1:]),))
        if self.wolfram and _AMPLITUDES.match(token):
            return self._past_amplitudes()
        try:
            value = _value_of_token(token)
        except InputError as error:
            raise self.error(line, f"in {shown(token)}: {error}") from None
        if value is None:
            raise self.unexpected("a list, a name or a number")
        self.take()
        if token[0] == "{" and isinstance(value, Call):
            return Call("List", value.arguments, line)
        while self.token == "[" or (self.token == "(" and self._takes_round_brackets(value)):
            arguments = self._arguments(inner, value if isinstance(value, str) else "")
            value = Call(value, arguments, line)
            inner = self._deeper(inner)
        return value

    def _past_amplitudes(self) -> Expression:
        """Skip FeynArts' amplitudes.

        They may hold any of Wolfram Language, so only their brackets are counted.
        """
        if self._source:
            self._source.note(self.line, "the amplitudes were not read")
        depth = 0
        while self.take() and (depth or self.token == "["):
            depth += (self.token == "[") - (self.token == "]")
            if not self.token:
                raise self.unexpected("']'")
        return Call(AMPLITUDES, ())

    def _takes_round_brackets(self, value: Expression) -> bool:
        """Return whether a round bracket after this value holds arguments, and is no factor."""
        return not self.wolfram and type(value) is str and not value[0].isdigit()

    def _arguments(self, depth: int, owner: str = "") -> tuple[Expression, ...]:
        """Parse all items between two brackets."""
        line = self.line
        parts = list[Expression]()
        for _ in self.items(self.token, owner):
            part = self.item(depth)
            parts += part.arguments if has_head(part, "Sequence") else [part]
            if len(parts) > limits.MAX_EDGES and _is_plain_edge(part):
                raise self.error(line, f"the limit is {limits.MAX_EDGES:,} edges")
        return tuple(parts)


def _negated(value: Expression) -> list[Expression]:
    """Return the factors of minus a value."""
    if isinstance(value, str) and is_integer(value) and value[0] != "-":
        return ["-" + value]
    return ["-1", value]


def _is_named_call(expression: Expression) -> bool:
    """Return whether an expression is a call of a function, and not arithmetic."""
    return type(expression) is Call and expression.head not in ("Plus", "Times", "Power")


def _is_plain_edge(expression: Expression) -> bool:
    """Return whether an expression is an arrow between two atoms."""
    return has_head(expression, *ARROWS.values()) and all(
        type(end) is str for end in expression.arguments
    )


def _unindented(text: str) -> list[Expression]:
    """Return the factor on a line that FORM takes for a comment, if it can be one."""
    try:
        return [Call(UNINDENTED, (parse(text),))]
    except InputError:
        return []  # It can only be a comment.


@lru_cache(maxsize=1 << 16)
def _value_of_token(token: str) -> Expression | None:
    """Return the value of an atom, or of one of the repeated pieces that are a single token."""
    if _IS_ATOM(token):
        return token
    if len(token) > 1 and token[0] == "{":
        return Call("List", tuple(map(parse, token[1:-1].split(","))))
    if len(token) < 2 or token[-1] not in ")]":
        return None
    if _PLAIN_CALL.fullmatch(token):
        return parse(token)
    name, _, arguments = token.partition("(" if token[-1] == ")" else "[")
    return Call(name, tuple(map(parse, _PLAIN_CALL.findall(arguments))))


@lru_cache(maxsize=1 << 16)
def parse(text: str) -> Expression:
    """Parse one expression without comments or strings, such as a momentum in a YAML file.

    >>> parse("-k1").arguments
    ('-1', 'k1')
    """
    tokens = chain(SMALLEST_TOKENS.findall(plain_text(text)), repeat(""))
    parser = Parser(((token, 0, None) for token in tokens), None, wolfram=False)
    expression = parser.whole(1)
    if parser.token:
        raise parser.unexpected("the end")
    return expression


# An escape in a string. Surrogates, which are no characters, stay as they are written.
_ESCAPE = re.compile(r'\\(?:(["\\])|:(?![dD][89a-fA-F])([0-9a-fA-F]{4})|\|(0[1-9a-f][0-9a-f]{4}))')


def _escaped_character(escape: re.Match[str]) -> str:
    """Return the character that an escape stands for."""
    return escape[1] or chr(int(escape[2] or escape[3], 16))
