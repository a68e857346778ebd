"""One walk over a FORM or Wolfram file, whatever it holds: graphs, topologies or products.

Each statement is one of those, or a setting that has no bearing on them. Anything else is refused.
"""

import re
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.integrands.reading.diagram_files import form5
from magnus_cli.integrands.reading.diagram_files.feynarts import is_topology, topology_record
from magnus_cli.integrands.reading.diagram_files.form_log import repeated_statements
from magnus_cli.integrands.reading.diagram_files.products import (
    Product,
    holds_fields,
    is_plain,
    products,
)
from magnus_cli.integrands.reading.diagram_files.qgraf import Style, Unwired
from magnus_cli.support.syntax.beside_topologies import PART_OF_A_DIAGRAM, SKIPPED, BesideTopologies
from magnus_cli.support.syntax.expressions import AMPLITUDES, Parser
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import DIAGRAM, USE_OUR_STYLE, Source, is_qgraf_run, shown
from magnus_cli.support.syntax.statements import Statement, statements
from magnus_cli.support.syntax.tokens import UNINDENTED, Fold, Tokens
from magnus_cli.support.syntax.tree import (
    Call,
    has_head,
    is_curried,
    subexpressions,
    written,
)
from magnus_cli.tables.reading import notebook
from magnus_cli.tables.reading.omegadata import OMEGADATA_SIZE, omegadata
from magnus_cli.tables.reading.wolfram_edges import EDGE_HEADS

# Wolfram commands that define no graph.
_COMMANDS = (
    *("Needs", "Get", "SetOptions", "SetDirectory", "Print", "Clear", "ClearAll", "Remove"),
    *("Begin", "End", "BeginPackage", "EndPackage", "On", "Off", "SetAttributes"),
)
# A label such as d1 or a(1) names a diagram.
_NUMBERED = re.compile(r"[^\W\d]\w*(\d|[(\[]\d+[)\]])")


def read_expressions(source: Source, wolfram: bool) -> Iterator[Record]:
    return _Walk(source, wolfram).records()


class _Walk:
    def __init__(self, source: Source, wolfram: bool) -> None:
        self._source, self._tokens = source, Tokens(source, wolfram)
        self._has_topology_list = wolfram and "TopologyList[" in source.head
        parser = BesideTopologies if self._has_topology_list else Parser
        self._parser = parser(self._tokens, source, wolfram)
        self._from_qgraf = is_qgraf_run(source.head)
        self._from_feynarts = bool(re.search(r"\b(Topology|FeynAmp)(List)?\[", source.head))
        self._topologies, self._has_zero, self._has_amplitudes = 0, False, False
        self._passed_over: Statement | None = None
        self._first_label: dict[Fold, Statement] = {}

    def records(self) -> Iterator[Record]:
        # Which calls are vertices shows only in all products together, so those must wait.
        waiting: list[Record | tuple[Product, Statement]] = []
        found = False
        for statement in statements(self._parser, self._tokens, not self._source.is_argument):
            for item in self._statement(statement):
                self._tokens.check_unconditional(statement.line, self._parser.last_line)
                found = True
                if isinstance(item, Product):
                    waiting.append((item, statement))
                elif waiting:
                    waiting.append(item)
                else:
                    yield item
        if not found:
            self._check_empty()
        pairs = [item for item in waiting if not isinstance(item, Record)]
        if repeated := repeated_statements(pairs, self._tokens, self._source):
            waiting = [i for i in waiting if isinstance(i, Record) or i[1] not in repeated]
        style = Style(call for product, _ in pairs for call in product.calls)
        for count, held in enumerate(waiting, start=1):
            yield held if isinstance(held, Record) else self._product_record(style, *held, count)

    def _check_empty(self) -> None:
        """A sum that is 0 has no diagram, nor has a run of QGRAF with only comments and lists."""
        wants_diagrams, setting = self._source.wanted is DIAGRAM, self._passed_over
        if self._has_amplitudes:
            cause = "it holds FeynArts' amplitudes alone; save the result of InsertFields too"
            raise self._source.error(None, cause)
        if self._from_qgraf and (line := self._tokens.skipped_line):
            raise self._source.error(line, USE_OUR_STYLE)
        if setting and setting.label and not (self._has_zero and wants_diagrams):
            raise self._unknown(setting.label, setting.line)
        self._source.may_be_empty = self._has_zero or self._from_qgraf

    def _statement(self, statement: Statement) -> Iterator[Record | Product]:
        parser, line = self._parser, statement.line
        # {} is the lone vertex, unless a generator wrote it for want of diagrams.
        is_vertex = parser.token == "{" and not (self._from_qgraf or self._from_feynarts)
        if parser.token == "{" and OMEGADATA_SIZE.fullmatch(parser.following):
            yield from omegadata(parser)
        elif parser.token == "{" and parser.following == "<|":  # A table, which may be long.
            for _ in parser.items("{"):
                yield from self._walk(parser.whole(1), parser.line)
        elif _are_amplitudes(expression := parser.whole()):
            self._has_amplitudes = True
        elif self._is_setting(expression, statement):
            self._passed_over = statement
            self._has_zero |= expression == "0" and bool(statement.label)
        elif expression[:2] == ("List", ("NULL",)):  # Maple's empty list.
            self._has_zero = True
        elif is_vertex or expression[:2] != ("List", ()):
            is_whole = notebook.is_one_graph(expression) and not _holds_diagrams(expression)
            for item in self._walk(expression, line):
                if isinstance(item, Record) and is_whole:
                    item = item._replace(fields={"name": statement.label} | item.fields, alone=True)
                yield item

    def _is_setting(self, expression: Any, statement: Statement) -> bool:
        if expression in ("Null", "0") or has_head(expression, *_COMMANDS, "diagrams_"):
            return not _holds_diagrams(expression)
        if not statement.label or not is_plain(expression, calls=1) or _holds_diagrams(expression):
            return False
        if _NUMBERED.fullmatch(statement.label) and not self._from_feynarts:
            return False
        # Beside a generator's diagrams, lists and rules are options. Elsewhere they are graphs.
        may_be_graph = any(
            has_head(part, "List", "Association", "Rule") for part in subexpressions(expression)
        )
        if _has_lines(expression) or (
            may_be_graph and not (self._from_feynarts or self._from_qgraf)
        ):
            return False
        if not is_plain(expression, calls=0) or has_head(expression, "List"):
            self._source.note(statement.line, f"{statement.label} holds no diagram, and was left")
        return True

    def _walk(self, expression: Any, line: int) -> Iterator[Record | Product]:
        line = getattr(expression, "line", 0) or line
        if is_curried(expression, "TopologyList"):
            self._has_zero |= not expression.arguments
            for item in expression.arguments:
                yield self._topology(item, getattr(item, "line", 0) or line)
        elif is_topology(expression):
            yield self._topology(expression, line)
        elif _holds_topologies(expression) and has_head(expression, "List", "Association", "Rule"):
            for item in expression.arguments:
                if _holds_topologies(item) or _has_lines(item) or not _is_label(item):
                    yield from self._walk(item, line)
        elif self._has_topology_list and not _may_be_a_diagram(expression):
            self._source.note(line, "what stands beside the topologies was not read")
        elif _holds_products(expression):
            try:
                yield from products(expression, line)
            except InputError as error:
                raise self._source.error(line, error) from None
        elif self._from_qgraf:
            raise self._unknown(written(expression), line)
        elif notebook.is_one_graph(expression):
            yield self._graph(expression, line)
        elif has_head(expression, "List"):
            for item in expression.arguments:
                yield from self._walk(item, line)
        elif self._source.wanted is DIAGRAM and not self._from_feynarts:
            yield Product(line, others=(expression,))
        else:
            raise self._unknown(written(expression), line)

    def _unknown(self, text: str, line: int) -> InputError:
        if self._from_qgraf:
            return self._source.error(line, f"found no vertex in {shown(text)}: {USE_OUR_STYLE}")
        return self._source.error(line, self._source.wanted.instead_of(shown(text)))

    def _topology(self, expression: Any, line: int) -> Record:
        self._topologies += 1
        try:
            return topology_record(expression, line)
        except InputError as error:
            raise self._source.error(line, f"topology {self._topologies}: {error}") from None

    def _graph(self, expression: Any, line: int) -> Record:
        try:
            record = notebook.graph_record(expression, line)
        except InputError as error:
            advice = f"; {DIAGRAM.advice}" if self._source.wanted is DIAGRAM else ""
            raise self._source.error(line, f"{error}{advice}") from None
        if notebook.has_coefficient(expression):
            self._source.note(line, "the coefficients beside the graphs were not read")
        return record

    def _product_record(
        self, style: Style, product: Product, statement: Statement, count: int
    ) -> Record:
        name, line = self._name(product, statement)
        try:
            try:
                record = _wired(style, product)
            except InputError:
                if not product.unindented:
                    raise
                product, record = self._with_unindented(product)
        except InputError as error:
            if not product.calls and not name and count == 1:
                raise self._unknown(written(Call("Plus", product.others))[1:-1], line) from None
            # If not even the first is a diagram, the style is the likely cause.
            advice = f"; perhaps {USE_OUR_STYLE}" * (count == 1 and type(error) is Unwired)
            cause = f"diagram {shown(name) if name else count}: {error}{advice}"
            raise self._source.error(line, cause) from None
        others = product.others
        # FORM leaves out a factor of 1, whereas a QGRAF style may leave out any.
        if others or product.calls[0].name == "node_":
            record.fields["factor"] = Call("Times", others or ("1",))
        if product.is_wrapped:
            cause = "what stands beside the product may be a factor; multiply it in, or delete it"
            record.fields["no_integrand"] = cause
        record.fields["name"] = name
        return record._replace(line=line)

    def _with_unindented(self, product: Product) -> tuple[Product, Record]:
        """FORM takes a line that starts with * for a comment, but then this is no diagram."""
        whole, *_ = products(Call("Times", product.unindented), product.line)
        record = _wired(Style(whole.calls), whole)
        self._source.note(
            product.line, "lines that start with * were read as factors that lost their indentation"
        )
        return whole, record

    def _name(self, product: Product, statement: Statement) -> tuple[str, int]:
        """That of its fold, unless the fold has had a diagram with a label of its own."""
        fold = self._parser.folds.get(product.line or statement.line)
        if fold and self._first_label.setdefault(fold, statement) is statement:
            return fold.name, fold.line
        if _NUMBERED.fullmatch(statement.label):
            return statement.label, statement.line
        return fold.name if fold else "", product.line


def _wired(style: Style, product: Product) -> Record:
    if any(call.name == "node_" for call in product.calls):
        return form5.form5_record(product)
    return style.record(product)


def _are_amplitudes(expression: Any) -> bool:
    if has_head(expression, "List") and expression.arguments:
        return all(map(_are_amplitudes, expression.arguments))
    return has_head(expression, AMPLITUDES)


def _is_label(expression: Any) -> bool:
    """Whether it is as plain as a name or a process, and so is passed over without a note."""
    was_skipped = any(has_head(part, SKIPPED) for part in subexpressions(expression))
    return is_plain(expression, calls=1) and not was_skipped


def _may_be_a_diagram(expression: Any) -> bool:
    return _has_lines(expression) or bool(PART_OF_A_DIAGRAM.search(written(expression)))


def _has_lines(expression: Any) -> bool:
    return any(has_head(part, "Graph", *EDGE_HEADS[1:]) for part in subexpressions(expression))


def _holds_topologies(expression: Any) -> bool:
    if is_curried(expression, "Topology", "TopologyList"):
        return True
    return has_head(expression, "List", "Association", "Rule") and any(
        map(_holds_topologies, expression.arguments)
    )


def _holds_products(expression: Any) -> bool:
    """An edge between x[1] and x[2] looks like a call on fields, but is none."""
    if has_head(expression, UNINDENTED):
        return True
    if has_head(expression, "Graph", *EDGE_HEADS[1:]):
        return False
    if has_head(expression, "List", "Association", "Rule", "Times"):
        return any(map(_holds_products, expression.arguments))
    return holds_fields(expression)


def _holds_diagrams(expression: Any) -> bool:
    return _holds_topologies(expression) or _holds_products(expression)
