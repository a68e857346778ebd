"""The value of a text that magnus wrote, such as a numerator, without any code of magnus."""

import re
from fractions import Fraction
from functools import reduce

# It is 1 modulo 4, so that i exists, and small enough for sums of products in 64 bits.
PRIME = 67_108_837
ROOT_OF_MINUS_ONE = next(
    root for n in range(2, 99) if (root := pow(n, PRIME // 4, PRIME)) ** 2 % PRIME == PRIME - 1
)


def over(number):
    return pow(int(number), -1, PRIME)


def residue(number):
    number = Fraction(number)
    return number.numerator * over(number.denominator) % PRIME


def value_of(text, meaning):
    """The residue of a text. `meaning` gives that of each name and scalar product but I.

    It may give arrays, for several points at once, of all that does not divide.
    """
    tokens = [*re.findall(r"[A-Za-z]\w*(?:\.\w+)?|\d+|\S", text), ""][::-1]
    known = {"I": ROOT_OF_MINUS_ONE}

    def factor():
        token = tokens.pop()
        if token == "(":
            value = total()
            assert tokens.pop() == ")"
        elif token.isdigit():
            value = int(token) % PRIME
        else:
            if token not in known:
                known[token] = meaning(token)
            value = known[token]
        if tokens[-1] == "^":
            tokens.pop()
            value = reduce(lambda a, b: a * b % PRIME, [value] * int(tokens.pop()))
        return value

    def total():
        value, is_first = 0, True
        while is_first or tokens[-1] in ("+", "-"):
            sign = tokens.pop() if tokens[-1] in ("+", "-") else "+"
            term, is_first = factor(), False
            while tokens[-1] in ("*", "/"):
                term = term * (factor() if tokens.pop() == "*" else over(factor())) % PRIME
            value = value + term if sign == "+" else value - term
        return value % PRIME

    value = total()
    assert tokens == [""]
    return value


def components_of(momentum):
    """The coefficient of each name in a text such as -k1+2*q1."""
    found = re.findall(r"([-+]?)(?:(\d+)\*)?([a-z]\d+)", momentum)
    return {name: int(sign + (times or "1")) for sign, times, name in found}
