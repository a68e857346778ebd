"""Terms as rows of CSV, YAML and JSON."""

import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from magnus_cli.integrands.feynman_diagrams.couplings import power_texts
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.terms.plain import Propagator
from magnus_cli.integrands.terms.weights import Kind
from magnus_cli.integrands.writing.contents import Contents, OneSum
from magnus_cli.integrands.writing.term_rows import ByLine, ByNumbers, Frame, IfSingular, Template
from magnus_cli.support.reports.report import Cell, Report, UserText, row_style
from magnus_cli.weights.graphs.arrays import Array

TERM_TABLE_FORMATS = ("csv", "yaml", "json")
_NUMBERS = {"omega": "omega", "sigma": "sigma", "coefficient": "coefficient", "i": "i_power"}


def field_texts(diagram: Diagram) -> list[str]:
    """Return the normal-ordered fields that are left, such as phi(x1)^2."""
    numbered = enumerate(diagram.vertices, start=1)
    fields = [f"{field}(x{point})" for point, vertex in numbered for field in vertex.free_fields]
    return power_texts(Counter(fields).items())


def _edge_text(line: Propagator) -> str:
    """Return a propagator as an edge, such as 1->2."""
    return f"{line.start + 1}{'->' if line.kind.is_directed else '--'}{line.end + 1}"


def _species_cell(diagram: Diagram, is_csv: bool) -> Cell:
    """Return the fields of the lines. A spreadsheet may run a name with signs, so it is guarded.

    FeynArts' names, such as -F[2], are harmless.
    """
    fields = [line.fields[0] for line in diagram.lines if diagram.has("species")]
    is_harmless = not is_csv or re.fullmatch(r"[-\w\[\]{}, ]*", " ".join(fields))
    return fields if is_harmless else UserText(" ".join(fields))


# The columns that are the same in all terms of a diagram.
_OF_DIAGRAM: dict[str, Callable[[Diagram], Cell]] = {
    "vertices": lambda diagram: len(diagram.vertices),
    "loops": lambda diagram: diagram.loops,
    "hbar": lambda diagram: diagram.loops,
    "couplings": lambda diagram: power_texts(diagram.couplings),
    "fields": field_texts,
    "legs": lambda diagram: diagram.entering_texts(diagram.legs),
    "worldlines": lambda diagram: [vertex.worldline for vertex in diagram.vertices],
    "sources": lambda diagram: diagram.entering_texts(diagram.sources),
    "name": lambda diagram: UserText(diagram.name),
    "lines": Diagram.line_texts,
    "factor": lambda diagram: diagram.factor,
    "numerator": lambda diagram: diagram.numerator or "1",
    "momenta": lambda diagram: [str(line.momentum) for line in diagram.lines],
}


class TermTable:
    """A table with a row for each term.

    In one sum, a row has its graph, with a field and a momentum for each edge. In a sum for each
    diagram, it has its routing.
    """

    def __init__(self, contents: Contents, format_name: str) -> None:
        self._columns = contents.columns
        self._is_csv = format_name == "csv"
        has_graphs = isinstance(contents.sums, OneSum)
        report = Report(
            "graphs" if has_graphs else "routings", self._columns, (), dict(contents.keys)
        )
        self._style = style = row_style(report, format_name)
        self.separator = style.separator
        self._of_diagram = _OF_DIAGRAM | {"species": lambda d: _species_cell(d, self._is_csv)}
        self._of_term: dict[str, Template] = {
            column: [self._number(n)] for column, n in _NUMBERS.items()
        }
        letters = ByLine(lambda line: line.letter, (), "")
        self._of_term["routing"] = [style.quote, letters, style.quote]
        yes, no = ("yes", "no") if self._is_csv else ("true", "false")
        self._of_term["singular"] = [IfSingular(yes, no)]
        self._comment = (
            f"# {contents.charges}\n" if contents.charges and format_name == "yaml" else ""
        )
        if has_graphs:
            self._of_term |= {kind.name: self._list(_edge_text, (kind,)) for kind in contents.kinds}
            self._of_term["species"] = self._list(lambda line: line.field, contents.kinds)
            self._of_term["momenta"] = self._list(lambda p: str(p.momentum), contents.kinds)

    def _number(self, name: str) -> ByNumbers:
        """Return the template of the cell that holds one of a term's numbers."""
        write = self._style.cell
        return ByNumbers((name, write), lambda numbers: write(getattr(numbers, name)))

    def _list(self, text: Callable[[Propagator], str], kinds: tuple[Kind, ...]) -> Template:
        """Return the template of a cell with an entry for each propagator of some kinds."""
        if self._is_csv:
            return [ByLine(text, kinds, " ")]
        quoted = lru_cache(maxsize=1 << 14)(self._style.cell)
        return ["[", ByLine(lambda line: quoted(text(line)), kinds, ", "), "]"]

    def header(self) -> str:
        return self._comment + self._style.header

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        template: Template = []
        for before, column in zip(self._style.before_cells, self._columns, strict=True):
            if column in self._of_term:
                template += [before, *self._of_term[column]]
            else:
                cell = (
                    number if column in ("family", "diagram") else self._of_diagram[column](diagram)
                )
                template.append(before + self._style.cell(cell))
        return Frame(), [*template, self._style.row_end]

    def footer(self, is_empty: bool) -> str:
        return self._style.empty_footer if is_empty else self._style.footer
