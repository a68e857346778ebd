"""How a table looks in each format, for the plain writer here and for the bulk one."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache

from magnus_cli.errors import InputError, MagnusError
from magnus_cli.support.reports import latex
from magnus_cli.support.reports.report import (
    Report,
    UserText,
    csv_cell,
    graph_columns,
    json_integer,
    row_style,
)
from magnus_cli.weights.graphs.graph import KINDS, Basis, Edge, Graph, Row, Section, undirected
from magnus_cli.weights.graphs.topology import Topology, known_topology

TABLE_FORMATS = ("csv", "yaml", "json", "omegadata", "wolfram", "latex")

# The openings of the nested groups in which a row stands. Only OmegaData has any.
Groups = tuple[str, ...]

NEEDS_EVERY_ROW = "the notebook needs every graph of a V and L in OmegaData, also where omega is 0"


def omegadata_name(file_name: str) -> tuple[Basis, Section] | None:
    """Return the basis, V and L that the authors' notebook expects of a name such as CL_V4_L3.m."""
    found = re.fullmatch(r"(cl|bw)_v(\d{1,4})_l(\d{1,4})\.m(\.gz)?", file_name.lower())
    if not found:
        return None
    return "bw" if found[1] == "bw" else "color", Section(int(found[2]), int(found[3]))


def plain_fraction(numerator: int, denominator: int) -> str:
    """Return a rational number as a text such as -1/2, or 3."""
    return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"


@dataclass(frozen=True, eq=False)
class TableFormat:
    """The templates of a table.

    A row is: opening, red or retarded edges, middle, blue or cut edges, weight, closing.

    `opening` is filled with V and L, an edge with its ends, `weight` with ω and `closing` with σ.
    """

    header: str
    opening: str
    arrow: str
    blue_or_cut_edge: str
    comma: str
    middle: str
    weight: str
    closing: str
    separator: str = ""
    footer: str = ""
    empty: str | None = None
    fraction: Callable[[int, int], str] = plain_fraction
    integer: Callable[[int], str] = str

    def groups(self, topology: Topology, firsts: int, blues_or_cuts: int) -> Groups:
        """Return the openings of the groups in which the rows on a topology stand."""
        return ()

    def joint(self, before: Groups | None, after: Groups | None) -> str:
        """Return what stands between the rows of two groups.

        None is the start or the end of the table.
        """
        if after is None and before is None:
            return self.empty or self.header + self.footer
        if before is None:
            return self.header + "".join(after or ())
        if after is None:
            return "|>" * len(before) + self.footer
        same = next((i for i, group in enumerate(before) if group != after[i]), len(before))
        return "|>" * (len(before) - same) + self.separator + "".join(after[same:])

    def row(self, row: Row) -> str:
        """Return the text of one row."""
        graph = row.graph
        return "".join(
            (
                self.row_start(graph.section),
                self._edges(self.arrow, graph.red_or_retarded),
                self.middle,
                self._edges(self.blue_or_cut_edge, graph.blue_or_cut),
                self.row_end(row.omega.numerator, row.omega.denominator, row.sigma),
            )
        )

    def row_start(self, section: Section) -> str:
        """Return the start of a row, up to its first edge."""
        return self.opening % section if "%" in self.opening else self.opening

    def row_end(self, numerator: int, denominator: int, sigma: int) -> str:
        """Return the end of a row, from its ω on."""
        return self.omega_text(numerator, denominator) + self.with_sigma(sigma)

    def with_sigma(self, sigma: int) -> str:
        """Return the end of a row, from its σ on."""
        return self.closing.format(self.integer(sigma))

    def omega_text(self, numerator: int, denominator: int) -> str:
        """Return the part of a row that holds its ω."""
        return self.weight.format(self.fraction(numerator, denominator))

    def _edges(self, template: str, edges: Iterable[Edge]) -> str:
        """Return some edges, in the order of their pairs of vertices."""
        ordered = sorted(edges, key=sorted)
        return self.comma.join([template % (u + 1, v + 1) for u, v in ordered])

    def table(self, rows: Iterable[Row]) -> Iterator[str]:
        """Yield the text of a whole table, row by row."""
        yield from self._joined(((), self.row(row)) for row in rows)

    def _joined(self, rows: Iterable[tuple[Groups, str]]) -> Iterator[str]:
        """Yield the texts of some rows, with the header, what stands between them, and
        the footer.
        """
        before = None
        for groups, text in rows:
            yield (self.separator if before == groups else self.joint(before, groups)) + text
            before = groups
        yield self.joint(before, None)


@dataclass(frozen=True, eq=False)
class OmegaData(TableFormat):
    """The authors' files: rows under their topology and, in colour, their numbers of edges."""

    basis: Basis = "color"
    section: Section | None = None

    def groups(self, topology: Topology, firsts: int, blues_or_cuts: int) -> Groups:
        links = ", ".join(f"{u + 1} <-> {v + 1}" for u, v in topology.edges)
        colours = (f'"R{firsts}_B{blues_or_cuts}" -> <|',) if self.basis == "color" else ()
        return (f"{{{links}}} -> <|", *colours)

    def table(self, rows: Iterable[Row]) -> Iterator[str]:
        """Yield the file. The rows may come in any order, so they are grouped in a temporary
        database.
        """
        import sqlite3

        topologies: dict[Topology, int] = {}
        groups: dict[tuple[Topology, int, int], int] = {}

        def numbered(row: Row) -> tuple[int, int, str]:
            self._check(graph := row.graph)
            topology, _ = known_topology(graph.vertices, undirected(graph.edges))
            group = groups.setdefault(
                (topology, len(graph.red_or_retarded), len(graph.blue_or_cut)), len(groups)
            )
            return topologies.setdefault(topology, len(topologies)), group, self.row(row)

        try:
            with closing(sqlite3.connect("")) as database:
                database.execute("CREATE TABLE graphs (topology, colours, text)")
                added = database.executemany(
                    "INSERT INTO graphs VALUES (?, ?, ?)", map(numbered, rows)
                )
                self._check_is_whole(added.rowcount)
                keys = [self.groups(*group) for group in groups]
                query = "SELECT colours, text FROM graphs ORDER BY topology, colours, rowid"
                yield from self._joined((keys[n], text) for n, text in database.execute(query))
        except sqlite3.Error as error:
            raise MagnusError(f"{error}; TMPDIR says where rows are sorted") from None

    def _check_is_whole(self, rows: int) -> None:
        """Refuse a table with fewer rows than its V and L have graphs."""
        # These take longer to load than `omega` takes for one graph.
        from magnus_cli.weights.enumeration.counting import count_rows
        from magnus_cli.weights.enumeration.limits import can_count
        from magnus_cli.weights.enumeration.request import Selection

        assert self.section
        selection = Selection(self.basis, cuts=self.basis == "color")
        if not can_count(self.section) or rows < count_rows(selection, self.section):
            raise InputError(
                f"{NEEDS_EVERY_ROW}, but this table has only {rows:,} of them; "
                "`magnus enumerate --exact --format omegadata` writes all"
            )

    def _check(self, graph: Graph) -> None:
        """Refuse a graph that has no place in this file."""
        if graph.section != self.section:
            raise InputError("an OmegaData file holds one V and one L, but this table has more")
        if not graph.is_primary or (graph.basis == "bw" and graph.blue_or_cut):
            raise InputError("an OmegaData file holds primary graphs without cuts, and no others")


def _as_in_reports(name: str, basis: Basis, value: str, kept: Sequence[str]) -> TableFormat:
    """Return the format of a table in CSV, YAML or JSON, which is spelt as any report is."""
    titles = [csv_cell(UserText(title)) for title in kept]
    report = Report(
        "graphs", [*graph_columns(basis), value, "sigma", *titles], (), {"basis": basis}
    )
    style = row_style(report, name)
    vertices, loops, red_or_retarded, blue_or_cut, omega, sigma, *_ = style.before_cells
    opens, comma, closes = style.list_marks
    # A report starts each row with a line break. Here it ends the row, so that lines are rows.
    line_break = "\n" if vertices.startswith("\n") else ""
    row_end = style.row_end if style.separator else style.row_end + line_break
    arrow, cut = ('"%d->%d"', '"%d--%d"') if name == "json" else ("%d->%d", "%d--%d")
    return TableFormat(
        header=style.header + line_break,
        opening=f"{vertices.removeprefix(line_break)}%d{loops}%d{red_or_retarded}{opens}",
        arrow=arrow,
        blue_or_cut_edge=arrow if basis == "color" else cut,
        comma=comma,
        middle=closes + blue_or_cut + opens,
        weight=f"{closes}{omega}{style.quote}{{}}{style.quote}",
        closing=sigma + "{}" + row_end.replace("}", "}}"),
        separator=style.separator and style.separator + line_break,
        footer=style.footer if style.separator else "",
        empty=None if style.separator else style.header + style.empty_footer,
        integer=json_integer if name == "json" else str,
    )


@cache
def table_format(
    name: str,
    basis: Basis,
    section: Section | None = None,
    value: str = "omega",
    kept: tuple[str, ...] = (),
) -> TableFormat:
    """Return the templates of the format of this name.

    Only OmegaData needs the section, which its header names. `value` is the title of the column of
    ω, and `kept` has the titles of the user's own columns, for a header that lists them.
    """
    first, second = KINDS[basis]

    def edges(arrow: str, cut: str) -> tuple[str, str]:
        return arrow, arrow if basis == "color" else cut

    if name in ("csv", "yaml", "json"):
        return _as_in_reports(name, basis, value, kept)
    if name == "wolfram":
        return TableFormat(
            "{\n",
            f'  <|"vertices" -> %d, "loops" -> %d, "{first}" -> {{',
            *edges("%d -> %d", "%d <-> %d"),
            comma=", ",
            middle=f'}}, "{second}" -> {{',
            weight='}}, "' + value + '" -> {}',
            closing=', "sigma" -> {}|>',
            separator=",\n",
            footer="\n}\n",
            empty="List[]\n",  # Written as {}, it would read as the lone vertex.
        )
    if name == "latex":
        symbol = r"$\omega$" if value == "omega" else f"${value}$"
        titles = ["$V$", "$L$", first, second, symbol, r"$\sigma$", *map(latex.text, kept)]
        wordy = f"P{{{0.6 / (2 + len(kept)):.2g}}}"
        columns = ["r", "r", wordy, wordy, "r", "r", *[wordy] * len(kept)]
        return TableFormat(
            latex.PREAMBLE + latex.table_start(columns, titles),
            "%d & %d & ",
            *edges(r"$%d{\to}%d$", "%d--%d"),
            comma=", ",
            middle=" & ",
            weight=" & ${}$",
            closing=" & {} \\\\\n",
            footer=latex.TABLE_END + latex.END,
            fraction=latex.fraction,
        )
    assert name == "omegadata" and section
    return OmegaData(
        f'{{"V{section.vertices}_L{section.loops}", <|',
        "{{" if basis == "color" else "{",
        *edges("%d -> %d", "%d <-> %d"),
        comma=", ",
        middle="}, {" if basis == "color" else "",
        weight="}}}} -> {}" if basis == "color" else "}} -> {}",
        closing="",
        separator=",\n ",
        footer="|>}\n",
        basis=basis,
        section=section,
    )
