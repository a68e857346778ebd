"""Terms as sums of products. FORM, Wolfram Language and LaTeX each say how they spell them."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, End
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.terms.dress import TermNumbers
from magnus_cli.integrands.terms.numerator import placeholders
from magnus_cli.integrands.terms.plain import Propagator
from magnus_cli.integrands.terms.weights import Kind
from magnus_cli.integrands.writing.contents import Contents, sentence_text
from magnus_cli.integrands.writing.names import Name, changed_names, spellings
from magnus_cli.integrands.writing.polynomials import for_form
from magnus_cli.integrands.writing.term_rows import ByLine, ByNumbers, IfSingular, Template


class ExpressionWriter:
    """What the three languages have in common. The attributes are the marks of FORM."""

    notation = ""
    separator = ""
    times = "*"
    plus = "+ "
    call = "{}({})"
    power = "^{}"
    imaginary = "i_"
    hbar = "hbar"
    normal_order = "NO({})"
    # Whether a term lists its propagators as a graph does, or else in the order of the lines.
    sorts_edges = False

    def __init__(self, contents: Contents, reserved: Iterable[str] = ()) -> None:
        """Spell the user's names.

        `reserved` are those that the file itself uses, and that no user's name may take.
        """
        self.contents = contents
        self.functions = list[str]()
        if contents.has_sources:
            self.functions.append("Source")
        if contents.has_numerators:
            self.functions += ["Vert", "Num", "Fld"]
        taken = [*contents.own_names, *self.functions, *reserved]
        if contents.has_polynomials:
            taken += ["D", "sp"]
        self.spelt = spellings(self.notation, contents.names, taken)
        remembered = lru_cache(maxsize=1 << 14)
        self._momentum = remembered(self.momentum)
        self._fld = remembered(self._fld_text)
        self._powers = remembered(self._raised)
        self.propagator_text = remembered(self._propagator)

    def symbol(self, own_name: str) -> str:
        """Spell a name that magnus gave, such as k1 or x2."""
        return own_name

    def number(self, numerator: int, denominator: int) -> str:
        """Spell a positive rational number."""
        return f"{numerator}/{denominator}" if denominator > 1 else str(numerator)

    def polynomial(self, text: str) -> str:
        """Spell a numerator."""
        return for_form(text)

    def function(self, kind: Kind) -> str:
        """Spell the name of a kind of propagator."""
        return kind.propagator

    def source(self, worldline: int, momentum: str) -> str:
        """Spell the source with this momentum on a worldline."""
        return self.call.format("Source", f"{worldline},{momentum}")

    def momentum(self, momentum: Momentum) -> str:
        """Spell a momentum."""
        spelt = [
            (self.spelt.get(Name("momentum", name)) or self.symbol(name), n) for name, n in momentum
        ]
        return str(Momentum(spelt))

    def _raised(self, couplings: Monomial) -> list[str]:
        """Spell each coupling with its power."""
        return self._with_powers((self.spelt[Name("coupling", name)], n) for name, n in couplings)

    def _with_powers(self, powers: Iterable[tuple[str, int]]) -> list[str]:
        """Spell each factor with its power, and leave out those whose power is 0."""
        return [base if n == 1 else base + self.power.format(n) for base, n in powers if n]

    def _propagator(self, line: Propagator) -> str:
        """Spell a propagator with its field, and with its momentum or its points."""
        arguments = [self.spelt[Name("field", line.field)]] if line.field else []
        if line.momentum is None:
            arguments += [self.symbol(f"x{vertex + 1}") for vertex in line.points]
        else:
            arguments.append(self._momentum(line.momentum))
        return self.call.format(self.function(line.kind), ",".join(arguments))

    def scalars(self, diagram: Diagram) -> list[str]:
        """Return the factors ħ^L and the couplings."""
        loops = diagram.loops if self.contents.has_factors else 0
        return self._with_powers([(self.hbar, loops)]) + self._powers(diagram.couplings)

    def externals(self, diagram: Diagram) -> list[str]:
        """Return the sources, or the normal-ordered fields that are left."""
        factors = [self.source(s.worldline, self._momentum(s.momentum)) for s in diagram.sources]
        fields = Counter(
            self.call.format(self.spelt[Name("field", field)], self.symbol(f"x{point}"))
            for point, vertex in enumerate(diagram.vertices, start=1)
            for field in vertex.free_fields
        )
        if fields:
            ordered = self.times.join(self._with_powers(fields.items()))
            factors.append(self.normal_order.format(ordered))
        return factors

    def product(
        self, diagram: Diagram, before: list[str], after: list[str], left_out: Collection[int] = ()
    ) -> Template:
        """Return the template of a term: its number, `before`, its propagators, and `after`.

        The propagators of the lines that are `left_out` stand outside a bracket.
        """
        has_lines = len(diagram.lines) > len(left_out)
        continues = has_lines or bool(after)

        def start(numbers: TermNumbers) -> str:
            coefficient, has_i = numbers.with_i_reduced()
            above, below = coefficient.as_integer_ratio()
            factors = [self.imaginary, *before] if has_i else [*before]
            if abs(above) != below or not (factors or continues):
                factors.insert(0, self.number(abs(above), below))
            text = ("- " if above < 0 else self.plus) + self.times.join(factors)
            return text + self.times if factors and continues else text

        return [
            ByNumbers((self.notation, *before, continues), start),
            self.propagators(diagram)._replace(left_out=left_out),
            self.times.join(["", *after] if has_lines else after),
        ]

    def propagators(self, diagram: Diagram) -> ByLine:
        """Return the template of the product of a term's propagators."""
        kinds = self.contents.kinds if self.sorts_edges else ()
        power = self.power if self.contents.sums.has_points else ""
        return ByLine(self.propagator_text, kinds, self.times, power)

    def if_singular(self, mark: str) -> Template:
        """Return the template of the mark that a singular term has, if the file marks any."""
        return [IfSingular(mark)] if self.contents.marks_singular else []

    def whole_product(self, diagram: Diagram) -> Template:
        """Return the template of a term that has all of its factors."""
        return self.product(diagram, self.scalars(diagram), self.externals(diagram))

    def numerator(self, diagram: Diagram) -> list[str]:
        """Return the factors of a diagram's numerator, or its placeholders, if the file has any."""
        if diagram.numerator:
            return [f"({self.polynomial(diagram.numerator)})"]
        if not self.contents.has_numerators or diagram.why_vanishes:
            return []
        vertices, lines = placeholders(diagram)
        factors = []
        call = self.call.format
        fld = self._fld
        for couplings, worldline, fields in vertices:
            first = self.times.join(self._powers(couplings)) or "1"
            arguments = [first, *([] if worldline is None else [str(worldline)]), *map(fld, fields)]
            factors.append(call("Vert", ",".join(arguments)))
        return factors + [call("Num", f"{fld(first)},{fld(second)}") for first, second in lines]

    def _fld_text(self, end: End) -> str:
        """Spell the `Fld` of one end."""
        field = self.spelt[Name("field", end.field)]
        momentum = self._momentum(end.momentum)
        return self.call.format("Fld", f"{field},{end.number},{momentum}")

    def preface(self) -> list[str]:
        """Return the lines of the heading, with one for each name that had to be changed."""
        lines = [
            f"The {n.role} {n.text} is written {text}." for n, text in changed_names(self.spelt)
        ]
        return [*map(sentence_text, self.contents.heading), *lines]

    def caption(self, number: int, diagram: Diagram) -> str:
        """Return a line that names a diagram, and the momentum on each of its lines."""
        flows = ((line.momentum, diagram.line_text(line)) for line in diagram.lines)
        caption = f"Diagram {number}" + (f" ({diagram.name})" if diagram.name else "")
        caption += ": " + ", ".join(f"{momentum} {line}" for momentum, line in flows)
        if self.contents.has_factors and diagram.legs:
            caption += "; legs " + ", ".join(diagram.entering_texts(diagram.legs))
        return caption
