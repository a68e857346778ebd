"""Integrals and their values in FORM and in Wolfram Language."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, power_texts
from magnus_cli.integrands.writing import form, wolfram
from magnus_cli.integrands.writing.contents import HeadingSentence, sentence_text
from magnus_cli.integrands.writing.names import Name, changed_names, spellings
from magnus_cli.integrands.writing.polynomials import for_form, for_wolfram
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import ALONG_B, Component, FamilyDefinition, SumTerm
from magnus_cli.two_bodies.writing.contents import WHY_NO_SYMMETRIES, IntegralContents
from magnus_cli.two_bodies.writing.exports import (
    VectorNotation,
    denominator_texts,
    joined,
    propagator_texts,
    with_cuts,
)
from magnus_cli.two_bodies.writing.formulas import FOR_FORM, FOR_WOLFRAM

_OUR_NAMES = ("chi", "J", "impulse", "D", "b", "bhat", "mu", "sp", "Sides", "magnusIndex")
_IN_COMMENTS = VectorNotation("({})^2".format, "{}.{}".format)
_FOR_FIRE = VectorNotation("({})^2".format, "{}*{}".format)
_FOR_LITERED = VectorNotation("sp[{0}, {0}]".format, "sp[{}, {}]".format)
_OF_VALUES = (
    "In four dimensions, with gamma = -v1.v2. The impact parameter b1 - b2 has the length b and "
    "the direction bhat.",
)


class CouplingNames:
    """How the user's couplings are written in one language."""

    def __init__(self, contents: IntegralContents, notation: str) -> None:
        loops = {name for family in contents.families for name, _ in family.loops}
        families = [family.name for family in contents.families]
        kinematics = contents.kinematics
        taken = [
            *_OUR_NAMES,
            contents.symbol,
            *kinematics.invariants,
            *kinematics.vectors,
            *loops,
            *families,
        ]
        self.spelt = spellings(notation, contents.couplings, taken)
        self.factors = cache(self._factors)

    def _factors(self, couplings: Monomial) -> list[str]:
        """Return the text of each factor in a product of couplings."""
        return power_texts((self.spelt[Name("coupling", name)], n) for name, n in couplings)

    def comments(self, sentences: Iterable[HeadingSentence], comment: Callable[[str], str]) -> str:
        """Return some sentences as comments, followed by one for each renamed coupling."""
        renamed = [
            f"The coupling {name.text} is written {new}." for name, new in changed_names(self.spelt)
        ]
        return "".join(map(comment, [*map(sentence_text, sentences), *renamed]))


def _value_name(contents: IntegralContents) -> str:
    """Return the name of the expression that holds a value."""
    return "impulse" if contents.has_directions else contents.symbol


def direction_factor(along: str | None, call: str) -> list[str]:
    """Return the factor for a direction in the template `call`, or no factor for χ."""
    return [call.format("bhat" if along == ALONG_B else along)] if along else []


def form_start(
    contents: IntegralContents,
    names: CouplingNames,
    total: str,
    symbols: list[str],
    functions: list[str],
) -> str:
    """Return the declarations of a FORM file, and the start of the expression `total`."""
    vectors = [*contents.kinematics.vectors, "bhat"] if contents.has_directions else []
    every = [*names.spelt.values(), *symbols]
    return (
        form.gentle_declarations(every, [], vectors, functions)
        + (form.gentle_index("mu", "D" if "D" in symbols else "4") if vectors else "")
        + f"{form.guard(total)}Local {total} = 0\n"
    )


def integrals_in_form(contents: IntegralContents, terms: Iterable[SumTerm[str]]) -> Iterator[str]:
    """Yield a FORM file with the sum. Comments define its families."""
    names = CouplingNames(contents, "form")
    notation = ("An integral is f1(powers, Sides(sides)).",)
    yield names.comments([contents.title, *contents.definitions, notation], form.comment)
    for family in contents.families:
        loops = joined(f"{name} on worldline {worldline}" for name, worldline in family.loops)
        yield form.comment(f"The integral family {family.name} has {loops or 'no loop'}.")
        texts = denominator_texts(family, contents.kinematics, _IN_COMMENTS)
        yield from (form.comment(f"  D{n} = {text}") for n, text in enumerate(texts, start=1))
    functions = [*(family.name for family in contents.families), "Sides"]
    symbols = ["D", *sorted(contents.kinematics.invariants)]
    yield form_start(contents, names, contents.symbol, symbols, functions)
    for (family_name, powers, sides), couplings, coefficient, along in terms:
        arguments = f"({joined(powers, ',')},Sides({joined(sides, ',')}))" if powers else ""
        factors = [
            *names.factors(couplings),
            family_name + arguments,
            *direction_factor(along, "{}(mu)"),
        ]
        yield f"  + {'*'.join(factors)}*({for_form(coefficient)})\n"
    yield f"  ;\n{form.END}"


def values_in_form(contents: IntegralContents, values: Iterable[Component]) -> Iterator[str]:
    """Yield a FORM file with the value of χ or of the impulse."""
    names = CouplingNames(contents, "form")
    yield names.comments([contents.title, _OF_VALUES], form.comment)
    symbols = ["gamma", "b", "energy"] if contents.symbol == "theta" else ["gamma", "b"]
    yield form_start(contents, names, _value_name(contents), symbols, [])
    for couplings, along, summands in values:
        factors = [*names.factors(couplings), *direction_factor(along, "{}(mu)")]
        yield f"  + {'*'.join([*factors, f'({FOR_FORM.total(summands)})'])}\n"
    yield f"  ;\n{form.END}"


def plus(terms: Iterable[Sequence[str]]) -> Iterator[str]:
    """Yield a sum in Wolfram Language, given the factors of each term."""
    yield "Plus["
    for number, factors in enumerate(terms):
        yield f"{',' if number else ''}\n  {'*'.join(factors)}"
    yield "\n]"


def integrals_in_wolfram(
    contents: IntegralContents, terms: Iterable[SumTerm[str]]
) -> Iterator[str]:
    """Yield an association with the sum, and with what FIRE and LiteRed need for each family."""
    names = CouplingNames(contents, "wolfram")
    notation = (
        "An integral is f1[powers, sides]. For FIRE and LiteRed, each delta function is a further "
        "propagator, with the index 1, and the dimension is d. ",
        WHY_NO_SYMMETRIES,
        " So give FIRE no SYMMETRIES. In LiteRed, run in place of FindSymmetries: GenerateIBP[f1]; "
        "AnalyzeSectors[f1]; SolvejSector[NonZeroSectors[f1], SR -> False, DiskSave -> False]. "
        "Then IBPReduce[j[f1, ...]] reduces an integral.",
    )
    yield names.comments([contents.title, *contents.definitions, notation], wolfram.comment)
    # The powers that occur in each family, as the keys of a dict, which keeps their order.
    used: dict[str, dict[tuple[int, ...], None]] = {family.name: {} for family in contents.families}

    def factors(term: SumTerm[str]) -> list[str]:
        (family, powers, sides), couplings, coefficient, along = term
        used[family][powers] = None
        integral = f"{family}[{{{joined(powers)}}}, {{{joined(sides)}}}]"
        direction = direction_factor(along, "{}")
        return [*names.factors(couplings), integral, *direction, f"({for_wolfram(coefficient)})"]

    yield '<|"sum" -> '
    yield from plus(map(factors, terms))
    entries = (
        _family_in_wolfram(family, contents.kinematics, used[family.name])
        for family in contents.families
    )
    yield f',\n"families" -> <|{",".join(entries)}\n|>|>\n'


def _family_in_wolfram(
    family: FamilyDefinition, kinematics: Kinematics, integrals: Iterable[tuple[int, ...]]
) -> str:
    """Return the association that defines a family for FIRE and LiteRed, with its integrals."""
    loops = joined(name for name, _ in family.loops)
    for_fire = propagator_texts(family, kinematics, _FOR_FIRE)
    for_litered = propagator_texts(family, kinematics, _FOR_LITERED)
    positions = range(len(for_fire))
    cuts = positions[len(family.denominators) :]
    restrictions = ([-1 if n == cut else 0 for n in positions] for cut in cuts)
    is_cut = joined(int(n in cuts) for n in positions)
    vectors = joined([loops, *kinematics.vectors])
    invariants = joined(sorted(kinematics.invariants))
    products = [(product.first, product.second, product.text) for product in kinematics.products]
    settings = "".join(f"sp[{a}, {b}] = {value}; " for a, b, value in products)
    keys = {
        "Internal": f"{{{loops}}}",
        "External": f"{{{joined(kinematics.vectors)}}}",
        "Propagators": f"{{{joined(for_fire)}}}",
        "Replacements": f"{{{joined(f'{a}*{b} -> {value}' for a, b, value in products)}}}",
        "RESTRICTIONS": _rows(restrictions),
        "LiteRed": (
            f"Hold[SetDim[d]; Declare[{{{vectors}}}, Vector, {{{invariants}}}, Number];"
            f"\n      {settings}\n      NewDsBasis[{family.name}, {{{joined(for_litered)}}}, "
            f"{{{loops}}}, CutDs -> {{{is_cut}}}]]"
        ),
        "Integrals": _rows(with_cuts(family, powers) for powers in integrals),
    }
    lines = ",".join(f'\n    "{key}" -> {value}' for key, value in keys.items())
    return f'\n  "{family.name}" -> <|{lines if family.loops else ""}|>'


def _rows(rows: Iterable[Iterable[int]]) -> str:
    """Return a list of lists of integers, with a line for each."""
    return "{" + ",\n      ".join(f"{{{joined(row)}}}" for row in rows) + "}"


def values_in_wolfram(contents: IntegralContents, values: Iterable[Component]) -> Iterator[str]:
    """Yield the value of χ or of the impulse, as one expression."""
    names = CouplingNames(contents, "wolfram")
    yield names.comments([contents.title, _OF_VALUES], wolfram.comment)
    yield from plus(
        [
            *names.factors(couplings),
            *direction_factor(along, "{}"),
            f"({FOR_WOLFRAM.total(summands)})",
        ]
        for couplings, along, summands in values
    )
    yield "\n"
