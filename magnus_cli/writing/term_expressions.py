"""Terms as sums of products, in Wolfram Language, FORM and LaTeX.

`expand` writes one sum, and `dress` one for each diagram.
"""

from collections import Counter
from functools import lru_cache

from magnus_cli.magnusian.bases import Kind
from magnus_cli.magnusian.diagram import Diagram, Momentum
from magnus_cli.magnusian.dressing import Weight
from magnus_cli.magnusian.momenta import momentum_text, opposite
from magnus_cli.writing import form, latex
from magnus_cli.writing.names import Name, mapped, spellings, wolfram_characters
from magnus_cli.writing.term_rows import ByLine, ByWeight, Template, entries
from magnus_cli.writing.term_subject import Subject, numbered
from magnus_cli.writing.term_tables import leg_texts


class _Expression:
    """The products. Each language below says how it spells things, and what stands around them."""

    notation = ""
    separator, times, plus, call, power = "", "*", "+ ", "{}({})", "^{}"
    imaginary, hbar, normal_order = "i_", "hbar", "NO({})"

    def __init__(self, subject: Subject) -> None:
        self.subject, self.restarts = subject, not subject.theory
        sums = ["chi"] if subject.theory else numbered("d", subject.last_number)
        taken = [*subject.own_names, *(sums if self.notation == "form" else ())]
        self.spelt = spellings(self.notation, subject.names, taken)
        self._momentum = lru_cache(maxsize=1 << 12)(self.momentum)

    def symbol(self, own_name: str) -> str:
        return own_name

    def number(self, numerator: int, denominator: int) -> str:
        return f"{numerator}/{denominator}" if denominator > 1 else str(numerator)

    def propagator(self, kind: Kind) -> str:
        return kind.propagator

    def momentum(self, momentum: Momentum) -> str:
        spelt = self.spelt
        return momentum_text(
            tuple(
                (spelt.get(Name("momentum", name)) or self.symbol(name), n) for name, n in momentum
            )
        )

    def around(self, number: int) -> tuple[str, str]:
        """What stands before and after a term."""
        raise NotImplementedError

    def closing(self, is_empty: bool) -> str:
        return ""

    def _raised(self, base: str, exponent: int) -> list[str]:
        return [base + self.power.format(exponent) * (exponent > 1)] if exponent else []

    def template(self, number: int, diagram: Diagram) -> Template:
        subject, (before, after) = self.subject, self.around(number)
        scalars = (
            self._raised(self.hbar, diagram.loops) if subject.theory or subject.is_integrand else []
        )
        for name, exponent in subject.couplings(diagram):
            scalars += self._raised(self.spelt[Name("coupling", name)], exponent)
        fields = self._fields(diagram)
        continues = bool(diagram.lines or fields)

        def start(weight: Weight) -> str:
            size, factors = abs(weight.coefficient), self._raised(self.imaginary, weight.i_power)
            factors += scalars
            if size != 1 or not (factors or continues):
                factors.insert(0, self.number(*size.as_integer_ratio()))
            sign = "- " if weight.coefficient < 0 else self.plus
            return sign + self.times.join(factors + [""] * continues)

        kinds = tuple(range(len(subject.kinds))) if subject.theory else ()
        power = self.power if subject.is_operator else ""
        return [
            before,
            ByWeight((self.notation, *scalars, continues), start),
            ByLine(self._propagators(diagram), kinds, self.times, power),
            self.times * bool(diagram.lines and fields) + fields + after,
        ]

    def _fields(self, diagram: Diagram) -> str:
        factors = [
            factor
            for vertex, fields in enumerate(diagram.free_fields, start=1)
            for field, exponent in Counter(fields).items()
            for factor in self._raised(
                self.call.format(self.spelt[Name("field", field)], self.symbol(f"x{vertex}")),
                exponent,
            )
        ]
        return self.normal_order.format(self.times.join(factors)) if factors else ""

    def _propagators(self, diagram: Diagram) -> tuple[str, ...]:
        subject = self.subject

        def text(line: int, kind: Kind, turned: bool) -> str:
            if diagram.momenta is not None:
                momentum = diagram.momenta[line]
                arguments = [self._momentum(opposite(momentum) if turned else momentum)]
            else:  # As in the paper, the later point comes first.
                ends = diagram.lines[line][:: -1 if kind.is_directed and not turned else 1]
                arguments = [self.symbol(f"x{vertex + 1}") for vertex in ends]
            if subject.names_species and diagram.species:
                # A user's file may not name the conjugate, so there a line keeps one name.
                field = diagram.species[line][turned and bool(subject.theory)]
                arguments.insert(0, self.spelt[Name("field", field)])
            return self.call.format(self.propagator(kind), ",".join(arguments))

        return entries(len(diagram.lines), subject.kinds, text)

    def preface(self) -> list[str]:
        lines = [f"The {n.role} {n.text} is written {text}." for n, text in mapped(self.spelt)]
        return [*self.subject.description, *lines]

    def caption(self, number: int, diagram: Diagram) -> str:
        flows = zip(map(momentum_text, diagram.momenta or ()), diagram.line_texts(), strict=True)
        caption = f"Diagram {number}" + (f" ({diagram.name})" if diagram.name else "")
        caption += ": " + ", ".join(f"{momentum} {line}" for momentum, line in flows)
        legs = leg_texts(diagram) if self.subject.is_integrand else []
        return caption + "; legs " * bool(legs) + ", ".join(legs)


class Wolfram(_Expression):
    notation = "wolfram"
    separator, plus, call, imaginary, normal_order = ",", "", "{}[{}]", "I", "NO[{}]"

    def header(self) -> str:
        # No user's text may open or close a comment.
        texts = (wolfram_characters(line) for line in self.preface())
        lines = (text.replace("(*", "( *").replace("*)", "* )") for text in texts)
        start = "Plus[" if self.subject.theory else "{"
        return "".join(f"(* {line} *)\n" for line in lines) + start

    def opening(self, number: int, diagram: Diagram) -> str:
        if self.subject.theory:
            return ""
        name = [f'"{wolfram_characters(vertex)}"' for vertex in diagram.vertex_names]
        lines = ", ".join(f"{{{name[u]}, {name[v]}}}" for u, v in diagram.lines)
        return (
            "," * (number > self.subject.first_number)
            + f'\n  <|"diagram" -> {number}, "name" -> "{wolfram_characters(diagram.name)}", '
            + f'"lines" -> {{{lines}}}, "sum" -> Plus['
        )

    def around(self, number: int) -> tuple[str, str]:
        if not self.subject.theory:
            return "\n    ", ""
        return "\n  ", "" if self.subject.is_operator else f" (* family {number} *)"

    def closing(self, is_empty: bool) -> str:
        return "" if self.subject.theory else "]|>"

    def footer(self, is_empty: bool) -> str:
        return "\n]\n" if self.subject.theory else "\n}\n"


class Form(_Expression):
    notation = "form"

    def header(self) -> str:
        subject = self.subject
        functions = [kind.propagator for kind in subject.kinds]
        header = "".join(map(form.comment, self.preface()))
        if not (subject.theory or subject.is_integrand):
            return header + form.declarations(Vectors=subject.own_names, CFunctions=functions)
        named = {
            role: [text for name, text in self.spelt.items() if name.role == role]
            for role in ("coupling", "field", "momentum")
        }
        symbols, vectors = ["hbar", *named["coupling"]], named["momentum"]
        if subject.is_operator:
            symbols, functions = [*symbols, *subject.own_names], [*functions, *named["field"], "NO"]
        else:
            symbols, vectors = [*symbols, *named["field"]], [*vectors, *subject.own_names]
        header += form.gentle_declarations(Symbols=symbols, Vectors=vectors, CFunctions=functions)
        if subject.theory:
            return header + form.guard("chi") + "Local chi = 0\n"
        return header + form.numbered_guard("d", subject.last_number)

    def opening(self, number: int, diagram: Diagram) -> str:
        if self.subject.theory:
            return "" if self.subject.is_operator else form.comment(f"family {number}")
        return form.comment(self.caption(number, diagram)) + f"Local d{number} = 0\n"

    def around(self, number: int) -> tuple[str, str]:
        return "  ", "\n"

    def closing(self, is_empty: bool) -> str:
        return "" if self.subject.theory else "  ;\n"

    def footer(self, is_empty: bool) -> str:
        subject = self.subject
        has_momenta = subject.is_integrand or (subject.theory and not subject.is_operator)
        zeros = form.named_zero([kind.propagator for kind in subject.kinds]) if has_momenta else ""
        return "  ;\n" * bool(subject.theory) + zeros + form.END


class Latex(_Expression):
    notation = "latex"
    times, power = r"\,\allowbreak ", "^{{{}}}"
    imaginary, hbar, normal_order = "i", r"\hbar", "{{:}}{}{{:}}"

    def symbol(self, own_name: str) -> str:
        return latex.symbol(own_name)

    def number(self, numerator: int, denominator: int) -> str:
        return latex.fraction(numerator, denominator)

    def propagator(self, kind: Kind) -> str:
        return rf"G_{{\mathrm{{{kind.propagator[1:]}}}}}"

    def momentum(self, momentum: Momentum) -> str:
        return super().momentum(momentum).replace("*", r"\,")

    def header(self) -> str:
        text = latex.text(" ".join(self.subject.description))
        if self.subject.theory:
            text += "\n\n\\medskip$\\chi =$\\par\n"
        elif not self.subject.is_integrand:
            text = text.replace("qn", "$q_n$").replace(" n,", " $n$,")
        return latex.PREAMBLE + "\\raggedright\n" + text

    def opening(self, number: int, diagram: Diagram) -> str:
        if self.subject.theory:
            return ""
        return f"\n\n\\bigskip {latex.text(self.caption(number, diagram))}\\par\\medskip\n"

    def around(self, number: int) -> tuple[str, str]:
        return "\\hangindent=4em\\quad$\\displaystyle{}", "$\\par\\smallskip\n"

    def closing(self, is_empty: bool) -> str:
        return "0".join(self.around(0)) * (is_empty and not self.subject.theory)

    def footer(self, is_empty: bool) -> str:
        return "0".join(self.around(0)) * (is_empty and bool(self.subject.theory)) + latex.END


EXPRESSIONS: dict[str, type[Wolfram | Form | Latex]] = {
    language.notation: language for language in (Wolfram, Form, Latex)
}
