"""A walk over a FORM or Wolfram file that holds diagrams: graphs, topologies or products.

Each statement is one of those, or a setting that has no bearing on them. Anything else is refused.
"""

import re
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import InputError
from magnus_cli.integrands.reading.diagram_files import form5
from magnus_cli.integrands.reading.diagram_files.feynarts import is_topology, topology_record
from magnus_cli.integrands.reading.diagram_files.form_log import repeated_statements
from magnus_cli.integrands.reading.diagram_files.products import Product, holds_fields, products
from magnus_cli.integrands.reading.diagram_files.qgraf import Style, Unwired
from magnus_cli.support.syntax.beside_topologies import PART_OF_A_DIAGRAM, SKIPPED, BesideTopologies
from magnus_cli.support.syntax.expressions import AMPLITUDES, Parser
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Source, shown
from magnus_cli.support.syntax.statements import Statement
from magnus_cli.support.syntax.tokens import UNINDENTED, Fold
from magnus_cli.support.syntax.tree import (
    Call,
    has_head,
    is_curried,
    is_plain,
    subexpressions,
    written,
)
from magnus_cli.support.syntax.wanted import USE_OUR_STYLE, is_qgraf_run
from magnus_cli.tables.reading.walk import NUMBERED_LABEL, GraphWalk, has_lines
from magnus_cli.tables.reading.wolfram_edges import EDGE_HEADS


class DiagramWalk(GraphWalk[Product]):
    """The walk for graphs, which also knows FeynArts' topologies and QGRAF's products."""

    def __init__(self, source: Source, wolfram: bool) -> None:
        self._has_topology_list = wolfram and "TopologyList[" in source.head
        super().__init__(source, wolfram, BesideTopologies if self._has_topology_list else Parser)
        self._from_qgraf = is_qgraf_run(source.head)
        self._from_feynarts = bool(re.search(r"\b(Topology|FeynAmp)(List)?\[", source.head))
        self._topologies = 0
        self._has_zero = False
        self._has_amplitudes = False
        self._first_label: dict[Fold, Statement] = {}

    def records(self) -> Iterator[Record]:
        """Yield a record for each diagram.

        Which calls are vertices shows only in all products together, so the file is read first.
        """
        found = list(self.found())
        pairs = [(item, statement) for item, statement in found if isinstance(item, Product)]
        repeated = repeated_statements(pairs, self._tokens, self._source)
        kept = [(item, statement) for item, statement in found if statement not in repeated]
        style = Style(call for product, _ in pairs for call in product.calls)
        for count, (item, statement) in enumerate(kept, start=1):
            if isinstance(item, Record):
                yield item
            else:
                yield self._product_record(style, item, statement, count)

    def _check_empty(self) -> None:
        """Refuse a file without diagrams, unless it has a sum that is 0 or is a run of QGRAF."""
        if self._has_amplitudes:
            cause = "it holds FeynArts' amplitudes alone; save the result of InsertFields too"
            raise self._source.error(None, cause)
        if self._from_qgraf and self._tokens.skipped_line:
            raise self._source.error(self._tokens.skipped_line, USE_OUR_STYLE)
        if not self._has_zero:
            super()._check_empty()
        self._source.may_be_empty = self._has_zero or self._from_qgraf

    def _in_whole_statement(
        self, expression: Any, statement: Statement, has_braces: bool
    ) -> Iterator[Record | Product]:
        """Yield what a statement holds. A generator writes {} or 0 if it finds no diagram."""
        if _are_amplitudes(expression):
            self._has_amplitudes = True
        elif expression[:2] == ("List", ("NULL",)):  # Maple's empty list.
            self._has_zero = True
        else:
            self._has_zero |= expression == "0" and bool(statement.label)
            may_be_vertex = has_braces and not (self._from_qgraf or self._from_feynarts)
            yield from super()._in_whole_statement(expression, statement, may_be_vertex)

    def _is_one_graph(self, expression: Any) -> bool:
        return super()._is_one_graph(expression) and not _holds_diagrams(expression)

    def _is_setting(self, expression: Any, statement: Statement) -> bool:
        return not _holds_diagrams(expression) and super()._is_setting(expression, statement)

    def _may_be_wanted(self, expression: Any, label: str) -> bool:
        """Beside a generator's diagrams, lists and rules are options."""
        if self._from_feynarts:
            return False
        if self._from_qgraf:
            return bool(NUMBERED_LABEL.fullmatch(label))
        return super()._may_be_wanted(expression, label)

    def _in_expression(self, expression: Any, line: int) -> Iterator[Record | Product]:
        """Yield the topologies, products or graphs in an expression."""
        line = getattr(expression, "line", 0) or line
        if is_curried(expression, "TopologyList"):
            self._has_zero |= not expression.arguments
            for item in expression.arguments:
                yield self._topology(item, getattr(item, "line", 0) or line)
        elif is_topology(expression):
            yield self._topology(expression, line)
        elif _holds_topologies(expression) and has_head(expression, "List", "Association", "Rule"):
            for item in expression.arguments:
                if _holds_topologies(item) or has_lines(item) or not _is_label(item):
                    yield from self._in_expression(item, line)
        elif self._has_topology_list and not _may_be_a_diagram(expression):
            self._source.note(line, "what stands beside the topologies was not read")
        elif _holds_products(expression):
            try:
                yield from products(expression, line)
            except InputError as error:
                raise self._source.error(line, error) from None
        elif self._from_qgraf:
            raise self._unknown(written(expression), line)
        elif self._from_feynarts or has_head(expression, "List", "Graph", "Association"):
            yield from super()._in_expression(expression, line)
        else:
            yield Product(line, others=(expression,))

    def _unknown(self, text: str, line: int) -> InputError:
        if self._from_qgraf:
            return self._source.error(line, f"found no vertex in {shown(text)}: {USE_OUR_STYLE}")
        return super()._unknown(text, line)

    def _topology(self, expression: Any, line: int) -> Record:
        """Return the record of a FeynArts topology. Any error says which it is."""
        self._topologies += 1
        try:
            return topology_record(expression, line)
        except InputError as error:
            raise self._source.error(line, f"topology {self._topologies}: {error}") from None

    def _product_record(
        self, style: Style, product: Product, statement: Statement, count: int
    ) -> Record:
        """Return the record of a product, with its factor and its name.

        Any error says which it is.
        """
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
            advice = f"; perhaps {USE_OUR_STYLE}" if count == 1 and type(error) is Unwired else ""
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
        """Read a product with the lines that FORM takes for comments, since without them it is no
        diagram.
        """
        whole, *_ = products(Call("Times", product.unindented), product.line)
        record = _wired(Style(whole.calls), whole)
        self._source.note(
            product.line, "lines that start with * were read as factors that lost their indentation"
        )
        return whole, record

    def _name(self, product: Product, statement: Statement) -> tuple[str, int]:
        """Return the name and the line of a diagram: those of its fold, unless the fold has had one
        with a label of its own.
        """
        fold = self._parser.folds.get(product.line or statement.line)
        if fold and self._first_label.setdefault(fold, statement) is statement:
            return fold.name, fold.line
        if NUMBERED_LABEL.fullmatch(statement.label):
            return statement.label, statement.line
        return fold.name if fold else "", product.line


def _wired(style: Style, product: Product) -> Record:
    """Return the record of a product, by FORM 5's nodes or by QGRAF's indices."""
    if any(call.name == "node_" for call in product.calls):
        return form5.form5_record(product)
    return style.record(product)


def _are_amplitudes(expression: Any) -> bool:
    """Return whether an expression is FeynArts' amplitudes, or a list of them."""
    if has_head(expression, "List") and expression.arguments:
        return all(map(_are_amplitudes, expression.arguments))
    return has_head(expression, AMPLITUDES)


def _is_label(expression: Any) -> bool:
    """Whether it is as plain as a name or a process, and so is passed over without a note."""
    was_skipped = any(has_head(part, SKIPPED) for part in subexpressions(expression))
    return is_plain(expression, calls=1) and not was_skipped


def _may_be_a_diagram(expression: Any) -> bool:
    """Return whether an expression has edges, or a word that diagrams have."""
    return has_lines(expression) or bool(PART_OF_A_DIAGRAM.search(written(expression)))


def _holds_topologies(expression: Any) -> bool:
    """Return whether an expression is a topology, or a list or rule with one in it."""
    if is_curried(expression, "Topology", "TopologyList"):
        return True
    return has_head(expression, "List", "Association", "Rule") and any(
        map(_holds_topologies, expression.arguments)
    )


def _holds_products(expression: Any) -> bool:
    """Return whether an expression has calls on fields.

    An edge between x[1] and x[2] looks like one, but is none.
    """
    if has_head(expression, UNINDENTED):
        return True
    if has_head(expression, "Graph", *EDGE_HEADS[1:]):
        return False
    if has_head(expression, "List", "Association", "Rule", "Times"):
        return any(map(_holds_products, expression.arguments))
    return holds_fields(expression)


def _holds_diagrams(expression: Any) -> bool:
    """Return whether an expression has topologies or products."""
    return _holds_topologies(expression) or _holds_products(expression)
