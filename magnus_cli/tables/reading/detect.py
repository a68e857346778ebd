"""An input's format is told by its content, never by its name."""

import re
from collections.abc import Iterator
from itertools import islice

from magnus_cli.errors import InputError
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import (
    DIAGRAM,
    OUR_STYLE,
    USE_OUR_STYLE,
    CutOff,
    NotUnderstood,
    Source,
    is_qgraf_run,
    plain_text,
)
from magnus_cli.tables.reading.csv_file import find_header, read_csv
from magnus_cli.tables.reading.yaml_file import read_yaml

_ENOUGH = 1 << 16
_OUR_KEY = re.compile(
    r"""(?:^|[{,])[ \t-]{0,40}["'“]?"""
    r"""(red|blue|retarded|cut|propagators|graphs|diagrams)["'”]?\s*:(?![=>])""",
    re.IGNORECASE | re.MULTILINE,
)
_STARTS_AS_YAML = re.compile(r"""---|[-\[{\s]*["'“]?[\w <]+["'”]?\s*:(?![=>])|\[\s*\]\s*$""")
_ROUND_CALL = re.compile(r"\b\d*[^\W\d]\w*\s*\(\s*-?\w+\s*[(,]|\w\(-?\d")
_HAS_EXPRESSIONS = re.compile(r"[\w\]][(\[]|\A\s*([{\[]|<\|)|=\s*([{\[]|<\|)|=\s*0\s*;")
_LONE_VERTICES = ("{{}}", "{{},{}}", "{{{},{}}}")
# A vertex, or the start of a diagram, in any style that is read.
_KNOWN_STYLE = re.compile(r"\w[(\[][\s{]*\w+[(\[]\s*(\S+,\s*)?-?\d|\{\s*diagram\s|node_|Topology")
_LAST_LINE = re.compile(r"^\W*end\W*\Z", re.IGNORECASE | re.MULTILINE)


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
    _check_not_a_rooted_tree(source, code)
    found = read_yaml(source) if is_ours else _of_others(source, head, code)
    return _with_advice(source, found, code, bool(is_ours)) if source.wanted is DIAGRAM else found


def _check_not_a_rooted_tree(source: Source, code: str) -> None:
    """Nested empty lists would each pass for a lone vertex."""
    brackets = "".join(code.split())
    if re.fullmatch(r"[][(){},]{2,}[])}]", brackets) and brackets not in _LONE_VERTICES:
        cause = "nested lists without edges, as for a rooted tree, are not read"
        raise source.error(None, f"{cause}; {source.wanted.advice}")


def _of_others(source: Source, head: str, code: str) -> Iterator[Record]:
    # Loaded only here, so that `omega` on our own formats starts quickly.
    from magnus_cli.integrands.reading.diagram_files.nickel import looks_like_nickel, read_nickel
    from magnus_cli.integrands.reading.diagram_files.tapir import looks_like_tapir, read_tapir
    from magnus_cli.tables.reading.walk import read_expressions

    if looks_like_tapir(head):
        return read_tapir(source)
    if looks_like_nickel(code.lstrip().partition("\n")[0].partition("#")[0][:1000]):
        return read_nickel(source)
    if source.wanted is DIAGRAM and re.match(r"\s*<[!?A-Za-z]", code):
        raise source.error(None, f"XML is not read: {USE_OUR_STYLE}")
    has_folds = "*--#[" in head
    is_feynarts = re.search(r"FeynAmp(List)?\[", code) or (
        "TopologyList[" in code and "node_" not in code
    )
    has_round_calls = _ROUND_CALL.search(code) and not is_feynarts
    is_code = _HAS_EXPRESSIONS.search(code) and (
        not _STARTS_AS_YAML.match(code.lstrip()) or re.search(r"\w\(\w+\(-?\d", code)
    )
    if is_code or has_folds or is_qgraf_run(head) or not code.strip():
        return read_expressions(source, bool(code.strip()) and not (has_folds or has_round_calls))
    return read_yaml(source)


def _with_advice(
    source: Source, found: Iterator[Record], code: str, is_ours: bool
) -> Iterator[Record]:
    """Whoever wants diagrams, and gets none for a fault of syntax, is told the way out."""
    try:
        yield from islice(found, 1)
    except NotUnderstood as error:
        if is_ours or not is_qgraf_run(source.head):
            if isinstance(error, CutOff) and _KNOWN_STYLE.search(code):
                raise
            style = "" if is_ours else f". If it is from QGRAF, the style is unknown; {OUR_STYLE}"
            raise InputError(f"{error}; {DIAGRAM.advice}{style}") from None
        is_whole = isinstance(error, CutOff) and _LAST_LINE.search(source.head)
        if is_whole or not _KNOWN_STYLE.search(code):
            raise source.error(error.line, USE_OUR_STYLE) from None
        raise InputError(f"{error}; perhaps {USE_OUR_STYLE}") from None
    yield from found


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
