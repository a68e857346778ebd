"""Integrals and their values as one reads them: at a terminal, and in LaTeX."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from magnus_cli.errors import counted
from magnus_cli.integrands.feynman_diagrams.couplings import couplings_text
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.writing.contents import sentence_text
from magnus_cli.integrands.writing.latex_terms import heading_in_latex
from magnus_cli.integrands.writing.names import Name, spellings
from magnus_cli.integrands.writing.polynomials import for_latex
from magnus_cli.support.reports import latex
from magnus_cli.support.reports.report import printable
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import (
    ALONG_B,
    FUNCTIONS,
    RADIATION,
    Factored,
    FamilyDefinition,
    FormulaLine,
    Sum,
    SumTerm,
)
from magnus_cli.two_bodies.writing.contents import IntegralContents
from magnus_cli.two_bodies.writing.exports import VectorNotation, denominator_texts, joined
from magnus_cli.two_bodies.writing.formulas import FOR_LATEX, IN_ASCII, IN_UNICODE

_WITH_UNICODE = {"chi": "χ", "J": "Δp", "theta": "θ"}
_IN_LATEX = {"chi": r"\chi", "J": r"\Delta p^\mu", "theta": r"\theta"}

FEW_TERMS = 40
_AT_TERMINAL = VectorNotation(lambda k: f"({k})^2" if len(k) > 1 else f"{k}^2", "{}.{}".format)
_SIDES = {1: "+", -1: "-", 0: ""}


def _filled(text: str, width: int, first: str = "", later: str = "") -> str:
    """Return a text as wrapped lines. `first` starts the first line, and `later` each other."""
    wrapper = textwrap.TextWrapper(max(width, 20), first, later, break_on_hyphens=False)
    wrapper.break_long_words = False
    return wrapper.fill(printable(text)) + "\n"


def integrals_at_terminal(
    contents: IntegralContents, terms: Iterable[SumTerm[str]], whole: bool, width: int
) -> Iterator[str]:
    """Yield the families with their numbers of integrals, and the terms if `whole` or if few."""
    shown: list[SumTerm[str]] = []
    counts = Counter[str]()
    integrals: dict[str, set[tuple[int, ...]]] = {
        family.name: set() for family in contents.families
    }
    for term in terms:
        counts[term.integral.family] += 1
        integrals[term.integral.family].add(term.integral.powers)
        if whole or len(shown) <= FEW_TERMS:
            shown.append(term)
    yield _filled(sentence_text(contents.title), width)
    for family in contents.families:
        found = f"{counted(counts[family.name], 'term')}"
        if family.loops:
            found += (
                f", with {counted(len(integrals[family.name]), 'integral')} if sides are ignored"
            )
        yield "\n" + _filled(f"Integral family {family.name}: {found}", width)
        yield from _family_at_terminal(family, contents.kinematics, width)
    if not whole and len(shown) > FEW_TERMS:
        advice = "Add -o integrals.json to write them, or --format table to see them all."
        yield "\n" + _filled(f"{counts.total():,} terms are too many to read here. {advice}", width)
    elif shown:
        yield "\nEach term: couplings, integral, coefficient. A sign after a power is its side.\n"
        for (name, powers, sides), couplings, coefficient, along in shown:
            marked = (f"{power}{_SIDES[side]}" for power, side in zip(powers, sides, strict=True))
            parts = [couplings_text(couplings), f"{name}({joined(marked, ',')})"]
            parts += [f"along {along}"] if along else []
            yield _filled("  ".join([*parts, coefficient]), width, "  ", "      ")


def _family_at_terminal(
    family: FamilyDefinition, kinematics: Kinematics, width: int
) -> Iterator[str]:
    """Yield the lines with the loop momenta and the denominators of a family."""
    if not family.loops:
        yield "  no loop\n"
        return
    loops = joined(f"{name} on body {worldline}" for name, worldline in family.loops)
    texts = denominator_texts(family, kinematics, _AT_TERMINAL)
    yield _filled(loops, width, "  loops         ", " " * 16)
    yield _filled("  ".join(texts), width, "  denominators  ", " " * 16)


def values_at_terminal(
    contents: IntegralContents, lines: Sequence[FormulaLine], width: int, unicode: bool
) -> Iterator[str]:
    """Yield the formula, with a line for each summand."""
    notation = IN_UNICODE if unicode else IN_ASCII
    yield _filled(sentence_text(contents.title), width) + "\n"
    name = _WITH_UNICODE[contents.symbol] if unicode else contents.symbol.replace("J", "Delta p")
    if not lines:
        yield f"{name} = 0\n"
    for number, (along, region, summand) in enumerate(lines):
        is_negative = summand.number < 0
        start = f"{name} = {notation.minus if is_negative else ''}"
        if number:
            start = f"{' ' * len(name)} {notation.minus if is_negative else '+'} "
        text = notation.unsigned(summand)
        if along:
            text = f"({text}) {'b/|b|' if along == ALONG_B else along}"
        if region == RADIATION:
            text += "  [radiation]"
        yield _filled(text, width, start, " " * (len(name) + 5))


def _vector_in_latex(along: str | None) -> list[str]:
    """Return the factor for a direction, or no factor for χ."""
    return [r"\hat b^\mu" if along == "b" else rf"{latex.symbol(along)}^\mu"] if along else []


def _couplings_in_latex(contents: IntegralContents) -> dict[Name, str]:
    """Return how each coupling is written, so that none looks like one of our names."""
    return spellings(
        "latex", contents.couplings, ["D", "gamma", "b", "q", *contents.kinematics.vectors]
    )


def _momentum_in_latex(momentum: Momentum) -> str:
    """Return a momentum, in brackets if it is a sum."""
    text = str(Momentum([(latex.symbol(name), times) for name, times in momentum]))
    return f"({text})" if len(momentum) > 1 else text


def integrals_in_latex(contents: IntegralContents, terms: Iterable[SumTerm[str]]) -> Iterator[str]:
    """Yield a document with the definitions of the families, and a line for each term."""
    spelt = _couplings_in_latex(contents)
    notation = ("A sign above a power is its side.",)
    yield heading_in_latex([contents.title, *contents.definitions, notation], spelt)
    for family in contents.families:
        loops = joined(f"${latex.symbol(name)}$ on worldline {on}" for name, on in family.loops)
        texts = (
            rf"$-v_{on} \cdot {_momentum_in_latex(k)}$" if on else f"${_momentum_in_latex(k)}^2$"
            for on, k in family.denominators
        )
        definition = f"{loops}, and the denominators {joined(texts)}" if loops else "no loop"
        yield f"\n\n\\smallskip The integral family ${latex.symbol(family.name)}$ has {definition}."
    yield "\n\n\\medskip The sum is\n"
    is_empty = True
    for (family_name, powers, sides), couplings, coefficient, along in terms:
        marked = (f"{n}^{_SIDES[s]}" if s else n for n, s in zip(powers, sides, strict=True))
        integral = latex.symbol(family_name) + (f"({joined(marked, ',')})" if powers else "")
        factors = [_raised(spelt[Name("coupling", name)], power) for name, power in couplings]
        text = for_latex(coefficient)
        factors += [integral, *_vector_in_latex(along), rf"\bigl[{text}\bigr]"]
        yield _NEW_LINE + "+ " + r"\,\allowbreak ".join(factors) + "$\n"
        is_empty = False
    yield "$0$.\n" + latex.END if is_empty else latex.END


_NEW_LINE = r"\par\smallskip\hangindent=4em\hspace*{1em}$\displaystyle{}"


def _raised(base: str, power: int) -> str:
    """Return a power in LaTeX, without the exponent 1."""
    return base if power == 1 else FOR_LATEX.raised(base, power)


def values_in_latex(contents: IntegralContents, lines: Sequence[FormulaLine]) -> Iterator[str]:
    """Yield a document with the formula."""
    spelt = _couplings_in_latex(contents)
    notation = FOR_LATEX._replace(
        coupling=lambda name: spelt.get(Name("coupling", name)) or latex.symbol(name)
    )
    yield heading_in_latex([contents.title], spelt) + "\n\\allowdisplaybreaks\n\\begin{align*}\n"
    texts = []
    for along, region, summand in lines:
        # A function follows the fraction, and so does a polynomial that is too long for it.
        within, after = _split_for_latex(summand)
        factors = [notation.unsigned(within), *map(notation.unsigned, after)]
        if after and _is_long(after[0].factors[0][0]):
            factors[1] = _NEXT_LINE + r"\times " + _A_LINE_OF_TERMS.sub(_broken, factors[1])
        mark = [r"\qquad\text{(radiation)}"] if region == RADIATION else []
        sign = "-" if summand.number < 0 else "+"
        texts.append(sign + r"\,".join([*factors, *_vector_in_latex(along), *mark]))
    body = " \\\\\n& ".join(texts).removeprefix("+") or "0"
    yield f"{_IN_LATEX[contents.symbol]} ={{}}& {body}\n\\end{{align*}}\n{latex.END}"


_NEXT_LINE = "\\\\\n&\\qquad"
_A_LINE_OF_TERMS = re.compile(r".{110,}?(?= [-+] )")


def _broken(line: re.Match[str]) -> str:
    """Return some terms of a polynomial, with a line break after them."""
    return line[0] + _NEXT_LINE + r"\quad{}"


def _is_long(factor: str | Sum) -> bool:
    """Whether a factor is a polynomial that needs a line of its own."""
    return not isinstance(factor, str) and len(factor) > 5


def _split_for_latex(summand: Factored) -> tuple[Factored, list[Factored]]:
    """Return what stands in the fraction of a summand, and each factor that follows it."""
    after = [(f, n) for f, n in summand.factors if n > 0 and (f in FUNCTIONS or _is_long(f))]
    within = tuple(pair for pair in summand.factors if pair not in after)
    return summand._replace(factors=within), [Factored(Fraction(1), (pair,)) for pair in after]
