"""An input's format is told by its content, never by its name."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from magnus_cli.errors import InputError, LayoutError
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Source, plain_text
from magnus_cli.support.syntax.wanted import GRAPH_ADVICE, is_qgraf_run
from magnus_cli.tables.reading.csv_file import find_header, read_csv
from magnus_cli.tables.reading.digraph6 import is_digraph6, read_digraph6
from magnus_cli.tables.reading.edge_rows import edge_header, read_edge_rows
from magnus_cli.tables.reading.entries import IS_A_DIAGRAM
from magnus_cli.tables.reading.other_programs import why_not_read
from magnus_cli.tables.reading.yaml_file import read_yaml

_ENOUGH = 1 << 16
_OUR_KEY = re.compile(
    r"""(?:^|[{,])[ \t-]{0,40}["'“]?"""
    r"""(red|blue|retarded|cut|propagators|graphs|diagrams|edges|links)["'”]?\s*:(?![=>])""",
    re.IGNORECASE | re.MULTILINE,
)
_STARTS_AS_YAML = re.compile(r"""---|[-\[{\s]*["'“]?[\w <]+["'”]?\s*:(?![=>])|\[\s*\]\s*$""")
_ROUND_CALL = re.compile(r"\b\d*[^\W\d]\w*\s*\(\s*-?\w+\s*[(,]|\w\(-?\d")
_HAS_EXPRESSIONS = re.compile(r"[\w\]][(\[]|\A\s*([{\[]|<\|)|=\s*([{\[]|<\|)|=\s*0\s*;")
# A list whose first item is an edge with its kind, and one whose first edge may have none.
_EDGE_WITH_KIND = re.compile(r"""\s*\[\s*\[[^][]*,\s*["']?(?i:red|blue|ret\w*|cut)["']?\s*\]""")
_BARE_EDGE = re.compile(r"""\s*\[\s*(\[[^][]*,|["']?\w+\s*-[->])""")
_LONE_VERTICES = ("{{}}", "{{},{}}", "{{{},{}}}")
# What shows that a generator of Feynman diagrams has written a text. The last is a Nickel index.
_OF_A_GENERATOR = re.compile(
    r"(?i:by qgraf)|\*--#\[|(Topology|FeynAmp)(List)?\[|node_[(\[]|\w[(\[]\w+[(\[]-?\d+[,)]"
    r"|^[ \t{]*diagram[ \t]+\d|^[e\dA-F]+(\|[e\dA-F]*)*\|",
    re.MULTILINE,
)


class Beginning(NamedTuple):
    """The beginning of an input in plain ASCII marks: as it stands, and without its comments."""

    head: str
    code: str

    @property
    def has_expressions(self) -> bool:
        """Whether it is FORM or Wolfram Language, rather than YAML."""
        if not self.code.strip():
            return True
        starts_as_yaml = _STARTS_AS_YAML.match(self.code.lstrip())
        has_nested_calls = re.search(r"\w\(\w+\(-?\d", self.code)
        return bool(_HAS_EXPRESSIONS.search(self.code) and (not starts_as_yaml or has_nested_calls))

    @property
    def looks_like_wolfram(self) -> bool:
        """Whether it has code, and no call in round brackets as FORM writes them."""
        return bool(self.code.strip()) and not _ROUND_CALL.search(self.code)


def graph_records(source: Source) -> Iterator[Record]:
    """Yield the records of an input that should hold graphs."""
    if is_digraph6(source.head):
        yield from read_digraph6(source)
        return
    refusal = why_not_read(source.head[:_ENOUGH])
    if refusal:
        raise source.error(None, LayoutError(refusal))
    beginning = beginning_of(source)
    own = _edge_list(source, beginning) or records_in_our_formats(source, beginning)
    if own:
        yield from own
        return
    records = (
        _wolfram_records(source, beginning) if beginning.has_expressions else read_yaml(source)
    )
    try:
        yield from islice(records, 1)
    except InputError:
        if _OF_A_GENERATOR.search(beginning.head):
            raise source.error(1, IS_A_DIAGRAM) from None
        raise
    yield from records


def _edge_list(source: Source, beginning: Beginning) -> Iterator[Record] | None:
    """Return the record of an input that is nothing but a list of edges; else None."""
    head, code = beginning
    header = edge_header(head)
    if header and head.split("\n")[header.line - 1] in code and not _OUR_KEY.search(code):
        return read_edge_rows(source, header)
    is_list = _EDGE_WITH_KIND.match(code) or (source.wanted.kind and _BARE_EDGE.match(code))
    return read_yaml(source) if is_list else None


def _wolfram_records(source: Source, beginning: Beginning) -> Iterator[Record]:
    """Yield the records of a file in Wolfram Language."""
    # Loaded only here, so that `omega` on our own formats starts quickly.
    from magnus_cli.tables.reading.walk import GraphWalk

    if source.wanted.kind:
        source.note(None, "this notation gives each edge its kind, so --kind is not used")
    for record, _ in GraphWalk[Record](source, beginning.looks_like_wolfram).found():
        yield record


def beginning_of(source: Source) -> Beginning:
    """Return the beginning of an input. One that clearly holds nothing to read is refused."""
    head = plain_text(source.head[:_ENOUGH])
    code = _without_comments(head)
    if head.startswith("version https://git-lfs"):
        raise source.error(
            None,
            "this is a Git LFS pointer, not the data: the repository was cloned without Git LFS. "
            "Install it, then run `git lfs install` and `git lfs pull` in the clone",
        )
    if _is_blank(head) and len(source.head) <= _ENOUGH:
        raise source.error(None, "the input is empty")
    _check_not_a_rooted_tree(source, code)
    return Beginning(head, code)


def _is_blank(head: str) -> bool:
    """Return whether a text has only comments with #, and is no empty run of QGRAF."""
    return not re.sub(r"(?m)^[ \t]*#.*", "", head).strip() and not is_qgraf_run(head)


def records_in_our_formats(source: Source, beginning: Beginning) -> Iterator[Record] | None:
    """Return the records of an input in CSV, or in YAML or JSON with our keys; else None."""
    head, code = beginning
    # A line of JSON, or a comment, may happen to look like a header.
    header = None if re.match(r'\s*[\[{][\s\[{]*"\w+"\s*:', head) else find_header(head)
    if header and head.split("\n")[header.line - 1] in code:
        return read_csv(source, header)
    return read_yaml(source) if _OUR_KEY.search(code) or _is_blank(head) else None


def _check_not_a_rooted_tree(source: Source, code: str) -> None:
    """Refuse nested empty lists, each of which would pass for a lone vertex."""
    brackets = "".join(code.split())
    if re.fullmatch(r"[][(){},]{2,}[])}]", brackets) and brackets not in _LONE_VERTICES:
        cause = "nested lists without edges, as for a rooted tree, are not read"
        raise source.error(None, f"{cause}; {source.wanted.advice}")


def graph_advice(source: Source) -> str:
    """Return a whole example of a graph, in the basis that an input seems to be meant in."""
    words = f"{source.head[:_ENOUGH]} {source.wanted.kind}"
    in_color = re.search(r"(?i)\b(red|blue)\b|basis\W+colou?r", words)
    in_bw = re.search(r"(?i)\b(ret|retarded|cuts?|bw)\b", words)
    if bool(in_color) == bool(in_bw):
        return source.wanted.advice
    return GRAPH_ADVICE["color" if in_color else "bw"]


def _without_comments(head: str) -> str:
    """Return a text without what looks like comments.

    It serves only to tell the format; the readers have exact rules.
    """
    kept = []
    depth = 0
    position = 0
    marks = r'\(\*|\*\)|^(?:\*(?!\))|[ \t]*(?:#|%|//))|"(?:[^"\\\n]|\\.)*"'
    while found := re.compile(marks, re.MULTILINE).search(head, position):
        mark = found[0]
        start = position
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
