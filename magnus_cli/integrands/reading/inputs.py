"""Feynman diagrams from an input in any format, which is told by its content."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram
from magnus_cli.integrands.feynman_diagrams.vertex_labels import with_vertices_told_apart
from magnus_cli.integrands.reading.diagram_files.checked import diagram_from
from magnus_cli.integrands.reading.diagram_files.nickel import looks_like_nickel, read_nickel
from magnus_cli.integrands.reading.diagram_files.qgraf import check_our_style_is_whole
from magnus_cli.integrands.reading.diagram_files.tapir import looks_like_tapir, read_tapir
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import (
    CutOff,
    Notify,
    NotUnderstood,
    Source,
    ignore,
    open_source,
)
from magnus_cli.support.syntax.wanted import DIAGRAM, OUR_STYLE, USE_OUR_STYLE, is_qgraf_run
from magnus_cli.tables.reading.detect import Beginning, beginning_of, records_in_our_formats
from magnus_cli.tables.reading.inputs import checked_records
from magnus_cli.tables.reading.yaml_file import read_yaml

# A vertex, or the start of a diagram, in any style that is read.
_KNOWN_STYLE = re.compile(r"\w[(\[][\s{]*\w+[(\[]\s*(\S+,\s*)?-?\d|\{\s*diagram\s|node_|Topology")
_LAST_LINE = re.compile(r"^\W*end\W*\Z", re.IGNORECASE | re.MULTILINE)


def read_diagrams(
    given: str, notify: Notify = ignore, adapted: Callable[[Record], Record] | None = None
) -> Iterator[GivenDiagram]:
    """Yield the Feynman diagrams in an input. Each record is `adapted` before it is checked."""

    def checked(record: Record, place: str) -> GivenDiagram:
        return diagram_from(adapted(record) if adapted else record, place)

    with open_source(given, notify, DIAGRAM) as source:
        check_our_style_is_whole(source)
        diagrams = list(checked_records(source, _records(source), checked))
        if diagrams:
            yield from with_vertices_told_apart(diagrams)
        elif not source.may_be_empty:
            raise source.error(None, f"the input holds no diagram; {DIAGRAM.advice}")
        elif is_qgraf_run(source.head):
            source.note(None, "this QGRAF run found no diagram")
        else:
            source.note(None, "there is no diagram")


def _records(source: Source) -> Iterator[Record]:
    """Yield the records of an input. If even the first has a fault of syntax, say the way out."""
    beginning = beginning_of(source)
    own = records_in_our_formats(source, beginning)
    records = own or _records_of_generators(source, beginning)
    try:
        yield from islice(records, 1)
    except NotUnderstood as error:
        raise _with_the_way_out(error, source, beginning, is_ours=bool(own)) from None
    yield from records


def _records_of_generators(source: Source, beginning: Beginning) -> Iterator[Record]:
    """Return the reader for the program that seems to have written an input."""
    # Loaded only here, so that our own formats are read sooner.
    from magnus_cli.integrands.reading.diagram_files.walk import DiagramWalk

    head, code = beginning
    if looks_like_tapir(head):
        return read_tapir(source)
    if looks_like_nickel(code.lstrip().partition("\n")[0].partition("#")[0][:1000]):
        return read_nickel(source)
    if re.match(r"\s*<[!?A-Za-z]", code):
        raise source.error(None, f"XML is not read: {USE_OUR_STYLE}")
    has_folds = "*--#[" in head
    if not (beginning.has_expressions or has_folds or is_qgraf_run(head)):
        return read_yaml(source)
    is_feynarts = re.search(r"FeynAmp(List)?\[", code) or (
        "TopologyList[" in code and "node_" not in code
    )
    is_wolfram = not has_folds and bool(is_feynarts or beginning.looks_like_wolfram)
    return DiagramWalk(source, is_wolfram).records()


def _with_the_way_out(
    error: NotUnderstood, source: Source, beginning: Beginning, is_ours: bool
) -> InputError:
    """Return an error of syntax with advice: an example, or our style for QGRAF."""
    has_known_style = _KNOWN_STYLE.search(beginning.code)
    is_cut_off = isinstance(error, CutOff)
    if is_ours or not is_qgraf_run(source.head):
        if is_cut_off and has_known_style:
            return error
        style = "" if is_ours else f". If it is from QGRAF, the style is unknown; {OUR_STYLE}"
        return InputError(f"{error}; {DIAGRAM.advice}{style}")
    if not has_known_style or (is_cut_off and _LAST_LINE.search(source.head)):
        return source.error(error.line, USE_OUR_STYLE)
    return InputError(f"{error}; perhaps {USE_OUR_STYLE}")
