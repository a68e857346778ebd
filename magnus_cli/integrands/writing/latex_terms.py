"""Terms as a LaTeX document. What those of a diagram share stands once, before a bracket."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import factorial

import numpy as np

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momenta import integrated_momenta
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.terms.bases import BW
from magnus_cli.integrands.terms.plain import Propagator, oriented, propagator
from magnus_cli.integrands.terms.sentences import Formula
from magnus_cli.integrands.terms.weights import Kind
from magnus_cli.integrands.theories.theory import PotentialTerm
from magnus_cli.integrands.writing.contents import Contents, HeadingSentence, PotentialInHeading
from magnus_cli.integrands.writing.names import Name
from magnus_cli.integrands.writing.polynomials import for_latex
from magnus_cli.integrands.writing.term_expressions import ExpressionWriter
from magnus_cli.integrands.writing.term_rows import ByLine, Frame, Template
from magnus_cli.support.reports import latex
from magnus_cli.weights.graphs.arrays import Array

# Displayed fractions are high, so the lines of one product need room between them.
_START = latex.PREAMBLE + "\\raggedright\\lineskip=3pt\n"
_OWN_LINE = "\\par\\smallskip\\hangindent=7em\\hspace*{4em}$\\displaystyle{}"
_CLOSING_BRACKET = "\\unskip$\\,\\Bigr]$\n"


def heading_in_latex(heading: Iterable[HeadingSentence], spelt: Mapping[Name, str]) -> str:
    """Return the start of a document: its heading, and a sentence for each changed name."""
    sentences = [*heading]
    for name, text in spelt.items():
        if text != latex.symbol(name.text):
            sentences.append((f"The {name.role} {name.text} is written ", Formula("", text), "."))
    return _START + " ".join(
        "".join(_part(part, spelt) for part in sentence) for sentence in sentences
    )


def _part(part: str | Formula | PotentialInHeading, spelt: Mapping[Name, str]) -> str:
    """Return one part of a sentence of the heading."""
    if isinstance(part, PotentialInHeading):
        return _potential(part.terms, spelt)
    if isinstance(part, Formula):
        return f"${part.latex}$"
    return " ".join(map(latex.text, part.split(" ")))


def _potential(terms: Iterable[PotentialTerm], spelt: Mapping[Name, str]) -> str:
    """Return the potential of the bulk, and that of each worldline."""
    sums: dict[int, str] = {}
    for term in terms:
        sign = "-" if term.coefficient < 0 else "+"
        sums[term.worldline] = sums.get(term.worldline, "") + sign + _potential_term(term, spelt)
    return "; ".join(
        (f"on worldline {place}, " if place else "") + f"${text.removeprefix('+')}$"
        for place, text in sums.items()
    )


def _potential_term(term: PotentialTerm, spelt: Mapping[Name, str]) -> str:
    """Return a term of a potential without its sign, with a factorial where one would write it."""
    above, below = abs(term.coefficient).as_integer_ratio()
    fields = Counter(spelt.get(Name("field", f)) or latex.symbol(f) for f in term.fields)
    powers = [*((spelt[Name("coupling", name)], n) for name, n in term.couplings), *fields.items()]
    factors = [base if n == 1 else base + _Latex.power.format(n) for base, n in powers]
    product = _Latex.times.join(factors if above == 1 else [str(above), *factors])
    if below > 2 and below == factorial(len(term.fields)):
        return f"{product}/{len(term.fields)}!"
    return f"{product}/{below}" if below > 1 else product


class _Latex(ExpressionWriter):
    """What both kinds of LaTeX document have."""

    notation = "latex"
    times = r"\,\allowbreak "
    power = "^{{{}}}"
    imaginary = "i"
    hbar = r"\hbar"
    normal_order = "{{:}}{}{{:}}"

    def symbol(self, own_name: str) -> str:
        return latex.symbol(own_name)

    def number(self, numerator: int, denominator: int) -> str:
        return latex.fraction(numerator, denominator)

    def polynomial(self, text: str) -> str:
        return for_latex(text)

    def function(self, kind: Kind) -> str:
        return rf"G_{{\mathrm{{{kind.propagator[1:]}}}}}"

    def source(self, worldline: int, momentum: str) -> str:
        return rf"\mathcal{{S}}_{{{worldline}}}({momentum})"

    def momentum(self, momentum: Momentum) -> str:
        """Return a momentum in braces, so that a line breaks between factors, and not in one."""
        text = super().momentum(momentum).replace("*", r"\,")
        return f"{{{text}}}" if 1 < len(momentum) < 9 else text

    def header(self) -> str:
        return heading_in_latex(self.contents.heading, self.spelt)

    def _one_line(self, diagram: Diagram, start: str) -> Template:
        """Return the template for a diagram with one term, which needs no bracket."""
        before = self.scalars(diagram) + self._integrals(diagram)
        after = self.externals(diagram) + self.numerator(diagram)
        return [start, *self.product(diagram, before, after), *self._end_of_term()]

    def _end_of_term(self) -> Template:
        """Return the template that closes a term."""
        return [*self.if_singular(r"\quad\mbox{(singular)}"), "$\n"]

    def propagators(self, diagram: Diagram) -> ByLine:
        """Return the template of a term's propagators, of which a repeated one is a power."""
        plain = super().propagators(diagram)
        twins = _twins(diagram)
        if not twins:
            return plain

        def text(line: Propagator) -> str:
            # A line without an arrow is even in its momentum, so it takes the sign of its twin.
            twin = diagram.lines[twins.get(line.line, line.line)]
            if not line.kind.is_directed and line.momentum != twin.momentum:
                line = oriented(diagram, line.line, line.kind, not line.turned)
            return self.propagator_text(line)

        return plain._replace(text=text, power=self.power, far_apart=True)

    def _factored(self, diagram: Diagram, codes: Array | None) -> tuple[list[str], Template]:
        """Return the factors that all terms of a diagram share, and the template for the rest."""
        shared = {}
        twins = _twins(diagram)
        if codes is not None:
            same = set(np.flatnonzero((codes == codes[0]).all(axis=0)).tolist())
            # Twins stay on one side of the bracket, so that they can become a power.
            varying = {first for line, first in twins.items() if line not in same}
            for line in sorted(line for line in same if twins.get(line) not in varying):
                shared[line] = propagator(diagram, self.contents.kinds, line, int(codes[0, line]))
        factors = [*self.scalars(diagram), *self._integrals(diagram), *self.externals(diagram)]
        if shared:
            product = self.propagators(diagram)
            factors.append(product.joined(map(product.text, shared.values())))
        rest = [_OWN_LINE, *self.product(diagram, [], [], tuple(shared)), *self._end_of_term()]
        return factors + self.numerator(diagram), rest

    def _bracket(self, start: str, factors: list[str]) -> Frame:
        """Return the frame in which some shared factors multiply a large bracket."""
        return Frame(start + self.times.join([*factors, "\\Bigl[$\n"]), _CLOSING_BRACKET)

    def _integrals(self, diagram: Diagram) -> list[str]:
        """Return an integral sign for each point, or for each momentum that the legs leave free."""
        if self.contents.sums.has_points:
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


def _twins(diagram: Diagram) -> dict[int, int]:
    """Return the lines that share their field and their momentum, up to its sign, with another.

    Each leads to the line whose sign it takes when it has no arrow: the first of them, or itself
    if it may be charged and its name does not turn with it.
    """
    if not diagram.has("momenta"):
        return {}
    first: dict[tuple[str, Momentum | None], int] = {}
    twins: dict[int, int] = {}
    for position, line in enumerate(diagram.lines):
        forward, backward = (
            oriented(diagram, position, BW.kinds[0], turned) for turned in (False, True)
        )
        can_turn = diagram.naming != "first vertex" or line.fields[0] == line.fields[1]
        earlier = first.get((forward.field, forward.momentum))
        if earlier is not None:
            twins |= {earlier: earlier, position: earlier}
        elif (earlier := first.get((backward.field, backward.momentum))) is not None:
            twins |= {earlier: earlier, position: earlier if can_turn else position}
        else:
            first[forward.field, forward.momentum] = position
    return twins


def _paragraph(tag: str = "") -> str:
    """Return the start of the paragraph of a diagram, with a tag in its margin."""
    return f"\\par\\medskip\\hangindent=6em{tag}$\\displaystyle{{}}"


class LatexSum(_Latex):
    """One sum, in which each diagram is a paragraph with its number in the margin."""

    sorts_edges = True

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents, contents.sums.names())

    def header(self) -> str:
        (name,) = self.contents.sums.names()
        return super().header() + f"\n\n\\medskip${latex.symbol(name)} =$\n"

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        tag = rf"\makebox[3em][l]{{\footnotesize({number})}}"
        start = _paragraph("" if self.contents.sums.has_points else tag)
        if codes is not None and len(codes) < 2:
            return Frame(), self._one_line(diagram, start)
        factors, template = self._factored(diagram, codes)
        return self._bracket(start + "+ ", factors), template

    def footer(self, is_empty: bool) -> str:
        return "$0$\n" + latex.END if is_empty else latex.END


class LatexSums(_Latex):
    """A caption and a sum for each diagram."""

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        caption = f"\n\n\\bigskip {latex.text(self.caption(number, diagram))}\n"
        if codes is not None and not len(codes):
            return Frame(f"{caption}{_paragraph()}0$\n"), []
        if codes is not None and len(codes) == 1:
            return Frame(caption), self._one_line(diagram, _paragraph())
        factors, template = self._factored(diagram, codes)
        frame = self._bracket(caption + _paragraph(), factors) if factors else Frame(caption)
        return frame, template

    def footer(self, is_empty: bool) -> str:
        return latex.END
