"""The products of calls in an expression. In QGRAF's and FORM's output, each is one diagram."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.tokens import UNINDENTED
from magnus_cli.support.syntax.tree import (
    STRING,
    STRUCTURE,
    Call,
    Expression,
    has_head,
    is_integer,
    is_plain,
    written,
)

# What FORM 5's diagrams_ writes beside the nodes, and only repeats them.
_LABELS = ("topo_", "edge_", "block_", "onepi_")


class Field(NamedTuple):
    """phi(3, k1), or Field(phi, 3, k1). A negative index is a leg."""

    name: str
    number: int
    momentum: Expression | None


class FieldCall(NamedTuple):
    """A call on fields: a vertex, a propagator or a polarisation. `node_` has its own reader."""

    name: str
    fields: tuple[Field | None, ...]
    call: Call


class Product(NamedTuple):
    """A product of calls on fields, which is one diagram.

    `unindented` are all its factors, if some are comments unless they lost their indentation.

    `is_wrapped` says that it stands in a list or a call, beside what may or may not be a factor.
    """

    line: int
    calls: tuple[FieldCall, ...] = ()
    others: tuple[Expression, ...] = ()
    unindented: tuple[Expression, ...] = ()
    is_wrapped: bool = False


@lru_cache(maxsize=1 << 16)
def _field(call: Call) -> Field | None:
    """Return the field that a call such as phi(3, k1) stands for, or None if it is no field."""
    head, arguments, _ = call
    if head in STRUCTURE or not isinstance(head, str) or not arguments:
        return None
    if not is_integer(arguments[0]):
        if "field" not in head.lower() or len(arguments) < 2 or not is_integer(arguments[1]):
            return None
        head = written(arguments[0]).strip('"')
        arguments = arguments[1:]
    # Beside the momentum, a style may write numbers such as a mass.
    momenta = [a for a in arguments[1:] if not is_integer(a)] or [
        a for a in arguments[1:] if a == "0"
    ]
    return Field(head, int(arguments[0]), momenta[-1] if momenta else None)


def field_call(expression: Any) -> FieldCall | None:
    """Return an expression as a call on fields, or None if it is none."""
    if type(expression) is not Call or type(expression.head) is not str:
        return None
    if expression.head in STRUCTURE:
        return None
    # A call without a line was one token, which is likely to come again.
    return (_fields_of if expression.line else _remembered_fields_of)(expression)


def _fields_of(expression: Call) -> FieldCall | None:
    """Return a call with the fields in its arguments, or None if it has none of its own."""
    if expression.head == "node_":
        return FieldCall("node_", (), expression)
    fields = []
    for argument in expression.arguments:
        if type(argument) is Call:
            for part in argument.arguments if argument.head == "List" else (argument,):
                if type(part) is Call and part.head not in STRUCTURE:
                    fields.append(_field(part))
    if not any(fields) or (None in fields and any(map(holds_fields, expression.arguments))):
        return None
    return FieldCall(expression.head, tuple(fields), expression)


_remembered_fields_of = lru_cache(maxsize=1 << 16)(_fields_of)


def holds_fields(expression: Any) -> bool:
    """Whether there is a call on fields anywhere in it."""
    return type(expression) is Call and bool(
        field_call(expression) or any(map(holds_fields, expression.arguments))
    )


def products(expression: Any, line: int) -> Iterator[Product]:
    """Yield every term of a sum and every item of a list as a product.

    One without calls is the caller's to refuse.
    """
    line = getattr(expression, "line", 0) or line
    if has_head(expression, "Plus"):
        for term in expression.arguments:
            if term != "0":
                yield from products(term, line)
    elif has_head(expression, "Times", "Power") or field_call(expression):
        yield from _multiplied(expression, line)
    elif holds_fields(expression):
        yield from _wrapped(expression, line)
    else:
        yield Product(line, others=(expression,))


def _multiplied(expression: Call, line: int) -> Iterator[Product]:
    """Yield the products that some factors multiply out to."""
    calls = []
    others = []
    unindented = []
    inner = []
    waiting: list[Any] = [expression]
    while waiting:
        factor = waiting.pop()
        if has_head(factor, *_LABELS):
            continue
        call = field_call(factor)
        if call:
            calls.append(call)
        elif has_head(factor, "Times"):
            waiting += reversed(factor.arguments)
        elif has_head(factor, UNINDENTED):
            unindented = [
                part.arguments[0] if has_head(part, UNINDENTED) else part
                for part in expression.arguments
            ]
        elif not holds_fields(factor):
            others.append(factor)
        elif factor.head == "Power":
            base, power = [*factor.arguments, "", ""][:2]
            if not is_integer(power) or not 0 < int(power) <= limits.MAX_VERTICES - len(waiting):
                raise InputError("a vertex or propagator may have only a small positive power")
            waiting += [base] * int(power)
        else:
            inner.append(factor)
        if len(calls) > 4 * limits.MAX_EDGES:
            raise InputError(f"the diagram is past the limit of {limits.MAX_EDGES:,} edges")
    if not inner:
        yield Product(line, tuple(calls), tuple(others), tuple(unindented))
    elif len(inner) == 1 and not calls:
        for part in products(inner[0], line):
            yield part._replace(others=(*others, *part.others))
    else:
        parts = [list(products(factor, line)) for factor in inner]
        if any(len(alternatives) != 1 for alternatives in parts):
            raise InputError("a sum of vertices stands inside a product; multiply it out")
        for (part,) in parts:
            calls = [*calls, *part.calls]
            others = [*others, *part.others]
        is_wrapped = any(part.is_wrapped for (part,) in parts)
        yield Product(line, tuple(calls), tuple(others), tuple(unindented), is_wrapped)


def _wrapped(expression: Call, line: int) -> Iterator[Product]:
    """Yield the diagrams inside a list, a rule, or a call of the user's own."""
    inside = [part for part in expression.arguments if holds_fields(part)]
    beside = [part for part in expression.arguments if not holds_fields(part)]
    calls = [call for call in map(field_call, inside) if call]
    if len(calls) == len(inside) > 1:
        found = [Product(line, tuple(calls))]
    else:
        found = [product for part in inside for product in products(part, line)]
    beside = [part for part in beside if part not in ("0", "Null", "NULL")]
    # A string, and the key of a rule, can only be labels.
    may_be_factor = expression.head != "Rule" and not all(has_head(p, STRING) for p in beside)
    for product in found:
        yield product._replace(is_wrapped=True) if may_be_factor else product
    if expression.head in ("List", "Association"):
        # Beside one diagram, a name or a number may be its label. Anything else is a lost diagram.
        for part in beside:
            if len(found) > 1 or not is_plain(part, calls=0):
                yield Product(getattr(part, "line", 0) or line, others=(part,))
