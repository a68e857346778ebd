"""Terms in FORM, as a file that runs alone or is included."""

from collections.abc import Sequence

from magnus_cli.feynman_diagrams.diagram import Diagram
from magnus_cli.feynman_diagrams.generator import numbered
from magnus_cli.graphs.arrays import Array
from magnus_cli.writing.contents import Contents
from magnus_cli.writing.term_expressions import Expression
from magnus_cli.writing.term_rows import Frame, Template

_END = """.sort
* To #include this file in a program of your own, #define INCLUDED before it.
#ifndef `INCLUDED'
Print +s;
.end
#endif
"""


class Form(Expression):
    notation = "form"

    def __init__(self, contents: Contents) -> None:
        super().__init__(
            contents, [contents.total, "magnusIndex", *numbered("d", contents.last_number)]
        )
        self._propagators = [kind.propagator for kind in contents.kinds]

    def header(self) -> str:
        contents, functions = self.contents, self._propagators + self.functions
        header = "".join(map(_comment, self.preface()))
        if not contents.has_factors:
            return header + _declarations(Vectors=contents.own_names, CFunctions=functions)
        couplings, fields, vectors = (
            [text for name, text in self.spelt.items() if name.role == role]
            for role in ("coupling", "field", "momentum")
        )
        if contents.has_points:
            labels, functions = list(contents.own_names), [*functions, *fields, "NO"]
        else:
            labels, vectors = fields, [*vectors, *contents.own_names]
        header += _gentle_declarations(["hbar", *couplings], labels, vectors, functions)
        if contents.total:
            return header + _guard(contents.total) + f"Local {contents.total} = 0\n"
        loop = f"#do MAGNUSN = 1, {contents.last_number}\n" + _guard("d`MAGNUSN'") + "#enddo\n"
        return header + loop * bool(contents.last_number)

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        opening = closing = ""
        if (codes is None or len(codes)) and (numerator := self.numerator(diagram)):
            opening, closing = "  + " + "*\n    ".join(numerator) + "*( 0\n", "  )\n"
        if not self.contents.total:
            opening = _comment(self.caption(number, diagram)) + f"Local d{number} = 0\n{opening}"
            closing += "  ;\n"
        elif not self.contents.has_points:
            opening = f"* family {number}\n{opening}"
        return Frame(opening, closing), ["  ", *self.whole_product(diagram), "\n"]

    def footer(self, is_empty: bool) -> str:
        has_zeros = self.contents.has_factors and not self.contents.has_points
        return "  ;\n" * bool(self.contents.total) + self._named_zero() * has_zeros + _END

    def _named_zero(self) -> str:
        def rule(name: str) -> str:
            return f"id {name}(?a,0) = {name}(?a,`ZERO');\n"

        rules = "".join(map(rule, self._propagators + ["Source"] * self.contents.has_sources))
        rules += f"Argument Vert, Num;\n{rule('Fld')}EndArgument;\n" * self.contents.has_numerators
        return (
            "* A wildcard p? for a vector does not match the momentum 0, as on a tadpole.\n"
            '* To have a vector in its place, #define ZERO "p0" before you #include this file.\n'
            f"#ifdef `ZERO'\n.sort\nVector `ZERO';\n{rules}#endif\n"
        )


def _comment(text: str) -> str:
    """One comment line, without anything that FORM's preprocessor would act on."""
    plain = "".join(c if c.isascii() and c.isprintable() and c not in "`\\" else "?" for c in text)
    return f"* {plain}\n"


def _declarations(prefix: str = "", /, **names: Sequence[str]) -> str:
    return "".join(
        f"{prefix}{kind} {', '.join(items)};\n" for kind, items in names.items() if items
    )


def _gentle_declarations(
    couplings: list[str], labels: list[str], vectors: list[str], functions: list[str]
) -> str:
    """`Symbol g` would reset a user's g(:2), and AutoDeclare would declare all that starts with g.

    The dimension of an index does neither: it is declared as a symbol only if it is new.
    """
    names = {"Symbols": couplings + labels, "Vectors": vectors, "CFunctions": functions}
    # FORM sorts by the order in which names first occur, so they all occur here.
    every_name = ", ".join(name for items in names.values() for name in items)
    dimensions = ", ".join(f"magnusIndex={name}" for name in couplings)
    return (
        "* If your own declarations clash with these, #define AUTODECLARE before the #include.\n"
        f"#ifndef `INCLUDED'\n{_declarations(**names)}#else\n#ifdef `AUTODECLARE'\n"
        f"{_declarations('AutoDeclare ', **names)}#$magnusNames = dum_({every_name});\n"
        f"#else\nOff warnings;\nIndex {dimensions};\nOn warnings;\n"
        f"{_declarations(**names | {'Symbols': labels})}#endif\n#endif\n"
    )


def _guard(expression: str) -> str:
    """Stop before an expression of the user's is lost. One of an earlier file of ours may go."""
    return f"""#if ( exists({expression}) == 1 ) && ( exists($magnus{expression}) == 0 )
#message This file would overwrite your expression {expression}. Give yours another name.
#terminate -1
#endif
#$magnus{expression} = 1;
"""
