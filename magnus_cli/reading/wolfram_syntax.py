"""Wolfram Language as data. Nothing is evaluated."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.reading import limits
from magnus_cli.reading.source import STRAIGHT_QUOTES, Source, shown

_TOKEN = re.compile(
    r"""[\s\\]*(?:
      (?P<row>(?:\{\s*\{[\d\s,>-]*\}\s*,\s*\{[\d\s,>-]*\}\s*\}|\{[\d\s,>-]*\})
              \s*->\s*-?\d+(?:/\d+)?(?=\s*(?:,|\|>)))
    | (?P<edges>\{\s*\d+\s*<?->[\d\s,<>-]*\})
    | (?P<mark><\||\|>|<->|->|<-|--|\(\*|:=|:>|==|[][{}(),;=+*/^]|-(?!\s*\d))
    | (?P<atom>(?:-\s*)?[\w$`.]+(?:\s*/\s*\d+)?)
    | (?P<string>"[^"\\]*(?:\\.[^"\\]*){0,10000}")
    | (?P<other>.|\Z))""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT_MARK = re.compile(r"\(\*|\*\)|\Z")
_LOOK_AHEAD = 1 << 16
_ARROWS = {"->": "Rule", ":>": "Rule", "<-": "LeftArrow", "<->": "TwoWayRule", "--": "TwoWayRule"}
_OPERATORS = ("+", "-", "*", "/", "^", "==")


class Call(NamedTuple):
    """head[arguments]. A list has the head `List`, and a->b the head `Rule`."""

    head: Any
    arguments: list[Any]
    line: int


class EdgeList(str):
    """A list of edges between numbers, kept as one text: tables hold millions of them."""


class Token(NamedTuple):
    """A `row` is a whole plain row of OmegaData, which spares a dozen tokens."""

    kind: str
    text: str
    line: int


def _tokens(source: Source) -> Iterator[Token]:
    text, line, depth, more = "", 1, 0, True
    while more:
        chunk = next(source.chunks, None)
        more = chunk is not None
        text += (chunk or "").translate(STRAIGHT_QUOTES).replace("\\\n", "")
        position, end = 0, len(text) - _LOOK_AHEAD * more
        while position < end:
            match = (_COMMENT_MARK if depth else _TOKEN).search(text, position)
            assert match  # Both patterns match at the end of the text.
            line += text.count("\n", position, match.end())
            position, kind = match.end(), match.lastgroup or ""
            token = match[kind or 0]
            if token == "(*" or (depth and token):
                depth += 1 if token == "(*" else -1
            elif token:
                yield Token(kind, token, line - token.count("\n"))
        text = text[position:]
    if depth:
        raise source.error(line, "a comment is not closed with *)")
    while True:
        yield Token("end", "", line)


class Parser:
    """Large lists are walked with `items`; `expression` builds a small one whole."""

    def __init__(self, source: Source) -> None:
        self.source, self._tokens, self._parts = source, _tokens(source), 0
        self.token, self.following = next(self._tokens), next(self._tokens)

    def take(self) -> Token:
        taken, self.token, self.following = self.token, self.following, next(self._tokens)
        return taken

    def skip(self, *marks: str) -> bool:
        return self.token.text in marks and bool(self.take())

    def expect(self, mark: str) -> None:
        if not self.skip(mark):
            raise self._unexpected(repr(mark))

    def _unexpected(self, wanted: str) -> InputError:
        found = shown(self.token.text) if self.token.text else "the end of the input"
        return self.source.error(self.token.line, f"expected {wanted}, but found {found}")

    def items(self, opening: str, closing: str) -> Iterator[None]:
        """Stop at each item between two brackets."""
        self.expect(opening)
        while not self.skip(closing):
            yield
            if self.token.text != closing and not self.skip(","):
                raise self._unexpected(f"',' or {closing!r}")

    def expression(self, depth: int = 0) -> Any:
        line, left = self.token.line, self.operand(depth)
        if self.token.text in _OPERATORS:
            left = Call("Arithmetic", [left], line)
            while self.skip(*_OPERATORS):
                left.arguments.append(self.operand(depth + 1))
        if self.token.text in _ARROWS:
            return Call(_ARROWS[self.take().text], [left, self.expression(depth + 1)], line)
        return left

    def operand(self, depth: int = 0) -> Any:
        kind, text, line = self.token
        self._parts = self._parts + 1 if depth else 0
        if depth > limits.MAX_NESTING:
            raise self.source.error(line, f"nested deeper than {limits.MAX_NESTING} levels")
        if self._parts > limits.MAX_PARTS:
            raise self.source.error(line, f"one expression has over {limits.MAX_PARTS:,} parts")
        value: Any
        if kind == "edges":
            return EdgeList(self.take().text)
        if kind in ("atom", "string"):
            value = self.take().text.strip('"')
        elif text in ("{", "<|"):
            head, closing = ("List", "}") if text == "{" else ("Association", "|>")
            value = Call(head, [], line)
            for _ in self.items(text, closing):
                value.arguments.append(item := self.expression(depth + 1))
                if len(value.arguments) > limits.MAX_EDGES and _is_edge(item):
                    raise self.source.error(line, f"the limit is {limits.MAX_EDGES:,} edges")
        elif self.skip("("):
            value = self.expression(depth + 1)
            self.expect(")")
        elif self.skip("-"):
            value = self.operand(depth + 1)
            return "-" + value if isinstance(value, str) else Call("Arithmetic", [value], line)
        else:
            raise self._unexpected("a list, a name or a number")
        while self.token.text == "[":
            depth += 1
            value = Call(value, [self.expression(depth) for _ in self.items("[", "]")], line)
            if depth > limits.MAX_NESTING:
                raise self.source.error(line, f"nested deeper than {limits.MAX_NESTING} levels")
        return value

    def statements(self) -> Iterator[str | None]:
        """Stop at each expression of the file, with the name to which it is assigned."""
        while self.token.kind != "end":
            if self.skip(";"):
                continue
            if self.token.text in ("In", "Out") and self.following.text == "[":
                self.operand()
                self.skip("=", ":=")
            name = None
            if self.following.text in ("=", ":="):
                name = self.take().text
                self.take()
            yield name


def _is_edge(expression: Any) -> bool:
    return has_head(expression, *_ARROWS.values()) and str in map(type, expression.arguments)


def has_head(expression: Any, *heads: str) -> bool:
    return isinstance(expression, Call) and expression.head in heads
