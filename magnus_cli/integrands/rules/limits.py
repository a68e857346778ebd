"""The limits on the Feynman rules. docs/integrands/lagrangians.md lists them."""

from collections import Counter
from collections.abc import Sequence

from magnus_cli.errors import InputError
from magnus_cli.integrands.feynman_diagrams.couplings import power_texts
from magnus_cli.integrands.theories.lagrangian import Lagrangian

# No tree that can be listed has a vertex with more fields: 18 lines and 10 legs.
MAX_FIELDS = 28
MAX_DEFLECTIONS = 18
# These hold for a vertex whose rule is worked out.
MAX_ENDS = 12
MAX_INDICES = 14
# The work of one expansion is counted in products of two structures, or of 32 pairs of terms.
MAX_WORK = 3_000_000
TERMS_PER_PRODUCT = 32


def vertex_description(fields: Sequence[str]) -> str:
    """Return words such as "the vertex h^3"."""
    return f"the vertex {' '.join(power_texts(Counter(fields).items()))}"


def check_vertex_size(lagrangian: Lagrangian, fields: Sequence[str]) -> None:
    """Refuse the rule of a vertex that has too many ends, or too many indices on bulk fields."""
    indices = sum(lagrangian.rank_of(field) for field in fields if field in lagrangian.fields)
    if len(fields) > MAX_ENDS or indices > MAX_INDICES:
        raise InputError(
            f"{vertex_description(fields)} is too large for its rule to be worked out: the "
            "limits are "
            f"{MAX_ENDS} ends, and {MAX_INDICES} indices on its bulk fields. Ask for a lower "
            "order, --select other diagrams"
        )


class Budget:
    """The work that is left for one expansion of a Lagrangian."""

    def __init__(self, purpose: str) -> None:
        self._left = MAX_WORK
        self._purpose = purpose

    def spend(self, work: int) -> None:
        """Take note of work that is about to be done, and refuse it if it passes the limit."""
        self._left -= work
        if self._left < 0:
            raise InputError(
                f"{self._purpose} is too large: it passes the limit of {MAX_WORK:,} products. "
                "Ask for a lower order, or write the Lagrangian with fewer derivatives and "
                "indices; --no-rules needs no vertex"
            )
