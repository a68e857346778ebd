"""Terms as rows of CSV, YAML and JSON."""

import re
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache

from magnus_cli.graphs.graph import Edges
from magnus_cli.magnusian.bases import Kind
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.momenta import momentum_text, opposite
from magnus_cli.writing.report import Cell, Report, UserText, row_style
from magnus_cli.writing.term_rows import ByLine, ByWeight, Template, entries
from magnus_cli.writing.term_subject import Subject

TERM_TABLE_FORMATS = ("csv", "yaml", "json")


def power_text(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"{base}^{exponent}"


def field_texts(diagram: Diagram) -> list[str]:
    """The normal-ordered fields that are left, such as phi(x1)^2."""
    return [
        power_text(f"{field}(x{vertex})", power)
        for vertex, fields in enumerate(diagram.free_fields, start=1)
        for field, power in Counter(fields).items()
    ]


def leg_texts(diagram: Diagram) -> list[str]:
    return [f"{momentum_text(p)}->{diagram.vertex_names[v]}" for v, p, _ in diagram.legs or ()]


class TermTable:
    restarts = False

    def __init__(self, subject: Subject, format_name: str) -> None:
        self._subject, self._is_csv = subject, format_name == "csv"
        dressing, theory = subject.dressing, subject.theory
        if theory:
            columns = ["vertices", "loops", *(kind.name for kind in subject.kinds)]
            columns += ["omega", "sigma", "coefficient", "hbar", "i", "couplings"]
            columns += ["fields"] if subject.is_operator else ["legs", "family", "momenta"]
            columns += ["species"] * theory.names_species
            heading = {"basis": dressing.basis, "potential": theory.potential}
            report = Report("graphs", columns, (), heading | {"convention": dressing.convention})
        else:
            columns = ["diagram", "routing", "omega", "name", "lines"]
            columns += ["factor", "species", "momenta"] * subject.is_integrand
            report = Report("routings", columns + ["i"] * (dressing.basis == "feynman"), ())
        self._style = row_style(report, format_name)
        self.separator = self._style.separator
        self._edge_entries = lru_cache(maxsize=4)(self._edges)
        self._letter_entries = cache(self._letters)

    def header(self) -> str:
        return self._style.header

    def opening(self, number: int, diagram: Diagram) -> str:
        return ""

    def closing(self, is_empty: bool) -> str:
        return ""

    def footer(self, is_empty: bool) -> str:
        return self._style.empty_footer if is_empty else self._style.footer

    def template(self, number: int, diagram: Diagram) -> Template:
        cells = (self._expand_cells if self._subject.theory else self._dress_cells)(number, diagram)
        template: Template = []
        for before, cell in zip(self._style.before_cells, cells, strict=True):
            template += [before, *cell]
        return [*template, self._style.row_end]

    def _constant(self, cell: Cell) -> Template:
        return [self._style.cell(cell)]

    def _number(self, name: str) -> Template:
        write = self._style.cell
        return [ByWeight((name, write), lambda weight: write(getattr(weight, name)))]

    def _list(self, texts: tuple[str, ...], kinds: tuple[int, ...]) -> Template:
        return (
            [ByLine(texts, kinds, " ")] if self._is_csv else ["[", ByLine(texts, kinds, ", "), "]"]
        )

    def _entries(self, lines: int, text: Callable[[int, Kind, bool], str]) -> tuple[str, ...]:
        texts = entries(lines, self._subject.kinds, text)
        return texts if self._is_csv else tuple(map(self._style.cell, texts))

    def _edges(self, lines: Edges) -> tuple[str, ...]:
        def text(line: int, kind: Kind, turned: bool) -> str:
            u, v = lines[line][:: -1 if turned else 1]
            return f"{u + 1}{'->' if kind.is_directed else '--'}{v + 1}"

        return self._entries(len(lines), text)

    def _letters(self, lines: int) -> tuple[str, ...]:
        return entries(lines, self._subject.kinds, lambda _, kind, turned: kind.letters[turned])

    def _expand_cells(self, family: int, diagram: Diagram) -> list[Template]:
        subject, count = self._subject, len(diagram.lines)
        every_kind = tuple(range(len(subject.kinds)))
        cells = [self._constant(diagram.vertices), self._constant(diagram.loops)]
        cells += [self._list(self._edge_entries(diagram.lines), (kind,)) for kind in every_kind]
        cells += map(self._number, ("omega", "sigma", "coefficient"))
        cells += [self._constant(diagram.loops), self._number("i_power")]
        cells.append(self._constant([power_text(*power) for power in subject.couplings(diagram)]))
        if subject.is_operator:
            cells.append(self._constant(field_texts(diagram)))
        else:
            flows = [(momentum_text(p), momentum_text(opposite(p))) for p in diagram.momenta or ()]
            momenta = self._entries(count, lambda line, _, turned: flows[line][turned])
            cells += [self._constant(leg_texts(diagram)), self._constant(family)]
            cells.append(self._list(momenta, every_kind))
        if subject.names_species:
            ends = diagram.species or ()
            species = self._entries(count, lambda line, _, turned: ends[line][turned])
            cells.append(self._list(species, every_kind))
        return cells

    def _dress_cells(self, number: int, diagram: Diagram) -> list[Template]:
        quote = "" if self._is_csv else '"'
        letters = ByLine(self._letter_entries(len(diagram.lines)), (), "")
        cells: list[Template] = [self._constant(number), [quote, letters, quote]]
        cells += [self._number("omega"), self._constant(UserText(diagram.name))]
        cells.append(self._constant(diagram.line_texts()))
        if self._subject.is_integrand:
            fields = [field for field, _ in diagram.species or ()]
            # FeynArts' -F[2] is harmless, but a spreadsheet may run other names with signs.
            is_harmless = not self._is_csv or re.fullmatch(r"[-\w\[\]{}, ]*", " ".join(fields))
            cells.append(self._constant(Fraction(1) if diagram.factor is None else diagram.factor))
            cells.append(self._constant(fields if is_harmless else UserText(" ".join(fields))))
            cells.append(self._constant(list(map(momentum_text, diagram.momenta or ()))))
        return cells + [self._number("i_power")] * (self._subject.dressing.basis == "feynman")
