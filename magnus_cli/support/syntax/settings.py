"""Mappings of YAML in which only certain keys may stand, as in a config or a theory."""

import re
from collections.abc import Iterator
from typing import Any

from magnus_cli.errors import blamed_on
from magnus_cli.support.syntax.records import REMARKS, check_no_keys_within, plain_key, unknown_key
from magnus_cli.support.syntax.source import Source, shown
from magnus_cli.support.syntax.yaml_syntax import Pair, Pairs, YamlStream, yaml_stream
from magnus_cli.version import FORMAT_VERSION


def read_settings(
    source: Source, known: tuple[str, ...], kind: type[YamlStream] = YamlStream
) -> dict[str, Pair]:
    """Read a config or a theory: one mapping with some of the `known` keys."""
    with yaml_stream(source, kind) as stream:
        documents = [stream.node() for _ in stream.documents()]
    top = known_keys(source, documents[0] if len(documents) == 1 else None, 1, known)
    if "format" in top:
        check_format(source, top["format"])
    return top


def known_keys(source: Source, node: Any, line: int, known: tuple[str, ...]) -> dict[str, Pair]:
    """Return the entries of a mapping by their plain keys.

    An unknown or repeated key is refused.
    """
    if not isinstance(node, Pairs) or not node:
        raise source.error(line, f"expected the keys {', '.join(known)}")
    check_not_split(source, node)
    pairs: dict[str, Pair] = {}
    for pair in map(Pair._make, node):
        key = plain_key(pair.key)
        if key not in known:
            raise source.error(pair.line, unknown_key(pair.key, known))
        if pairs.setdefault(key, pair) is not pair:
            raise source.error(pair.line, f"the key {shown(pair.key)} is repeated")
        if key in ("name", *REMARKS):
            with blamed_on(source.place(pair.line)):
                check_no_keys_within(key, keys_in(pair.value), {*known} - {"name", *REMARKS})
    return pairs


def keys_in(node: Any) -> Iterator[str]:
    """Yield the keys at any depth of a value. A text may have swallowed a line `key: [...]`."""
    if isinstance(node, str):
        yield from re.findall(r"(?m)^\s*(\w+):\s*\[", node)
    elif isinstance(node, Pairs):
        for key, value, _ in node:
            yield from (key, *keys_in(value))
    elif node:
        for item in node:
            yield from keys_in(item)


def check_not_split(source: Source, node: Pairs) -> None:
    """Refuse a mapping in which a key closes a bracket that it has not opened."""
    for key, _, line in node:
        if ")" in key.partition("(")[0]:
            raise source.error(
                line,
                "inside {...}, YAML splits a text such as g(m,n) at its comma. Put that text in "
                "quotes, or write each key on a line of its own, without the braces",
            )


def check_format(source: Source, pair: Pair) -> None:
    """Refuse a file whose key `format` names a version that we do not read."""
    if pair.value not in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
        found = shown(pair.value) if isinstance(pair.value, str) else "this"
        cause = f"format {found} is unknown: this magnus reads format {FORMAT_VERSION}"
        raise source.error(pair.line, cause)
