"""Matching many rows at a time gives what the general readers give, on sound and damaged files."""

import csv
import io
import json
import re
import textwrap
from functools import cache
from unittest.mock import patch

import pandas
import pytest
import yaml
from helpers.examples import examples
from helpers.shell import output, refusal, run
from hypothesis import given
from hypothesis import strategies as st

from magnus_cli.errors import InputError
from magnus_cli.support.syntax import source
from magnus_cli.tables.reading.in_bulk import chunks
from magnus_cli.tables.reading.inputs import entries

EXPORTED = "(* Created with the Wolfram Language : www.wolfram.com *)\n"
COLOR, BW = "-V 4 -L 1 --exact", "-V 5 -L 2 --exact --basis bw --no-cuts"


@pytest.fixture(autouse=True, scope="module")
def small_chunks():
    with patch.object(source, "_BLOCK", 1200), patch.object(chunks, "_CHUNK_CHARACTERS", 500):
        yield


@cache
def omegadata(options):
    return output(f"enumerate {options} --format omegadata")


def quoted():
    rows, text = csv.reader(output(f"enumerate {COLOR}").splitlines()), io.StringIO()
    csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_others_save_it(options):
    """A table as pandas, json and PyYAML write it, and with its columns moved or left out."""
    frame = pandas.read_csv(io.StringIO(output(f"enumerate {options}")), dtype={"omega": str})
    data = json.loads(output(f"enumerate {options} --format json"))
    edges = list(frame)[3:1:-1]
    named = frame.assign(name=[f"g{n}" for n in frame.index], note="mine")
    return [
        frame[edges].to_csv(),
        named[["sigma", "name", *edges, "note"]].to_csv(index=False, sep="\t"),
        frame.to_csv(quoting=csv.QUOTE_NONNUMERIC),
        frame.to_json(orient="records"),
        named.to_json(orient="records", indent=2),
        json.dumps(data, indent=1),
        json.dumps(data, sort_keys=True),
        yaml.safe_dump(data),
        yaml.safe_dump(data["graphs"], default_flow_style=None, sort_keys=False),
        *(
            output(f"omega --format {name}", stdin=named.to_csv())
            for name in ("csv", "yaml", "json")
        ),
        output(f"enumerate {options} --format wolfram"),
    ]


SAMPLES = 7 + 2 * 13


@cache
def samples():
    ours = [omegadata(COLOR), omegadata(BW)]
    wrapped = [EXPORTED + textwrap.fill(t, 50, break_on_hyphens=False) + "\n" for t in ours]
    spaced = [ours[0].replace("/", "/\n  "), ours[1].replace(" ", "")]
    others = [*as_others_save_it(COLOR), *as_others_save_it("-V 5 -L 1 --basis bw")]
    return [*ours, *wrapped, *spaced, quoted(), *others]


def opened(text):
    return source.Source("table", io.BytesIO(text.encode()), lambda message: None)


def one_by_one(text):
    return [
        (e.line, e.graph, e.omega, e.sigma, e.under, {k: cell for k, cell in e.kept if cell})
        for e in entries(opened(text))
    ]


def many_at_a_time(text):
    found = []
    for rows in map(chunks.rows_of, chunks.chunks(opened(text))):
        graphs = {n: g for s, at in rows.stacks for n, g in zip(at, s.graphs(), strict=True)}
        for n, line in enumerate(rows.lines):
            cells = (c and c.values[c.codes[n]] for c in (rows.omega, rows.sigma, rows.under))
            kept = {title: column[n] for title, column in (rows.kept or {}).items() if column[n]}
            found.append((line, graphs[n], *cells, kept))
    return found


def outcome(read, text):
    try:
        return read(text)
    except InputError:
        return "refused"


@pytest.mark.parametrize("number", range(SAMPLES))
def test_sound_files_are_cut_into_runs_and_read_alike(number):
    text = samples()[number]
    runs = [chunk for chunk in chunks.chunks(opened(text)) if isinstance(chunk, chunks.Run)]
    assert runs
    assert not any(chunks.rows_of(chunk).names for chunk in runs)
    assert many_at_a_time(text) == one_by_one(text)


SCRAPS = [*'{}",;\n -/0179x', "", "|>", "<|", "->", "<->", "(*", "*)", "(* |>, *)", '""', "|>, "]


@examples(450)
@given(st.integers(0, SAMPLES - 1), st.randoms(use_true_random=False))
def test_damaged_files_are_read_alike(number, chance):
    text = samples()[number]
    marks = [found.start() for found in re.finditer(r'<\||\|>|"|\n', text)]
    for _ in range(chance.randint(1, 2)):
        near = chance.choice(marks) + chance.randint(-12, 12)
        start = max(chance.choice([near, chance.randrange(len(text))]), 0)
        text = text[:start] + chance.choice(SCRAPS) + text[start + chance.choice([0, 1, 1, 2]) :]
    assert outcome(many_at_a_time, text) == outcome(one_by_one, text)


@pytest.mark.parametrize("options", [COLOR, BW])
def test_a_file_that_is_cut_off_after_any_row_is_refused(options):
    text = omegadata(options)
    for found in list(re.finditer(",\n", text))[::7]:
        with pytest.raises(InputError, match="cut off"):
            many_at_a_time(text[: found.start() + 1])


@pytest.mark.parametrize(
    ("options", "key"),
    [(BW, r"\{[^{]*<->[^}]*\}"), (COLOR, r"\{[^{]*<->[^}]*\}"), (COLOR, '"R.*"')],
)
def test_a_key_that_comes_again_in_a_later_run_is_refused(options, key):
    text = omegadata(options)
    keys = list(re.finditer(key, text))
    first, again = keys[0], keys[4 if key.startswith('"') else -1]
    line = text.count("\n", 0, again.start()) + 1
    assert again.start() > 1200
    message = refusal("verify", stdin=text[: again.start()] + first[0] + text[again.end() :])
    assert f"line {line}: the key" in message
    assert "is repeated" in message


def test_rows_under_wrong_keys_are_named_by_their_lines():
    lines = omegadata(COLOR).splitlines(keepends=True)
    assert "<|" not in lines[45]
    moved = [*lines[:45], " {{1 -> 2, 2 -> 3, 3 -> 4, 1 -> 4}, {}} -> 0,\n", *lines[46:]]
    assert "line 46: a graph of R4_B0 stands under" in refusal("verify", stdin="".join(moved))

    lines = omegadata(BW).splitlines(keepends=True)
    assert "<|" not in lines[-2]
    message = run("verify", stdin="".join([*lines[:3], lines[-2], *lines[3:]]), status=1).stderr
    assert re.search("line 4: .* stands under another topology", message)
