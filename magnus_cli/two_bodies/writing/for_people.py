"""Integrals and their values as one reads them: at a terminal, and in LaTeX."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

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
from magnus_cli.two_bodies.results import Factored, FamilyDefinition, SumTerm
from magnus_cli.two_bodies.writing.contents import IntegralContents
from magnus_cli.two_bodies.writing.exports import VectorNotation, denominator_texts, joined
from magnus_cli.two_bodies.writing.formulas import FOR_LATEX, IN_ASCII, IN_UNICODE

# The summands of χ, which are under None, or those of each direction of an impulse.
Formulas = Mapping[str | None, Sequence[Factored]]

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
    contents: IntegralContents, formulas: Formulas, width: int, unicode: bool
) -> Iterator[str]:
    """Yield the formula, with a line for each summand."""
    notation = IN_UNICODE if unicode else IN_ASCII
    yield _filled(sentence_text(contents.title), width) + "\n"
    name = "χ" if unicode else "chi"
    if contents.has_directions:
        name = "Δp" if unicode else "Delta p"
    start = f"{name} = "
    for along, summands in formulas.items():
        vector = {None: "", "b": "b/|b| "}.get(along, f"{along} ")
        for summand in summands:
            sign = notation.minus if summand.number < 0 else "+"
            if start.strip():
                start += sign if sign != "+" else ""
            else:
                start = f"{start[:-2]}{sign} "
            text = notation.unsigned(summand)
            text = f"({text}) {vector}" if vector else text
            yield _filled(text, width, start, " " * (len(name) + 5))
            start = " " * (len(name) + 3)
    if not formulas:
        yield f"{start}0\n"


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


def values_in_latex(contents: IntegralContents, formulas: Formulas) -> Iterator[str]:
    """Yield a document with the formula."""
    spelt = _couplings_in_latex(contents)
    notation = FOR_LATEX._replace(
        coupling=lambda name: spelt.get(Name("coupling", name)) or latex.symbol(name)
    )
    yield heading_in_latex([contents.title], spelt) + "\n\\allowdisplaybreaks\n\\begin{align*}\n"
    lines = [
        ("-" if summand.number < 0 else "+")
        + r"\,".join([notation.unsigned(summand), *_vector_in_latex(along)])
        for along, summands in formulas.items()
        for summand in summands
    ]
    name = r"\Delta p^\mu" if contents.has_directions else r"\chi"
    yield f"{name} ={{}}& " + (" \\\\\n& ".join(lines).removeprefix("+") or "0")
    yield f"\n\\end{{align*}}\n{latex.END}"
