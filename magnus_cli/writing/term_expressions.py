"""Terms as sums of products. FORM, Wolfram Language and LaTeX each say how they spell them."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache

from magnus_cli.feynman_diagrams.couplings import Monomial
from magnus_cli.feynman_diagrams.diagram import Diagram, End
from magnus_cli.feynman_diagrams.momentum import Momentum
from magnus_cli.terms.dress import TermNumbers
from magnus_cli.terms.numerator import placeholders
from magnus_cli.terms.plain import Propagator
from magnus_cli.terms.weights import Kind
from magnus_cli.writing.contents import Contents
from magnus_cli.writing.names import Name, mapped, spellings
from magnus_cli.writing.term_rows import ByLine, ByNumbers, Template


class Expression:
    notation = ""
    separator, times, plus, call, power = "", "*", "+ ", "{}({})", "^{}"
    imaginary, hbar, normal_order = "i_", "hbar", "NO({})"

    def __init__(self, contents: Contents, sums: Iterable[str] = ()) -> None:
        """`sums` are the names that the file gives to its expressions."""
        self.contents = contents
        self.functions = ["Source"] * contents.has_sources
        self.functions += ["Vert", "Num", "Fld"] * contents.has_numerators
        taken = [*contents.own_names, *self.functions, *sums]
        self.spelt = spellings(self.notation, contents.names, taken)
        remembered = lru_cache(maxsize=1 << 14)
        self._momentum, self._fld = remembered(self.momentum), remembered(self._fld_text)
        self._powers, self.propagator_text = remembered(self._raised), remembered(self._propagator)

    def symbol(self, own_name: str) -> str:
        return own_name

    def number(self, numerator: int, denominator: int) -> str:
        return f"{numerator}/{denominator}" if denominator > 1 else str(numerator)

    def function(self, kind: Kind) -> str:
        return kind.propagator

    def source(self, worldline: int, momentum: str) -> str:
        return self.call.format("Source", f"{worldline},{momentum}")

    def momentum(self, momentum: Momentum) -> str:
        spelt = [
            (self.spelt.get(Name("momentum", name)) or self.symbol(name), n) for name, n in momentum
        ]
        return str(Momentum(spelt))

    def _raised(self, couplings: Monomial) -> list[str]:
        return self._with_powers((self.spelt[Name("coupling", name)], n) for name, n in couplings)

    def _with_powers(self, powers: Iterable[tuple[str, int]]) -> list[str]:
        return [base + self.power.format(n) * (n != 1) for base, n in powers if n]

    def _propagator(self, line: Propagator) -> str:
        arguments = [self.spelt[Name("field", line.field)]] if line.field else []
        if line.momentum is None:
            arguments += [self.symbol(f"x{vertex + 1}") for vertex in line.points]
        else:
            arguments.append(self._momentum(line.momentum))
        return self.call.format(self.function(line.kind), ",".join(arguments))

    def scalars(self, diagram: Diagram) -> list[str]:
        """ħ^L and the couplings."""
        loops = diagram.loops * self.contents.has_factors
        return self._with_powers([(self.hbar, loops)]) + self._powers(diagram.couplings)

    def externals(self, diagram: Diagram) -> list[str]:
        """The sources, or the normal-ordered fields that are left."""
        factors = [self.source(s.worldline, self._momentum(s.momentum)) for s in diagram.sources]
        fields = Counter(
            self.call.format(self.spelt[Name("field", field)], self.symbol(f"x{point}"))
            for point, vertex in enumerate(diagram.vertices, start=1)
            for field in vertex.free_fields
        )
        ordered = self.times.join(self._with_powers(fields.items()))
        return factors + [self.normal_order.format(ordered)] * bool(fields)

    def product(
        self, diagram: Diagram, before: list[str], after: list[str], left_out: Collection[int] = ()
    ) -> Template:
        """A term's sign and number, some factors, its propagators, and some more factors."""
        has_lines = len(diagram.lines) > len(left_out)
        continues = has_lines or bool(after)

        def start(numbers: TermNumbers) -> str:
            coefficient, has_i = numbers.with_i_reduced()
            above, below = coefficient.as_integer_ratio()
            factors = [self.imaginary] * has_i + before
            if abs(above) != below or not (factors or continues):
                factors.insert(0, self.number(abs(above), below))
            return ("- " if above < 0 else self.plus) + self.times.join(factors + [""] * continues)

        kinds = self.contents.kinds if self.contents.total else ()
        power = self.power * self.contents.has_points
        return [
            ByNumbers((self.notation, *before, continues), start),
            ByLine(self.propagator_text, kinds, self.times, power, left_out),
            self.times * bool(has_lines and after) + self.times.join(after),
        ]

    def whole_product(self, diagram: Diagram) -> Template:
        return self.product(diagram, self.scalars(diagram), self.externals(diagram))

    def numerator(self, diagram: Diagram) -> list[str]:
        """Its factors, if the file has any."""
        if not self.contents.has_numerators or diagram.why_vanishes:
            return []
        vertices, lines = placeholders(diagram)
        factors, call, fld = [], self.call.format, self._fld
        for couplings, worldline, fields in vertices:
            first = self.times.join(self._powers(couplings)) or "1"
            arguments = [first, *([] if worldline is None else [str(worldline)]), *map(fld, fields)]
            factors.append(call("Vert", ",".join(arguments)))
        return factors + [call("Num", f"{fld(first)},{fld(second)}") for first, second in lines]

    def _fld_text(self, end: End) -> str:
        field, momentum = self.spelt[Name("field", end.field)], self._momentum(end.momentum)
        return self.call.format("Fld", f"{field},{end.number},{momentum}")

    def preface(self) -> list[str]:
        lines = [f"The {n.role} {n.text} is written {text}." for n, text in mapped(self.spelt)]
        return [*self.contents.description, *lines]

    def caption(self, number: int, diagram: Diagram) -> str:
        flows = ((line.momentum, diagram.line_text(line)) for line in diagram.lines)
        caption = f"Diagram {number}" + (f" ({diagram.name})" if diagram.name else "")
        caption += ": " + ", ".join(f"{momentum} {line}" for momentum, line in flows)
        legs = diagram.entering_texts(diagram.legs) if self.contents.has_factors else []
        return caption + "; legs " * bool(legs) + ", ".join(legs)
