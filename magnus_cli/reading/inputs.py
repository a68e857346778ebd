"""What every command reads through. An input's format is told by its content, never by its name."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from magnus_cli.errors import InputError
from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.reading.diagrams.checked import diagram_from
from magnus_cli.reading.diagrams.nickel import looks_like_nickel, read_nickel
from magnus_cli.reading.diagrams.qgraf import USE_OUR_STYLE
from magnus_cli.reading.diagrams.tapir import looks_like_tapir, read_tapir
from magnus_cli.reading.graphs.csv_file import find_header, read_csv
from magnus_cli.reading.graphs.entries import Entry, entry_from
from magnus_cli.reading.graphs.records import Record
from magnus_cli.reading.graphs.yaml_file import read_yaml
from magnus_cli.reading.syntax.source import DIAGRAM, Notify, Source, open_source, plain_text
from magnus_cli.reading.syntax.tokens import is_qgraf_run
from magnus_cli.reading.walk import read_expressions

Read = TypeVar("Read")

_ENOUGH = 1 << 16
_OUR_KEY = re.compile(
    r"""(?:^|[{,])[ \t-]{0,40}["'“]?"""
    r"""(red|blue|retarded|cut|propagators|graphs|diagrams)["'”]?\s*:(?![=>])""",
    re.IGNORECASE | re.MULTILINE,
)
_STARTS_AS_YAML = re.compile(r"""---|[-\[{\s]*["'“]?[\w <]+["'”]?\s*:(?![=>])|\[\s*\]\s*$""")
_HAS_EXPRESSIONS = re.compile(r"[\w\]][(\[]|\A\s*([{\[]|<\|)|=\s*([{\[]|<\|)|=\s*0\s*;")


def _ignore(message: str) -> None:
    pass


def read_graphs(given: str, notify: Notify = _ignore) -> Iterator[Entry]:
    """The graphs in a file, on standard input (`-`), or in the text itself."""
    with open_source(given, notify) as source:
        yield from entries(source)


def entries(source: Source) -> Iterator[Entry]:
    return _checked(source, lambda r, place: entry_from(r, place, source.line_in_file(r.line)))


def read_diagrams(given: str, notify: Notify = _ignore) -> Iterator[Diagram]:
    with open_source(given, notify) as source:
        source.wanted = DIAGRAM
        diagrams = _checked(source, diagram_from)
        if first := next(diagrams, None):
            yield first
            yield from diagrams
        elif is_qgraf_run(source.head):
            source.note(None, "this QGRAF run found no diagram")
        else:
            raise source.error(None, f"the input holds no diagram; {DIAGRAM.advice}")


def _checked(source: Source, check: Callable[[Record, str], Read]) -> Iterator[Read]:
    for record in _records(source):
        try:
            yield check(record, source.place(record.line))
        except InputError as error:
            line = record.field_lines.get(getattr(error, "key", ""), record.line)
            raise source.error(line, error) from None


def _records(source: Source) -> Iterator[Record]:
    head = plain_text(source.head[:_ENOUGH])
    code = _without_comments(head)
    if head.startswith("version https://git-lfs"):
        raise source.error(
            None,
            "this is a Git LFS pointer, not the data: the repository was cloned without Git LFS. "
            "Install it, then run `git lfs install` and `git lfs pull` in the clone",
        )
    if not re.sub(r"(?m)^[ \t]*#.*", "", head).strip() and not is_qgraf_run(head):
        if len(source.head) <= _ENOUGH:
            raise source.error(None, "the input is empty")
        return read_yaml(source)
    # A comment may happen to look like a header.
    is_json = re.match(r'\s*[\[{][\s\[{]*"\w+"\s*:', head)
    if not is_json and (header := find_header(head)) and head.split("\n")[header.line - 1] in code:
        return read_csv(source, header)
    if _OUR_KEY.search(code):
        return _with_advice(source, read_yaml(source))
    if looks_like_tapir(head):
        return read_tapir(source)
    if looks_like_nickel(code.lstrip().partition("\n")[0].partition("#")[0][:1000]):
        return read_nickel(source)
    may_be_code = _HAS_EXPRESSIONS.search(code) and not _STARTS_AS_YAML.match(code.lstrip())
    if may_be_code or "*--#[" in head or is_qgraf_run(head) or not code.strip():
        wolfram = "*--#[" not in head and not re.search(
            r"[^\W\d]\w*\s*\(\s*-?\w+\s*[(,]|\w\(-?\d", code
        )
        return _with_advice(source, read_expressions(source, wolfram and bool(code.strip())))
    return _with_advice(source, read_yaml(source))


def _with_advice(source: Source, records: Iterator[Record]) -> Iterator[Record]:
    """Whoever wants diagrams, and gets none for a fault of syntax, is told what is read."""
    found = False
    try:
        for record in records:
            found = True
            yield record
    except InputError as error:
        from_qgraf = is_qgraf_run(source.head)
        advice = USE_OUR_STYLE if from_qgraf else DIAGRAM.advice
        is_syntax = re.search("expected .*, but found '|not valid YAML|unknown key", str(error))
        if found or source.wanted is not DIAGRAM or not is_syntax or advice in str(error):
            raise
        raise InputError(f"{error}; {'perhaps ' * from_qgraf}{advice}") from None


def _without_comments(head: str) -> str:
    """Only to tell the format. The readers have their own, exact rules."""
    kept, depth, position = [], 0, 0
    marks = r'\(\*|\*\)|^(?:\*(?!\))|[ \t]*(?:#|%|//))|"(?:[^"\\\n]|\\.)*"'
    while found := re.compile(marks, re.MULTILINE).search(head, position):
        mark, start = found[0], position
        position = found.end()
        if depth:
            position = found.start() + 1 if mark[0] == '"' else position
            depth += (mark == "(*") - (mark == "*)")
        elif mark == "(*" and not _OUR_KEY.search(head, start, position):
            kept.append(head[start : found.start()])
            depth = 1
        elif mark[0] == '"' or mark in ("(*", "*)"):
            kept.append(head[start:position])
        else:
            kept.append(head[start : found.start()])
            position = head.find("\n", position) % (len(head) + 1)
    return "".join(kept) + ("" if depth else head[position:])
