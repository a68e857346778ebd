"""Terms in FORM, as a file that runs alone or is included."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.writing.contents import Contents
from magnus_cli.integrands.writing.term_expressions import ExpressionWriter
from magnus_cli.integrands.writing.term_rows import Frame, Template
from magnus_cli.weights.graphs.arrays import Array

END = """.sort
* To #include this file in a program of your own, #define INCLUDED before it.
#ifndef `INCLUDED'
Print +s;
.end
#endif
"""


class _Form(ExpressionWriter, ABC):
    """What both kinds of FORM file have: comments, declarations and the end."""

    notation = "form"

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents, ["magnusIndex", *contents.sums.names()])
        self._propagators = [kind.propagator for kind in contents.kinds]

    def header(self) -> str:
        contents = self.contents
        functions = self._propagators + self.functions
        header = "".join(map(comment, self.preface()))
        couplings, fields, vectors = (
            [text for name, text in self.spelt.items() if name.role == role]
            for role in ("coupling", "field", "momentum")
        )
        if contents.sums.has_points:
            labels = list(contents.own_names)
            functions = [*functions, *fields, "NO"]
        else:
            labels = fields
            vectors = [*vectors, *contents.own_names]
        symbols = ["hbar", *couplings] if contents.has_factors else []
        if contents.has_polynomials:
            symbols.append("D")
        return header + gentle_declarations(symbols, labels, vectors, functions)

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        frame = Frame()
        if (codes is None or len(codes)) and (numerator := self.numerator(diagram)):
            frame = Frame("  + " + "*\n    ".join(numerator) + "*( 0\n", "  )\n")
        term = [*self.if_singular("* singular:\n"), "  ", *self.whole_product(diagram), "\n"]
        return self._framed(number, diagram, frame), term

    @abstractmethod
    def _framed(self, number: int, diagram: Diagram, numerator: Frame) -> Frame:
        """Return what stands around a diagram's terms, given the bracket of its numerator."""

    def footer(self, is_empty: bool) -> str:
        if self.contents.has_factors and not self.contents.sums.has_points:
            return self._named_zero() + END
        return END

    def _named_zero(self) -> str:
        """Return the optional statements that put a vector in the place of the momentum 0."""

        def rule(name: str) -> str:
            return f"id {name}(?a,0) = {name}(?a,`ZERO');\n"

        rules = "".join(map(rule, self._propagators))
        if self.contents.has_sources:
            rules += rule("Source")
        if self.contents.has_numerators:
            rules += f"Argument Vert, Num;\n{rule('Fld')}EndArgument;\n"
        return (
            "* A wildcard p? for a vector does not match the momentum 0, as on a tadpole.\n"
            '* To have a vector in its place, #define ZERO "p0" before you #include this file.\n'
            f"#ifdef `ZERO'\n.sort\nVector `ZERO';\n{rules}#endif\n"
        )


class FormSum(_Form):
    """One expression, such as chi, that has all terms."""

    sorts_edges = True

    def header(self) -> str:
        (name,) = self.contents.sums.names()
        return super().header() + guard(name) + f"Local {name} = 0\n"

    def _framed(self, number: int, diagram: Diagram, numerator: Frame) -> Frame:
        if self.contents.sums.has_points:
            return numerator
        return Frame(f"* family {number}\n{numerator.opening}", numerator.closing)

    def footer(self, is_empty: bool) -> str:
        return "  ;\n" + super().footer(is_empty)


class FormSums(_Form):
    """The expressions d1, d2, …, one for each diagram."""

    def header(self) -> str:
        count = len(self.contents.sums.names())
        if not count:
            return super().header()
        return super().header() + f"#do MAGNUSN = 1, {count}\n" + guard("d`MAGNUSN'") + "#enddo\n"

    def _framed(self, number: int, diagram: Diagram, numerator: Frame) -> Frame:
        opening = comment(self.caption(number, diagram)) + f"Local d{number} = 0\n"
        return Frame(opening + numerator.opening, numerator.closing + "  ;\n")


def comment(text: str) -> str:
    """Return one comment line, without anything that FORM's preprocessor would act on."""
    plain = "".join(c if c.isascii() and c.isprintable() and c not in "`\\" else "?" for c in text)
    return f"* {plain}\n"


def _declarations(prefix: str = "", /, **names: Sequence[str]) -> str:
    """Return a line that declares the names of each kind, such as `Symbols g, h;`."""
    return "".join(
        f"{prefix}{kind} {', '.join(items)};\n" for kind, items in names.items() if items
    )


def gentle_index(name: str, dimension: str) -> str:
    """Return the declaration of an index. One that an including program has keeps its dimension."""
    return (
        f"#ifndef `INCLUDED'\nIndex {name}={dimension};\n#else\nOff warnings;\n"
        f"AutoDeclare Index {name}={dimension};\nOn warnings;\n#endif\n"
    )


def gentle_declarations(
    couplings: list[str], labels: list[str], vectors: list[str], functions: list[str]
) -> str:
    """Return declarations that leave those of a program that includes the file as they are.

    `Symbol g` would reset a user's g(:2), and AutoDeclare would declare all that starts with g.
    The dimension of an index does neither: it is declared as a symbol only if it is new.
    """
    names = {"Symbols": couplings + labels, "Vectors": vectors, "CFunctions": functions}
    # FORM sorts by the order in which names first occur, so they all occur here.
    every_name = ", ".join(name for items in names.values() for name in items)
    dimensions = ", ".join(f"magnusIndex={name}" for name in couplings) or "magnusIndex"
    return (
        "* If your own declarations clash with these, #define AUTODECLARE before the #include.\n"
        f"#ifndef `INCLUDED'\n{_declarations(**names)}#else\n#ifdef `AUTODECLARE'\n"
        f"{_declarations('AutoDeclare ', **names)}#$magnusNames = dum_({every_name});\n"
        f"#else\nOff warnings;\nIndex {dimensions};\nOn warnings;\n"
        f"{_declarations(**names | {'Symbols': labels})}#endif\n#endif\n"
    )


def guard(expression: str) -> str:
    """Return lines that stop FORM before it overwrites a user's expression of this name.

    One that an earlier file of ours defined may be overwritten.
    """
    return f"""#if ( exists({expression}) == 1 ) && ( exists($magnus{expression}) == 0 )
#message This file would overwrite your expression {expression}. Give yours another name.
#terminate -1
#endif
#$magnus{expression} = 1;
"""
