"""Terms as a LaTeX document. What those of a diagram share stands once, before a bracket."""

import re
from collections import Counter
from math import factorial

from magnus_cli.feynman_diagrams.diagram import Diagram
from magnus_cli.feynman_diagrams.momenta import integrated_momenta
from magnus_cli.feynman_diagrams.momentum import Momentum
from magnus_cli.feynman_diagrams.theory import PotentialTerm
from magnus_cli.graphs.arrays import Array
from magnus_cli.terms.plain import propagator
from magnus_cli.terms.weights import Kind
from magnus_cli.writing import latex
from magnus_cli.writing.contents import Contents
from magnus_cli.writing.names import Name
from magnus_cli.writing.term_expressions import Expression
from magnus_cli.writing.term_rows import Frame, Template

# The formulas of a heading, which other formats have as plain text.
_FORMULAS = {
    "S^dagger phi(x) S = phi(x) - Integral Gret(x,y) J(y)": (
        r"S^\dagger \phi(x) S = \phi(x) - \int d^dy\, G_{\mathrm{ret}}(x,y) J(y)"
    ),
    "[...[phi, chi]/(i hbar)..., chi]/(i hbar N!)": (
        r"[\dots[\phi, \chi]/i\hbar \dots, \chi]/(i\hbar\, N!)"
    ),
    "Source(W,l) = 2 pi delta(v_W.l) exp(-i l.b_W)": (
        r"\mathcal{S}_W(\ell) = 2\pi\delta(v_W \cdot \ell)\, e^{-i \ell \cdot b_W}"
    ),
    "Gret(k) = -1/(-v.k + i0)^2": r"G_{\mathrm{ret}}(k) = -1/(-v \cdot k + i0)^2",
    "qn": "q_n",
    "line n": r"\mbox{line }n",
    "-J": "-J",
}
_ANY_FORMULA = re.compile(f"({'|'.join(map(re.escape, _FORMULAS))})(?=[ .,])")


def _with_formulas(words: str) -> str:
    parts = _ANY_FORMULA.split(words)
    return " ".join(f"${_FORMULAS[p]}$" if n % 2 else latex.text(p) for n, p in enumerate(parts))


class Latex(Expression):
    notation = "latex"
    times, power = r"\,\allowbreak ", "^{{{}}}"
    imaginary, hbar, normal_order = "i", r"\hbar", "{{:}}{}{{:}}"

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents, [contents.total])

    def symbol(self, own_name: str) -> str:
        return latex.symbol(own_name)

    def number(self, numerator: int, denominator: int) -> str:
        return latex.fraction(numerator, denominator)

    def function(self, kind: Kind) -> str:
        return rf"G_{{\mathrm{{{kind.propagator[1:]}}}}}"

    def source(self, worldline: int, momentum: str) -> str:
        return rf"\mathcal{{S}}_{{{worldline}}}({momentum})"

    def momentum(self, momentum: Momentum) -> str:
        """In braces, so that a line breaks between two factors, and not inside one."""
        text = super().momentum(momentum).replace("*", r"\,")
        return f"{{{text}}}" if 1 < len(momentum) < 9 else text

    def header(self) -> str:
        description, potential = (
            " ".join(self.contents.description),
            dict(self.contents.heading).get("potential"),
        )
        before, found, after = description.partition(f" of {potential}:")
        text = _with_formulas(before)
        if found and potential:
            text += f" of {self._theory()}: {_with_formulas(after)}"
        for name, spelt in self.spelt.items():
            if spelt != latex.symbol(name.text):
                text += f" The {name.role} {latex.text(name.text)} is written ${spelt}$."
        if self.contents.total:
            text += f"\n\n\\medskip${latex.symbol(self.contents.total)} =$\n"
        # Displayed fractions are high, so the lines of one product need room between them.
        return latex.PREAMBLE + "\\raggedright\\lineskip=3pt\n" + re.sub(r"\$ ([.,])", r"$\1", text)

    def _theory(self) -> str:
        """Return the potential of the bulk, and that of each worldline."""
        sums: dict[int, str] = {}
        for term in self.contents.potential:
            sign = "-" if term.coefficient < 0 else "+"
            sums[term.worldline] = sums.get(term.worldline, "") + sign + self._potential_term(term)
        return "; ".join(
            (f"on worldline {place}, " if place else "") + f"${text.removeprefix('+')}$"
            for place, text in sums.items()
        )

    def _potential_term(self, term: PotentialTerm) -> str:
        above, below = abs(term.coefficient).as_integer_ratio()
        fields = Counter(self.spelt.get(Name("field", f)) or latex.symbol(f) for f in term.fields)
        factors = [*self._powers(term.couplings), *self._with_powers(fields.items())]
        product = self.times.join(factors if above == 1 else [str(above), *factors])
        if below > 2 and below == factorial(len(term.fields)):
            return f"{product}/{len(term.fields)}!"
        return f"{product}/{below}" if below > 1 else product

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        contents, caption = self.contents, ""
        if not contents.total:
            caption = f"\n\n\\bigskip {latex.text(self.caption(number, diagram))}\n"
        tag = rf"\makebox[3em][l]{{\footnotesize({number})}}" * (contents.noun == "family")
        start = f"\\par\\medskip\\hangindent=6em{tag}$\\displaystyle{{}}"
        before = self.scalars(diagram) + self._integrals(diagram)
        if codes is not None and len(codes) < 2:
            zero = f"{start}0$\n" * bool(caption and not len(codes))
            product = self.product(diagram, before, self.externals(diagram))
            return Frame(caption + zero), [start, *product, "$\n"]
        is_shared = [] if codes is None else (codes == codes[0]).all(axis=0).tolist()
        shared = {
            line: propagator(diagram, contents.kinds, line, int(codes[0, line]))
            for line, is_same in enumerate(is_shared)
            if is_same and codes is not None
        }
        before += [*self.externals(diagram), *map(self.propagator_text, shared.values())]
        term = ["\\par\\smallskip\\hangindent=7em\\hspace*{4em}$\\displaystyle{}"]
        template: Template = [*term, *self.product(diagram, [], [], tuple(shared)), "$\n"]
        if not before and caption:
            return Frame(caption), template
        opening = start + "+ " * bool(contents.total) + self.times.join([*before, "\\Bigl[$\n"])
        return Frame(caption + opening, "\\unskip$\\,\\Bigr]$\n"), template

    def _integrals(self, diagram: Diagram) -> list[str]:
        """One for each point, or for each momentum that the legs do not fix."""
        if self.contents.has_points:
            return [rf"\int\! d^dx_{{{n}}}" for n in range(1, len(diagram.vertices) + 1)]
        if not self.contents.has_factors:
            return []
        names = integrated_momenta(diagram)
        if len(names) != diagram.loops and not diagram.sources:
            # The input's momenta do not show which are free.
            return [
                rf"\int\!\frac{{d^d\ell_{{{n + 1}}}}}{{(2\pi)^d}}" for n in range(diagram.loops)
            ]
        spelt = (self.momentum(Momentum.named(name)) for name in names)
        return [rf"\int\!\frac{{d^d{{{name}}}}}{{(2\pi)^d}}" for name in spelt]

    def footer(self, is_empty: bool) -> str:
        return "$0$\n" * (is_empty and bool(self.contents.total)) + latex.END
