"""An input's format is told by its content, never by its name."""

import re
from collections.abc import Iterator

from magnus_cli.reading.csv_file import find_header, read_csv
from magnus_cli.reading.feynarts import read_feynarts
from magnus_cli.reading.nickel import looks_like_nickel, read_nickel
from magnus_cli.reading.qgraf import looks_like_qgraf, read_qgraf
from magnus_cli.reading.records import Record
from magnus_cli.reading.source import Source
from magnus_cli.reading.tapir import looks_like_tapir, read_tapir
from magnus_cli.reading.wolfram_file import read_wolfram
from magnus_cli.reading.yaml_file import read_yaml

_ENOUGH = 1 << 16
_OUR_KEY = re.compile(
    r"""(?:^|[{,])[ \t-]{0,40}["'“]?"""
    r"""(red|blue|retarded|cut|propagators|graphs|diagrams)["'”]?[ \t]*:""",
    re.IGNORECASE | re.MULTILINE,
)
_WOLFRAM = re.compile(
    r"""((In|Out)\[\d+\]\s*:?=\s*)?([\w$]+\s*:?=\s*)?"""
    r"""(Graph\[|List\[|<\||\{(?!\s*["'“]?[\w ]+["'”]?\s*:))"""
)


def records(source: Source) -> Iterator[Record]:
    head = source.head[:_ENOUGH]
    code = _after_comments(head)
    if head.startswith("version https://git-lfs"):
        raise source.error(
            None,
            "this is a Git LFS pointer, not the data: the repository was cloned without Git LFS. "
            "Install it, then run `git lfs install` and `git lfs pull` in the clone",
        )
    if not code and len(source.head) <= _ENOUGH and not looks_like_qgraf(head):
        raise source.error(None, "the input is empty")
    if header := find_header(head):
        return read_csv(source, header)
    if _OUR_KEY.search(code):
        return read_yaml(source)
    if re.search(r"\bTopology(List)?\[", code):
        return read_feynarts(source)
    if looks_like_tapir(code):
        return read_tapir(source)
    if looks_like_qgraf(re.sub(r"\b(Graph|List|Rule|\w+Edge|TwoWayRule)\[", "[", head)):
        return read_qgraf(source)
    if _WOLFRAM.match(code):
        return read_wolfram(source)
    if looks_like_nickel(code.partition("\n")[0].partition("#")[0][:1000]):
        return read_nickel(source)
    return read_yaml(source)


def _after_comments(head: str) -> str:
    """The text from the first thing that is neither a `#` comment nor a `(* *)` one."""
    depth = 0
    for match in re.finditer(r"\(\*|\*\)|^[ \t]*#(?!.*\*\)).*|\S", head, re.MULTILINE):
        if match[0] == "(*" or (depth and match[0] == "*)"):
            depth += 1 if match[0] == "(*" else -1
        elif not depth and not match[0].lstrip().startswith("#"):
            return head[match.start() :]
    return "{" if depth else ""
