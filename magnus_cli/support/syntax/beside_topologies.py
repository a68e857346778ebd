"""A parser for FeynArts' files, in which any Wolfram code may stand beside the topologies."""

import re
from collections.abc import Callable

from magnus_cli.support.syntax.expressions import ASSIGNS, Parser
from magnus_cli.support.syntax.source import CutOff, NotUnderstood
from magnus_cli.support.syntax.tree import Call, Expression

# The head of what was passed over. No name can be mistaken for it.
SKIPPED = "(skipped)"
PART_OF_A_DIAGRAM = re.compile(r"Topology|node_|(?i:vx|vrtx|vtx|vertex)\b")
_OPENING = ("(", "[", "{", "<|")
_CLOSING = (")", "]", "}", "|>")


class BesideTopologies(Parser):
    """A parser that skips, by its brackets, an item or an assigned value that it cannot parse.

    That is done only outside every call, and only if it holds no part of a diagram.
    """

    _open: tuple[str, ...] = ()
    _diagram_tokens = 0
    _last = ""

    def take(self) -> str:
        self._last = token = super().take()
        if token in _OPENING:
            self._open += (token,)
        elif token in _CLOSING:
            self._open = self._open[:-1]
        elif PART_OF_A_DIAGRAM.search(token) and token[0] != '"':
            self._diagram_tokens += 1
        return token

    def item(self, depth: int) -> Expression:
        if "[" in self._open:
            return self.expression(depth)
        return self._or_skipped(lambda: self.expression(depth))

    def whole(self, depth: int = 0) -> Expression:
        parse = super().whole
        if self._open or self._last in ASSIGNS:
            return self._or_skipped(lambda: parse(depth))
        return parse(depth)

    def _or_skipped(self, parse: Callable[[], Expression]) -> Expression:
        """Return what `parse` gives or, if that fails outside any diagram, a mark for what was
        skipped.
        """
        line = self.line
        level = len(self._open)
        diagram_tokens = self._diagram_tokens
        try:
            expression = parse()
            if self._is_at_end(level) or self._diagram_tokens > diagram_tokens:
                return expression
            fault = self.unexpected("the end of the expression")
        except CutOff:
            raise
        except NotUnderstood as error:
            fault = error
        self._pass_over(level, line)
        if self._diagram_tokens > diagram_tokens or len(self._open) != level:
            raise fault
        return Call(SKIPPED, (), line)

    def _pass_over(self, level: int, line: int) -> None:
        """Take tokens up to the end of the item that began at this level of brackets."""
        if not level and self.last_line < line:  # Not even its first token was understood.
            self.take()
        while self.token and not self._is_at_end(level):
            self.take()

    def _is_at_end(self, level: int) -> bool:
        """Return whether the item at this level of brackets, or the statement, has ended."""
        if len(self._open) > level:
            return False
        if level:
            return self.token in (",", *_CLOSING)
        return self.token in (";", "") or self.line > self.last_line
