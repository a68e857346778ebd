"""Matching many rows at a time gives what the general readers give, on sound and damaged files."""

import csv
import io
import re
import textwrap
from functools import cache
from unittest.mock import patch

import pytest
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


@cache
def samples():
    ours = [omegadata(COLOR), omegadata(BW)]
    wrapped = [EXPORTED + textwrap.fill(t, 50, break_on_hyphens=False) + "\n" for t in ours]
    return [*ours, *wrapped, ours[0].replace("/", "/\n  "), ours[1].replace(" ", ""), quoted()]


def opened(text):
    return source.Source("table", io.BytesIO(text.encode()), lambda message: None)


def one_by_one(text):
    return [(e.line, e.graph, e.omega, e.sigma, e.under) for e in entries(opened(text))]


def many_at_a_time(text):
    found = []
    for rows in map(chunks.rows_of, chunks.chunks(opened(text))):
        graphs = {n: g for s, at in rows.stacks for n, g in zip(at, s.graphs(), strict=True)}
        for n, line in enumerate(rows.lines):
            cells = (c and c.values[c.codes[n]] for c in (rows.omega, rows.sigma, rows.under))
            found.append((line, graphs[n], *cells))
    return found


def outcome(read, text):
    try:
        return read(text)
    except InputError:
        return "refused"


@pytest.mark.parametrize("number", range(7))
def test_sound_files_are_cut_into_runs_and_read_alike(number):
    text = samples()[number]
    runs = [chunk for chunk in chunks.chunks(opened(text)) if isinstance(chunk, chunks.Run)]
    assert len(runs) > 1
    assert number == 6 or not any(chunks.rows_of(chunk).names for chunk in runs)
    assert many_at_a_time(text) == one_by_one(text)


SCRAPS = [*'{}",;\n -/0179x', "", "|>", "<|", "->", "<->", "(*", "*)", "(* |>, *)", '""', "|>, "]


@given(st.integers(0, 6), st.randoms(use_true_random=False))
def test_damaged_files_are_read_alike(number, chance):
    text = samples()[number]
    marks = [found.start() for found in re.finditer(r'<\||\|>|"', text)]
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
