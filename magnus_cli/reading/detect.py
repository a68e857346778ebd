"""An input's format is told by its content, never by its name."""

import re
from collections.abc import Iterator

from magnus_cli.errors import InputError
from magnus_cli.reading.graphs.csv_file import find_header, read_csv
from magnus_cli.reading.graphs.records import Record
from magnus_cli.reading.graphs.yaml_file import read_yaml
from magnus_cli.reading.syntax.source import (
    DIAGRAM,
    USE_OUR_STYLE,
    Source,
    is_qgraf_run,
    plain_text,
)

_ENOUGH = 1 << 16
_OUR_KEY = re.compile(
    r"""(?:^|[{,])[ \t-]{0,40}["'“]?"""
    r"""(red|blue|retarded|cut|propagators|graphs|diagrams)["'”]?\s*:(?![=>])""",
    re.IGNORECASE | re.MULTILINE,
)
_STARTS_AS_YAML = re.compile(r"""---|[-\[{\s]*["'“]?[\w <]+["'”]?\s*:(?![=>])|\[\s*\]\s*$""")
_ROUND_CALL = re.compile(r"[^\W\d]\w*\s*\(\s*-?\w+\s*[(,]|\w\(-?\d")
_HAS_EXPRESSIONS = re.compile(r"[\w\]][(\[]|\A\s*([{\[]|<\|)|=\s*([{\[]|<\|)|=\s*0\s*;")


def records(source: Source) -> Iterator[Record]:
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
    # A line of JSON, or a comment, may happen to look like a header.
    header = None if re.match(r'\s*[\[{][\s\[{]*"\w+"\s*:', head) else find_header(head)
    if header and head.split("\n")[header.line - 1] in code:
        return read_csv(source, header)
    is_ours = _OUR_KEY.search(code)
    return _with_advice(source, read_yaml(source) if is_ours else _of_others(source, head, code))


def _of_others(source: Source, head: str, code: str) -> Iterator[Record]:
    # Loaded only here, so that `omega` on our own formats starts quickly.
    from magnus_cli.reading.diagrams.nickel import looks_like_nickel, read_nickel
    from magnus_cli.reading.diagrams.tapir import looks_like_tapir, read_tapir
    from magnus_cli.reading.walk import read_expressions

    if looks_like_tapir(head):
        return read_tapir(source)
    if looks_like_nickel(code.lstrip().partition("\n")[0].partition("#")[0][:1000]):
        return read_nickel(source)
    has_folds, has_round_calls = "*--#[" in head, _ROUND_CALL.search(code)
    is_code = _HAS_EXPRESSIONS.search(code) and (
        not _STARTS_AS_YAML.match(code.lstrip()) or re.search(r"\w\(\w+\(-?\d", code)
    )
    if is_code or has_folds or is_qgraf_run(head) or not code.strip():
        return read_expressions(source, bool(code.strip()) and not (has_folds or has_round_calls))
    return read_yaml(source)


def _with_advice(source: Source, found: Iterator[Record]) -> Iterator[Record]:
    """Whoever wants diagrams, and gets none for a fault of syntax, is told what is read."""
    has_any = False
    try:
        for record in found:
            has_any = True
            yield record
    except InputError as error:
        from_qgraf = is_qgraf_run(source.head)
        advice = USE_OUR_STYLE if from_qgraf else DIAGRAM.advice
        is_syntax = re.search("expected .*, but found '|not valid YAML|unknown key", str(error))
        if has_any or source.wanted is not DIAGRAM or not is_syntax or advice in str(error):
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
