"""A log of FORM may show an expression in the echo of its source, and again in each print."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence

from magnus_cli.integrands.reading.diagram_files.products import Product
from magnus_cli.support.syntax.source import Source
from magnus_cli.support.syntax.statements import Statement
from magnus_cli.support.syntax.tokens import Tokens
from magnus_cli.support.syntax.tree import written


def repeated_statements(
    products: Sequence[tuple[Product, Statement]], tokens: Tokens, source: Source
) -> set[Statement]:
    """Return the statements whose diagrams the same run has printed elsewhere."""
    if not (tokens.is_form_log or tokens.printed_lines):
        return set()
    held: dict[Statement, list[Product]] = {}
    for product, statement in products:
        held.setdefault(statement, []).append(product)

    def is_printed(statement: Statement) -> bool:
        # The expression starts in the line after its name.
        looks_so = tokens.is_form_log or statement.line - 1 in tokens.printed_lines
        return looks_so and bool(statement.label) and not statement.keyword

    def content(statement: Statement) -> Counter[tuple[str, ...]]:
        parts = ((*(call.call for call in p.calls), *p.others) for p in held[statement])
        return Counter(tuple(sorted(map(written, factors))) for factors in parts)

    run = {statement: bisect(tokens.run_boundaries, statement.line) for statement in held}
    first_print = dict[tuple[int, str], Statement]()
    repeated = set()
    for statement in filter(is_printed, held):
        first = first_print.setdefault((run[statement], statement.label), statement)
        if first == statement:
            continue
        if content(first) != content(statement):
            cause = f"FORM printed {statement.label} otherwise near line {first.line}"
            raise source.error(statement.line, f"{cause}; keep just the one that is meant")
        source.note(statement.line, "what FORM printed again was read once")
        repeated.add(statement)
    printing_runs = {printing_run for printing_run, _ in first_print}
    for statement in held:
        is_in_a_log = tokens.is_form_log and run[statement] in printing_runs
        if statement.keyword and (is_in_a_log or (run[statement], statement.label) in first_print):
            source.note(
                statement.line, "what FORM printed was read, and not the echo of its source"
            )
            repeated.add(statement)
    return repeated
