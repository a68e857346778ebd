"""Formats for graphs that we do not read, each with the shortest way to one that we do."""

import re

_BY_NETWORKX = (
    "In Python, magnus takes what {} returns; networkx.node_link_data gives JSON that this "
    "command reads"
)
_COMMENTS = r"(\s*(//[^\n]*\n|#[^\n]*\n|/\*[^/]{0,5000}\*/))*"
_SIGNS = {
    rf"(?i:\A{_COMMENTS}\s*(strict\s+)?(di)?graph\b[\w\s\"]*\{{)": (
        "this is DOT, which is not read. " + _BY_NETWORKX.format("networkx.nx_pydot.read_dot")
    ),
    r"\A\s*(<[?!][^>]*>\s*)*<graphml\b": (
        "this is GraphML, which is not read. " + _BY_NETWORKX.format("networkx.read_graphml")
    ),
    r"""\A[\s\w=:({]*\[\s*\(\s*['"]?\w+['"]?\s*,\s*['"]?\w+['"]?\s*,\s*['"]?\w+['"]?\s*\)""": (
        "these are Sage's triples, which are not read. Write each in square brackets"
    ),
}
_GRAPH6 = (
    "this is {}, whose edges have no direction. Send it through nauty's `directg -a`, which "
    "writes digraph6, and give --kind"
)


def why_not_read(head: str) -> str | None:
    """Return the refusal of a text that begins as one of these formats does, or else None."""
    first_line = head.lstrip().partition("\n")[0].strip()
    if first_line.startswith(">>graph6<<") or _is_graph6(first_line):
        return _GRAPH6.format("graph6")
    if re.fullmatch(r">>sparse6<<.*|:[?-~]+", first_line):
        return _GRAPH6.format("sparse6")
    return next((refusal for sign, refusal in _SIGNS.items() if re.search(sign, head)), None)


def _is_graph6(line: str) -> bool:
    """Whether a line is a number of vertices, and just the characters that their pairs need."""
    if not re.fullmatch("[@-}][?-~]*", line):
        return False
    size = ord(line[0]) - 63
    return len(line) - 1 == (size * (size - 1) // 2 + 5) // 6
