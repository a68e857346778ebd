"""The way back from Kira's tables to our sum, in FORM and in Wolfram Language.

Kira's integrals have no sides, and end in an index for each δ function. Each master takes the sides
of the integral that it came from, and keeps a side only where its own power is positive.
"""

from collections.abc import Iterable, Iterator, Mapping

from magnus_cli.integrands.writing import form, wolfram
from magnus_cli.integrands.writing.polynomials import for_form, for_wolfram
from magnus_cli.two_bodies.results import FamilyDefinition, SumTerm
from magnus_cli.two_bodies.writing.contents import IntegralContents
from magnus_cli.two_bodies.writing.exports import joined, with_cuts
from magnus_cli.two_bodies.writing.expressions import (
    CouplingNames,
    direction_factor,
    form_start,
    plus,
)

_WHAT = (
    "This is the sum in terms of master integrals. It needs the tables that `kira jobs.yaml` "
    "writes into results/. A master is written as any integral is. If one of its delta functions "
    "has another index than 1, those indices follow its powers.",
)

# For each family with integrals to reduce, the name of its table without the ending.
Tables = Mapping[FamilyDefinition, str]


def reduced_in_form(
    contents: IntegralContents, terms: Iterable[SumTerm[str]], tables: Tables
) -> Iterator[str]:
    """Yield a FORM program that puts the tables of `kira2form` into the sum."""
    names = CouplingNames(contents, "form")
    families = {family.name: family for family in contents.families}
    yield names.comments([contents.title, *contents.definitions, _WHAT], form.comment)
    yield "#ifndef `INCLUDED'\nOff statistics;\n#endif\n"
    most = max((len(family.denominators) + len(family.loops) for family in tables), default=0)
    wildcards = [f"magnus{letter}{n}" for letter in "NS" for n in range(max(most, 2))]
    invariants = sorted(contents.kinematics.invariants)
    functions = [*families, "Sides", "num", "den", "magnusRatio"]
    yield form_start(
        contents, names, contents.symbol, ["D", "d", *invariants, *wildcards], functions
    )
    for (name, powers, sides), couplings, coefficient, along in terms:
        integral = name
        if powers:
            integral += f"({joined(with_cuts(families[name], powers), ',')})"
            integral += f"*Sides({joined(sides, ',')})"
        factors = [*names.factors(couplings), integral, *direction_factor(along, "{}(mu)")]
        yield f"  + {'*'.join(factors)}*({for_form(coefficient)})\n"
    yield "  ;\nDenominators den;\n"
    yield from (f"#include- {table}.inc\n" for table in tables.values())
    yield "Multiply replace_(d,D);\n"
    for family in tables:
        yield from _masters_with_sides(family)
    yield ".sort\n* The coefficient of each master becomes one ratio in lowest terms.\n"
    yield "PolyRatFun magnusRatio;\n"
    yield "id num(magnusN0?) = magnusRatio(magnusN0,1);\n"
    yield "id den(magnusN0?) = magnusRatio(1,magnusN0);\n"
    for name in ("D", *invariants):
        yield f"id {name} = magnusRatio({name},1);\nid 1/{name} = magnusRatio(1,{name});\n"
    yield ".sort\nPolyRatFun;\nid magnusRatio(magnusN0?,magnusN1?) = magnusN0/magnusN1;\n"
    yield form.END


def _masters_with_sides(family: FamilyDefinition) -> Iterator[str]:
    """Yield the statements that put the sides into each master of a family."""
    size = len(family.denominators)
    indices = [f"magnusN{n}" for n in range(size + len(family.loops))]
    sides = [f"magnusS{n}" for n in range(size)]
    kept = joined((f"{s}*thetap_({n})" for s, n in zip(sides, indices, strict=False)), ",\n    ")

    def any_values(names: Iterable[str]) -> str:
        return joined((f"{name}?" for name in names), ",")

    usual = joined([any_values(indices[:size]), *[1] * len(family.loops)], ",")
    for pattern, left in ((usual, indices[:size]), (any_values(indices), indices)):
        yield f"id {family.name}({pattern})\n  *Sides({any_values(sides)})\n"
        yield f"  = {family.name}({joined(left, ',')},Sides(\n    {kept}));\n"


def reduced_in_wolfram(
    contents: IntegralContents, terms: Iterable[SumTerm[str]], tables: Tables
) -> Iterator[str]:
    """Yield an expression that puts the tables of `kira2math` into the sum. `Get` returns that."""
    names = CouplingNames(contents, "wolfram")
    families = {family.name: family for family in contents.families}
    yield names.comments([contents.title, *contents.definitions, _WHAT], wolfram.comment)
    files = joined(f'"{table}.m"' for table in tables.values())
    any_family = f"Alternatives[{joined(family.name for family in tables)}]"
    yield f"""Module[{{magnusFiles, magnusRules, magnusMaster, magnusReduced}},
magnusFiles = FileNameJoin[{{DirectoryName[$InputFileName], #}}] & /@ {{{files}}};
Scan[If[!FileExistsQ[#], Print["The table ", #, " is missing; run Kira."]; Abort[]] &, magnusFiles];
magnusRules = Dispatch[Flatten[Get /@ magnusFiles] /. d -> D];
magnusMaster[family_, indices_, sides_] := With[{{powers = Take[indices, Length[sides]]}},
  family[If[Union[Drop[indices, Length[sides]]] === {{1}}, powers, indices],
    sides*(Boole[# > 0] & /@ powers)]];
magnusReduced[integral_, sides_] := (integral /. magnusRules) /.
  (family : {any_family})[indices__Integer] :> magnusMaster[family, {{indices}}, sides];
"""

    def factors(term: SumTerm[str]) -> list[str]:
        (name, powers, sides), couplings, coefficient, along = term
        indices = joined(with_cuts(families[name], powers))
        integral = f"magnusReduced[{name}[{indices}], {{{joined(sides)}}}]"
        return [
            *names.factors(couplings),
            integral if powers else f"{name}[{{}}, {{}}]",
            *direction_factor(along, "{}"),
            f"({for_wolfram(coefficient)})",
        ]

    yield from plus(map(factors, terms))
    yield "]\n"
