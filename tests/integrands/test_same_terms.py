"""Tables, expressions and the library state the same terms."""

import json
import re

import pytest
import sympy
from helpers.examples import examples
from helpers.shell import csv_rows, output
from hypothesis import given
from hypothesis import strategies as st

import magnus_cli as magnus

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PROPAGATORS = {
    "retarded": "Gret",
    "cut": "Gcut",
    "offshell": "Goff",
    "red": "Gred",
    "blue": "Gblue",
    "feynman": "Gfeyn",
    "wightman": "Gplus",
}
CHARGED = "{fields: [s, [a, b]], couplings: [g, h], potential: -g/3 s a b + h/4 a^2 b^2 + s^3}"
WEIGHINGS = [
    *({"basis": basis} for basis in ("bw", "color", "feynman")),
    {"convention": "brandhuber"},
    {"off_shell": "s", "basis": "feynman"},
    {"incoming": "p1", "unstable": "a"},
    {"observe": "p2"},
    {"observe": "p1", "brackets": 2},
]
REQUESTS = st.one_of(
    st.builds(
        lambda legs, vertices, more: (
            {"theory": CHARGED, "legs": legs, "vertices": vertices, "loops": 1} | more
        ),
        st.sampled_from(["a,b", "s,s", "s,a,b"]),
        st.integers(2, 3),
        st.sampled_from(WEIGHINGS),
    ),
    st.sampled_from(WEIGHINGS[:5]).map(lambda more: {"theory": CHARGED, "vertices": 2} | more),
    st.sampled_from([{}, {"legs": "h"}, {"legs": "z2", "observe": "p1"}]).map(
        lambda more: {"theory": "gravity", "vertices": 4, "only": "noscaleless"} | more
    ),
)


def parsed(text):
    text = re.sub(r"\b([sab])\(", r"at_\1(", text)  # A field is a species too.
    names = {name: sympy.Symbol(name) for name in re.findall(r"[A-Za-z]\w*\b(?!\()", text)}
    names |= {name: sympy.Function(name) for name in re.findall(r"(\w+)\(", text)}
    names |= {"Plus": sympy.Add, "I": sympy.I, "i_": sympy.I}
    return sympy.expand(sympy.parse_expr(" ".join(text.split()).replace("^", "**"), names))


def row_text(row):
    cells = {key: cell.split() if type(cell) is str else cell for key, cell in row.items()}
    edges = [(PROPAGATORS[key], edge) for key in cells if key in PROPAGATORS for edge in cells[key]]
    factors = [
        f"({row['coefficient']})",
        f"I^({row['i']})",
        f"hbar^{row['hbar']}",
        *cells["couplings"],
    ]
    for n, (name, edge) in enumerate(edges):
        points = f"x{edge[-1]},x{edge[0]}" if ">" in edge else f"x{edge[0]},x{edge[-1]}"
        factors.append(
            f"{name}({cells['species'][n]},{cells['momenta'][n] if 'legs' in row else points})"
        )
    for momentum, vertex in (source.split("->") for source in cells.get("sources", ())):
        factors.append(f"Source({cells['worldlines'][int(vertex) - 1]},{momentum})")
    return "*".join(
        factors + [f"NO({'*'.join(cells.get('fields', ()))})"] * bool(cells.get("fields"))
    )


@examples(30)
@given(REQUESTS)
def test_all_formats_state_the_same_terms(request_):
    def written(name, *more):
        flags = (f"--{key.replace('_', '-')}={value}" for key, value in request_.items())
        return output("expand --no-rules --format", name, *flags, *more)

    def expressions(*more):
        form = re.sub(r"(?m)^\*.*", "", written("form", *more).partition("Local ")[2])
        wolfram = re.sub(r"\(\*.*?\*\)", "", written("wolfram", *more))
        texts = (
            form.partition("=")[2].partition(";")[0],
            wolfram.replace("[", "(").replace("]", ")"),
        )
        return list(map(parsed, texts))

    terms = list(magnus.expand(**request_))
    expected = sympy.Add(*(term.to_sympy(rules=False) for term in terms))
    expected = parsed(str(expected))
    tables = csv_rows(written("csv")), json.loads(written("json"))["graphs"]
    assert expected != 0
    assert [parsed("+".join(map(row_text, rows))) for rows in tables] == [expected] * 2
    assert expressions() == [expected] * 2
    if terms[0].family:
        with_numerators = sympy.Add(*(term.to_sympy(numerators=True) for term in terms))
        assert expressions("--numerators") == [with_numerators] * 2
