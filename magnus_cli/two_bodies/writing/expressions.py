"""Integrals and their values in FORM and in Wolfram Language."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, power_texts
from magnus_cli.integrands.writing import form, wolfram
from magnus_cli.integrands.writing.contents import HeadingSentence, sentence_text
from magnus_cli.integrands.writing.names import Name, changed_names, spellings
from magnus_cli.integrands.writing.polynomials import for_form, for_wolfram
from magnus_cli.two_bodies.results import IntegralFamily, IntegralTerm, Value
from magnus_cli.two_bodies.writing.contents import WHY_NO_SYMMETRIES, IntegralContents
from magnus_cli.two_bodies.writing.exports import (
    EXTERNAL,
    SCALAR_PRODUCTS,
    denominators,
    joined,
    propagators,
    with_cuts,
)
from magnus_cli.two_bodies.writing.formulas import FOR_FORM, FOR_WOLFRAM

_OUR_NAMES = ("chi", "J", "impulse", "D", "gamma", "qq", "b", "bhat", "mu", "sp", "Sides")
_OF_VALUES = (
    "In four dimensions, with gamma = -v1.v2. The impact parameter b1 - b2 has the length b and "
    "the direction bhat.",
)


class _Names:
    """How the user's couplings are written in one language."""

    def __init__(self, contents: IntegralContents, notation: str) -> None:
        loops = {name for family in contents.families for name, _ in family.loops}
        families = [family.name for family in contents.families]
        taken = [*_OUR_NAMES, "magnusIndex", *EXTERNAL, *loops, *families]
        self.spelt = spellings(notation, contents.couplings, taken)
        self.factors = cache(self._factors)

    def _factors(self, couplings: Monomial) -> list[str]:
        return power_texts((self.spelt[Name("coupling", name)], n) for name, n in couplings)

    def comments(self, sentences: Iterable[HeadingSentence], comment: Callable[[str], str]) -> str:
        renamed = [
            f"The coupling {name.text} is written {its}." for name, its in changed_names(self.spelt)
        ]
        return "".join(map(comment, [*map(sentence_text, sentences), *renamed]))


def _value_name(contents: IntegralContents) -> str:
    return "impulse" if contents.has_directions else contents.symbol


def _direction(along: str | None, call: str) -> list[str]:
    return [call.format("bhat" if along == "b" else along)] if along else []


def _form_start(
    contents: IntegralContents, names: _Names, total: str, symbols: list[str], functions: list[str]
) -> str:
    vectors = [*EXTERNAL, "bhat"] if contents.has_directions else []
    every = [*names.spelt.values(), *symbols]
    return (
        form.gentle_declarations(every, [], vectors, functions)
        + (form.gentle_index("mu", "D" if "D" in symbols else "4") if vectors else "")
        + f"{form.guard(total)}Local {total} = 0\n"
    )


def integrals_in_form(contents: IntegralContents, terms: Iterable[IntegralTerm]) -> Iterator[str]:
    """Yield a FORM file with the sum. Comments define its families."""
    names, notation = _Names(contents, "form"), ("An integral is f1(powers, Sides(sides)).",)
    yield names.comments([contents.title, *contents.definitions, notation], form.comment)
    for family in contents.families:
        loops = joined(f"{name} on worldline {worldline}" for name, worldline in family.loops)
        yield form.comment(f"The integral family {family.name} has {loops or 'no loop'}.")
        texts = denominators(family, lambda k: f"({k})^2", "{}.{}".format)
        yield from (form.comment(f"  D{n} = {text}") for n, text in enumerate(texts, start=1))
    functions = [*(family.name for family in contents.families), "Sides"]
    yield _form_start(contents, names, contents.symbol, ["D", "gamma", "qq"], functions)
    for family_name, powers, sides, couplings, coefficient, along in terms:
        arguments = f"({joined(powers, ',')},Sides({joined(sides, ',')}))" if powers else ""
        factors = [*names.factors(couplings), family_name + arguments, *_direction(along, "{}(mu)")]
        yield f"  + {'*'.join(factors)}*({for_form(coefficient)})\n"
    yield f"  ;\n{form.END}"


def values_in_form(contents: IntegralContents, values: Iterable[Value]) -> Iterator[str]:
    """Yield a FORM file with the value of χ or of the impulse."""
    names = _Names(contents, "form")
    yield names.comments([contents.title, _OF_VALUES], form.comment)
    yield _form_start(contents, names, _value_name(contents), ["gamma", "b"], [])
    for couplings, along, summands in values:
        factors = [*names.factors(couplings), *_direction(along, "{}(mu)")]
        yield f"  + {'*'.join([*factors, f'({FOR_FORM.total(summands)})'])}\n"
    yield f"  ;\n{form.END}"


def _plus(terms: Iterable[Sequence[str]]) -> Iterator[str]:
    yield "Plus["
    for number, factors in enumerate(terms):
        yield f"{',' if number else ''}\n  {'*'.join(factors)}"
    yield "\n]"


def integrals_in_wolfram(
    contents: IntegralContents, terms: Iterable[IntegralTerm]
) -> Iterator[str]:
    """Yield an association with the sum, and with what FIRE and LiteRed need for each family."""
    names = _Names(contents, "wolfram")
    notation = (
        "An integral is f1[powers, sides]. For FIRE and LiteRed, each delta function is a further "
        "propagator, with the index 1, and the dimension is d. ",
        WHY_NO_SYMMETRIES,
        " So give FIRE no SYMMETRIES, and do not run FindSymmetries.",
    )
    yield names.comments([contents.title, *contents.definitions, notation], wolfram.comment)
    used: dict[str, dict[tuple[int, ...], None]] = {its.name: {} for its in contents.families}

    def factors(term: IntegralTerm) -> list[str]:
        used[term.integral_family][term.powers] = None
        integral = f"{term.integral_family}[{{{joined(term.powers)}}}, {{{joined(term.sides)}}}]"
        coefficient = f"({for_wolfram(term.coefficient)})"
        return [
            *names.factors(term.couplings),
            integral,
            *_direction(term.along, "{}"),
            coefficient,
        ]

    yield '<|"sum" -> '
    yield from _plus(map(factors, terms))
    entries = (_family_in_wolfram(family, used[family.name]) for family in contents.families)
    yield f',\n"families" -> <|{",".join(entries)}\n|>|>\n'


def _family_in_wolfram(family: IntegralFamily, integrals: Iterable[tuple[int, ...]]) -> str:
    loops, size = joined(name for name, _ in family.loops), len(family.denominators)
    for_fire = propagators(family, lambda k: f"({k})^2", "{}*{}".format)
    for_litered = propagators(family, lambda k: f"sp[{k}, {k}]", "sp[{}, {}]".format)
    positions = range(len(for_fire))
    restrictions = ([-int(n == cut) for n in positions] for cut in positions[size:])
    cuts = joined(int(n >= size) for n in positions)
    vectors = joined([loops, *EXTERNAL])
    settings = "".join(f"sp[{a}, {b}] = {value}; " for a, b, value in SCALAR_PRODUCTS)
    keys = {
        "Internal": f"{{{loops}}}",
        "External": f"{{{joined(EXTERNAL)}}}",
        "Propagators": f"{{{joined(for_fire)}}}",
        "Replacements": f"{{{joined(f'{a}*{b} -> {value}' for a, b, value in SCALAR_PRODUCTS)}}}",
        "RESTRICTIONS": _rows(restrictions),
        "LiteRed": (
            f"Hold[SetDim[d]; Declare[{{{vectors}}}, Vector, {{gamma, qq}}, Number];"
            f"\n      {settings}\n      NewDsBasis[{family.name}, {{{joined(for_litered)}}}, "
            f"{{{loops}}}, CutDs -> {{{cuts}}}]]"
        ),
        "Integrals": _rows(with_cuts(family, powers) for powers in integrals),
    }
    lines = ",".join(f'\n    "{key}" -> {value}' for key, value in keys.items())
    return f'\n  "{family.name}" -> <|{lines if family.loops else ""}|>'


def _rows(rows: Iterable[Iterable[int]]) -> str:
    return "{" + ",\n      ".join(f"{{{joined(row)}}}" for row in rows) + "}"


def values_in_wolfram(contents: IntegralContents, values: Iterable[Value]) -> Iterator[str]:
    """Yield the value of χ or of the impulse, as one expression."""
    names = _Names(contents, "wolfram")
    yield names.comments([contents.title, _OF_VALUES], wolfram.comment)
    yield from _plus(
        [*names.factors(couplings), *_direction(along, "{}"), f"({FOR_WOLFRAM.total(summands)})"]
        for couplings, along, summands in values
    )
    yield "\n"
