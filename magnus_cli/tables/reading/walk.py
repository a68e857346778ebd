"""A walk over a file of Wolfram Language that holds graphs.

Each statement is a graph, a list or table of graphs, or a setting that has no bearing on them.
Anything else is refused, so that nothing is lost without a word.
"""

import re
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.expressions import Parser
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Source, shown
from magnus_cli.support.syntax.statements import Statement, statements
from magnus_cli.support.syntax.tokens import Tokens
from magnus_cli.support.syntax.tree import has_head, is_plain, subexpressions, written
from magnus_cli.support.syntax.wanted import DIAGRAM
from magnus_cli.tables.reading import notebook
from magnus_cli.tables.reading.omegadata import OMEGADATA_SIZE, omegadata
from magnus_cli.tables.reading.wolfram_edges import EDGE_HEADS

# Wolfram commands that define no graph.
_COMMANDS = (
    *("Needs", "Get", "SetOptions", "SetDirectory", "Print", "Clear", "ClearAll", "Remove"),
    *("Begin", "End", "BeginPackage", "EndPackage", "On", "Off", "SetAttributes"),
)
# A label such as d1 or a(1) names a graph or a diagram.
NUMBERED_LABEL = re.compile(r"[^\W\d]\w*(\d|[(\[]\d+[)\]])")

# What a subclass finds besides records.
Other = TypeVar("Other")


class GraphWalk(Generic[Other]):
    """The walk itself. The reader of Feynman diagrams extends it to other programs' files."""

    def __init__(self, source: Source, wolfram: bool, parser: type[Parser] = Parser) -> None:
        self._source = source
        self._tokens = Tokens(source, wolfram)
        self._parser = parser(self._tokens, source, wolfram)
        self._passed_over: Statement | None = None

    def found(self) -> Iterator[tuple[Record | Other, Statement]]:
        """Yield all that the file holds, each with the statement in which it stands."""
        is_empty = True
        for statement in statements(self._parser, self._tokens, not self._source.is_argument):
            for item in self._in_statement(statement):
                self._tokens.check_unconditional(statement.line, self._parser.last_line)
                is_empty = False
                yield item, statement
        if is_empty:
            self._check_empty()

    def _check_empty(self) -> None:
        """Refuse a file in which only an assignment was found, since that was meant as a graph."""
        if self._passed_over and self._passed_over.label:
            raise self._unknown(self._passed_over.label, self._passed_over.line)

    def _in_statement(self, statement: Statement) -> Iterator[Record | Other]:
        """Parse one statement. Tables may be long, so they are taken row by row."""
        parser = self._parser
        if parser.token == "{" and OMEGADATA_SIZE.fullmatch(parser.following):
            yield from omegadata(parser)
        elif parser.token == "{" and parser.following == "<|":
            for _ in parser.items("{"):
                yield from self._in_expression(parser.whole(1), parser.line)
        else:
            has_braces = parser.token == "{"
            yield from self._in_whole_statement(parser.whole(), statement, has_braces)

    def _in_whole_statement(
        self, expression: Any, statement: Statement, has_braces: bool
    ) -> Iterator[Record | Other]:
        """Yield what a statement holds. `{}` is the lone vertex, and `List[]` an empty table."""
        if self._is_setting(expression, statement):
            self._passed_over = statement
        elif has_braces or expression[:2] != ("List", ()):
            is_alone = self._is_one_graph(expression)
            for item in self._in_expression(expression, statement.line):
                if isinstance(item, Record) and is_alone:
                    item = item._replace(fields={"name": statement.label} | item.fields, alone=True)
                yield item

    def _is_one_graph(self, expression: Any) -> bool:
        return notebook.is_one_graph(expression)

    def _is_setting(self, expression: Any, statement: Statement) -> bool:
        """Return whether a statement can be passed over, since it holds no graph."""
        if expression in ("Null", "0") or has_head(expression, *_COMMANDS, "diagrams_"):
            return True
        if not statement.label or not is_plain(expression, calls=1) or has_lines(expression):
            return False
        if self._may_be_wanted(expression, statement.label):
            return False
        if not is_plain(expression, calls=0) or has_head(expression, "List"):
            noun = self._source.wanted.noun
            self._source.note(statement.line, f"{statement.label} holds no {noun}, and was left")
        return True

    def _may_be_wanted(self, expression: Any, label: str) -> bool:
        """Return whether a plain assignment may be meant as a graph, by its label or its lists."""
        return bool(NUMBERED_LABEL.fullmatch(label)) or any(
            has_head(part, "List", "Association", "Rule") for part in subexpressions(expression)
        )

    def _in_expression(self, expression: Any, line: int) -> Iterator[Record | Other]:
        """Yield the graph that an expression is, or those in it if it is a list."""
        line = getattr(expression, "line", 0) or line
        if notebook.is_one_graph(expression):
            yield self._graph(expression, line)
        elif has_head(expression, "List"):
            for item in expression.arguments:
                yield from self._in_expression(item, line)
        else:
            raise self._unknown(written(expression), line)

    def _graph(self, expression: Any, line: int) -> Record:
        """Return the record of one graph. Any error gets its place."""
        try:
            record = notebook.graph_record(expression, line, self._source.wanted is not DIAGRAM)
        except InputError as error:
            raise self._source.error(line, f"{error}; {self._source.wanted.advice}") from None
        if notebook.has_coefficient(expression):
            self._source.note(line, "the coefficients beside the graphs were not read")
        return record

    def _unknown(self, text: str, line: int) -> InputError:
        """Return the error for a text that is not what was wanted."""
        return self._source.error(line, self._source.wanted.instead_of(shown(text)))


def has_lines(expression: Any) -> bool:
    """Return whether there is a `Graph` or an edge in an expression. A rule may be an option."""
    return any(has_head(part, "Graph", *EDGE_HEADS[1:]) for part in subexpressions(expression))
