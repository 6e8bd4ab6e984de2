"""Reading the text form of a SymbolicPower, such as ``440*2^(7/12)``."""

import re
from decimal import Decimal
from itertools import islice

from ..errors import OoloiError, quote
from .errors import NotExact, TooLarge
from .limits import MAX_BITS, MAX_NESTING, MAX_TERMS
from .power import SymbolicPower, exact
from .radicals import too_many_digits

_TOKEN = re.compile(r"(?P<number>[0-9]+\.?[0-9]*|\.[0-9]+)|\*\*|\S")
_SYNONYMS = {"**": "^", "×": "*", "·": "*", "−": "-"}


def parse(text: str) -> SymbolicPower:
    """Work out a product of decimal numbers, powers and brackets, with the usual precedence."""
    if not isinstance(text, str):
        raise NotExact(f"{quote(text)} is not text. Give a string such as '440*2^(7/12)'.")
    reader = _Reader(text)
    value = reader.product(0)
    if reader.ahead:
        raise reader.unexpected()
    return value


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.bits = 0
        self.ahead = list(islice(_TOKEN.finditer(text), MAX_TERMS + 1))[::-1]
        if len(self.ahead) > MAX_TERMS:
            raise self.past_limit(f"{MAX_TERMS:,} numbers and signs")

    def take(self, *signs: str) -> str | None:
        """Consume and return the next token, if it is one of these."""
        token = self.ahead[-1][0] if self.ahead else ""
        if (token := _SYNONYMS.get(token, token)) not in signs:
            return None
        self.ahead.pop()
        return token

    def product(self, depth: int) -> SymbolicPower:
        value = self.power(depth)
        while sign := self.take("*", "/"):
            factor = self.power(depth)
            value = value * factor if sign == "*" else value / factor
            self.charge(value)
        return value

    def charge(self, value: SymbolicPower) -> None:
        """Bound each result, and all together, since a short text can ask for many long ones."""
        bits = max(abs(value._numerator), value._denominator).bit_length()
        self.bits += bits
        if bits > MAX_BITS or self.bits > 16 * MAX_BITS:
            raise too_many_digits()

    def power(self, depth: int) -> SymbolicPower:
        if depth > MAX_NESTING:
            raise self.past_limit(f"{MAX_NESTING} levels of brackets and powers")
        negative = self.take("-", "+") == "-"
        if self.take("("):
            value = self.product(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
        elif self.ahead and self.ahead[-1]["number"]:
            value = exact(Decimal(self.ahead.pop()[0]))
        else:
            raise self.unexpected()
        if self.take("^"):
            value **= self.power(depth + 1)
            self.charge(value)
        return -value if negative else value

    def unexpected(self) -> OoloiError:
        fault = "it ends too soon"
        if self.ahead:
            token = self.ahead[-1]
            fault = f"{quote(token[0])} at character {token.start() + 1} is out of place"
        return OoloiError(
            f"{quote(self.text)} is not an exact number: {fault}. Write a product of numbers and "
            "powers, as in 3/2, 415.3 or 440*2^(7/12)."
        )

    def past_limit(self, limit: str) -> TooLarge:
        return TooLarge(f"{quote(self.text)} is past the limit of {limit}. Write it more simply.")
