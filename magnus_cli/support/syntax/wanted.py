"""What a reader looks for in an input, and the advice that it gives if that is not there."""

import re
from typing import NamedTuple


class Wanted(NamedTuple):
    """What the caller looks for in an input, so that an error can give fitting advice."""

    noun: str
    advice: str
    # The kind of an arrow that has none, and the bases in which a graph may have a cycle in time.
    kind: str | None = None
    cyclic_bases: tuple[str, ...] = ()

    def instead_of(self, found: str) -> str:
        """Return the words of an error for having found something else."""
        return f"expected a {self.noun}, but found {found}; {self.advice}"


_IN_COLOR = "{edges: [[a, b, red], [b, c, blue]]}"
_IN_BW = "{edges: [[a, b, retarded], [b, c, retarded], [a, c, cut]]}"
GRAPH_ADVICE = {
    "color": f"write for example {_IN_COLOR}, or {{red: [a->b], blue: [b->c]}}",
    "bw": f"write for example {_IN_BW}, or {{retarded: [a->b, b->c], cut: [a--c]}}",
}
GRAPH = Wanted(
    "graph",
    f"write for example {_IN_COLOR}, {{red: [1->2], blue: [2->3]}} or "
    "{retarded: [1->2], cut: [1--2]}",
)
DIAGRAM = Wanted(
    "diagram",
    "write for example {propagators: [1--2, 1--2]}, or give the output of QGRAF, FeynArts or "
    "FORM, or Nickel indices",
)
OUR_STYLE = "run `magnus dress --qgraf-style > magnus.sty`, and QGRAF with style = 'magnus.sty'"
USE_OUR_STYLE = f"this QGRAF style is unknown; {OUR_STYLE}"


def is_qgraf_run(text: str) -> bool:
    """Return whether a text has the header that QGRAF writes."""
    return bool(re.search("(generated|written) by qgraf", text, re.IGNORECASE))
