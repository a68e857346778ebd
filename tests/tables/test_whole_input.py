"""No reader of diagrams loses one: not from a file that is cut off, joined, or has comments."""

import json
import re

import pytest
from helpers.examples import examples
from helpers.graphs import graphs
from hypothesis import assume, given
from hypothesis import strategies as st

from magnus_cli.errors import InputError
from magnus_cli.integrands.reading.inputs import read_diagrams

DIAGRAMS = st.lists(
    graphs(most_vertices=4, most_loops=2).map(lambda g: g.edges), min_size=1, max_size=3
)


def ends_at(lines):
    """For each vertex, its fields as (index, momentum). Each has two legs."""
    vertices = range(max(map(max, lines)) + 1)
    at = [[(-2 * v - 1, f"q{v}"), (-2 * v - 2, f"r{v}")] for v in vertices]
    for n, (u, v) in enumerate(lines, start=1):
        at[u].append((2 * n - 1, f"-p{n}"))
        at[v].append((2 * n, f"p{n}"))
    return at


def calls(lines, joint, brackets="()"):
    text = joint.join(
        "vx(" + ",".join(f"s({i},{p})" for i, p in fields) + ")" for fields in ends_at(lines)
    )
    return text.translate(str.maketrans("()", brackets))


def nodes(lines):
    at = ends_at(lines)
    inner = [
        f"node_({v + 1},g," + ",".join(f"s({p})" for _, p in fields) + ")"
        for v, fields in enumerate(at)
    ]
    outer = [f"node_({100 - i},1,s(-{p}))" for fields in at for i, p in fields if i < 0]
    return "*\n      ".join(inner + outer)


def topology(lines):
    point = [f"Vertex[{len(fields) - 1}][{v + 1}]" for v, fields in enumerate(ends_at(lines))]
    legs = [f"Propagator[External][Vertex[1][{v + 50}], {p}]" for v, p in enumerate(point)]
    inner = [f"Propagator[Internal][{point[u]}, {point[v]}]" for u, v in lines]
    return "Topology[1][\n  " + ",\n  ".join(legs + inner) + "]"


def tapir(n, lines):
    momenta = "".join(f"momentum p{k}|{u + 1},{v + 1}|s,s\n" for k, (u, v) in enumerate(lines))
    return f"{{\ndiagram {n}\nnumber_propagators {len(lines)}\n{momenta}}}\n"


def nickel(lines):
    vertices = range(max(map(max, lines)) + 1)
    return "".join(
        "e" + "".join(str(max(e)) for e in sorted(map(sorted, lines)) if min(e) == v) + "|"
        for v in vertices
    )


def pairs(lines):
    return [[u + 1, v + 1] for u, v in lines]


FORM, WOLFRAM, HASH = (
    "* vx(s(1),s(2),s(3))*; d9 = (",
    '(* a * b (* vx[s[1], s[2], s[3]] \n} *) " *)',
    "# - {propagators: [1--2]}",
)
STAR, TRAILING = "\n    *", "*\n  "
# For each format: its writer; a comment; and whether a file that stops between lines can be whole.
FORMATS = {
    "folds": (
        lambda ds: "".join(
            f"*--#[ d{n}:\n   1{STAR}{calls(d, STAR)}\n*--#] d{n}:\n" for n, d in enumerate(ds)
        ),
        "*vx(s(1),s(2),s(3))",
        True,
    ),
    "statements": (
        lambda ds: "".join(
            f"Local d{n} = 1/2*\n  {calls(d, TRAILING)};\n" for n, d in enumerate(ds)
        ),
        FORM,
        True,
    ),
    "sum": (
        lambda ds: "F := 0\n" + "".join(f" +(1)*\n  {calls(d, TRAILING)}\n" for d in ds) + " ;\n",
        "# vx(s(1),s(2),s(3))",
        False,
    ),
    "form5": (
        lambda ds: "   F =\n" + "".join(f"    + {nodes(d)}\n" for d in ds) + "   ;\n",
        FORM,
        False,
    ),
    "wolfram": (
        lambda ds: "{\n" + ",\n".join(f"(1/2){STAR}{calls(d, STAR, '[]')}" for d in ds) + "\n}\n",
        WOLFRAM,
        False,
    ),
    "feynarts": (
        lambda ds: "TopologyList[\n" + ",\n".join(map(topology, ds)) + "\n]\n",
        WOLFRAM,
        False,
    ),
    "notebook": (
        lambda ds: "".join(
            "{" + ",\n".join(f"{u} <-> {v}" for u, v in pairs(d)) + "};\n" for d in ds
        ),
        WOLFRAM,
        True,
    ),
    "tapir": (
        lambda ds: "".join(tapir(n, d) for n, d in enumerate(ds)),
        "* momentum p1|1,2|s,s",
        True,
    ),
    "nickel": (lambda ds: "".join(nickel(d) + "\n" for d in ds), "# e11|e|", True),
    "yaml": (
        lambda ds: "diagrams:\n" + "".join(f"- name: a\n  propagators: {pairs(d)}\n" for d in ds),
        HASH,
        True,
    ),
    "json": (
        lambda ds: json.dumps([{"propagators": pairs(d)} for d in ds], indent=1) + "\n",
        None,
        False,
    ),
}
EACH = pytest.mark.parametrize("name", FORMATS)


def read(text):
    """The lines of each diagram, or None if the text is refused."""
    with open("input", "w") as stream:
        stream.write(text)
    try:
        return [sorted(map(sorted, diagram.edges)) for diagram, *_ in read_diagrams("input")]
    except InputError:
        return None


def plain(diagrams):
    return [sorted(map(sorted, lines)) for lines in diagrams]


@EACH
@examples(12)
@given(DIAGRAMS)
def test_a_file_that_is_cut_off_is_refused_or_is_whole(name, diagrams):
    write, _, may_be_whole = FORMATS[name]
    lines = write(diagrams).splitlines(keepends=True)
    assert read("".join(lines)) == plain(diagrams)
    whole = {write(diagrams[:n]): plain(diagrams[:n]) for n in range(1, len(diagrams))}
    for stop in range(1, len(lines)):
        start = "".join(lines[:stop])
        assert read(start) == (whole.get(start) if may_be_whole else None)


@EACH
@given(DIAGRAMS, DIAGRAMS, st.sampled_from(list(FORMATS)))
def test_two_files_joined_give_both_or_are_refused(name, first, second, other):
    assume(not name == other == "form5" or first != second)  # That is one print, repeated.
    assert read(FORMATS[name][0](first) + FORMATS[other][0](second)) in (
        None,
        plain(first + second),
    )


@pytest.mark.parametrize("name", [name for name in FORMATS if FORMATS[name][1]])
@given(DIAGRAMS, st.data())
def test_a_comment_changes_nothing(name, diagrams, data):
    write, comment, _ = FORMATS[name]
    text = write(diagrams)
    # Wolfram Language allows one between any two tokens, the others on a line of its own.
    pattern, ending = (r"(?<=[][{},;])|^", "") if comment is WOLFRAM else (r"^", "\n")
    places = [found.start() for found in re.finditer(pattern, text, re.MULTILINE)]
    for place in sorted(data.draw(st.lists(st.sampled_from(places), min_size=1, max_size=3)))[::-1]:
        text = text[:place] + comment + ending + text[place:]
    assert read(text) == plain(diagrams)


@given(DIAGRAMS, st.integers(8, 70))
def test_form_may_wrap_its_output_anywhere(diagrams, width):
    body = "".join(f"+{nodes(d)}" for d in diagrams).replace("\n", "").replace(" ", "")
    wrapped = "".join(f"      {body[n : n + width]}\n" for n in range(0, len(body), width))
    assert read(f"   F =\n{wrapped}   ;\n") == plain(diagrams)


@given(DIAGRAMS)
def test_folds_that_lost_their_indentation(diagrams):
    assert read(re.sub("(?m)^ +", "", FORMATS["folds"][0](diagrams))) == plain(diagrams)


NAMES = st.text(st.characters(codec="utf-8", exclude_characters="\ufeff")) | st.sampled_from(
    ["a:[1]", "H→ZZ(*) (* *)", "“a” – b", "x]; #", "\\[Rule]", "a\tb\x85\x7f"]
)


@given(
    st.lists(NAMES, min_size=1, max_size=3),
    st.booleans(),
    st.sampled_from([None, 0, "\t"]),
    st.sampled_from([":", " : ", "\n:"]),
)
def test_nothing_inside_a_json_string_is_rewritten(names, escaped, indent, colon):
    diagrams = [{"name": name, "propagators": ["1--2"]} for name in names]
    text = json.dumps(diagrams, ensure_ascii=escaped, indent=indent, separators=(",", colon))
    assert [diagram.name for diagram, *_ in read_diagrams(text)] == names
