"""Evaluate the text form of an exact number, such as ``440*2^(7/12)``."""

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import islice
from typing import Any

from ..errors import OoloiError, quote
from .errors import NotExact, TooLarge
from .limits import MAX_BITS, MAX_NESTING, MAX_TERMS
from .radicals import too_many_digits

_TOKEN = re.compile(r"(?P<number>[0-9]+\.?[0-9]*|\.[0-9]+)|\*\*|\S")
_SYNONYMS = {"**": "^", "×": "*", "·": "*", "−": "-"}


def evaluate(text: str, make_number: Callable[[Decimal], Any]) -> Any:
    """Work out a product of decimal numbers, powers and brackets, with the usual precedence.

    ``make_number`` turns each decimal into a SymbolicPower, which this module cannot import.
    """
    if not isinstance(text, str):
        raise NotExact(f"{quote(text)} is not text. Give a string such as '440*2^(7/12)'.")
    parser = _Parser(text, make_number)
    value = parser.product(0)
    if parser.tokens:
        raise parser.unexpected()
    return value


class _Parser:
    def __init__(self, text: str, make_number: Callable[[Decimal], Any]) -> None:
        self.text, self.make_number, self.total_bits = text, make_number, 0
        self.tokens = list(islice(_TOKEN.finditer(text), MAX_TERMS + 1))[::-1]  # the next is last
        if len(self.tokens) > MAX_TERMS:
            raise self.past_limit(f"{MAX_TERMS:,} numbers and signs")

    def take(self, *signs: str) -> str | None:
        """Consume and return the next token, if it is one of these."""
        token = self.tokens[-1][0] if self.tokens else ""
        if (token := _SYNONYMS.get(token, token)) not in signs:
            return None
        self.tokens.pop()
        return token

    def product(self, depth: int) -> Any:
        value = self.power(depth)
        while sign := self.take("*", "/"):
            factor = self.power(depth)
            value = self.within_limit(value * factor if sign == "*" else value / factor)
        return value

    def power(self, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise self.past_limit(f"{MAX_NESTING} levels of brackets and powers")
        negative = self.take("-", "+") == "-"
        if self.take("("):
            value = self.product(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
        elif self.tokens and self.tokens[-1]["number"]:
            value = self.make_number(Decimal(self.tokens.pop()[0]))
        else:
            raise self.unexpected()
        if self.take("^"):
            value = self.within_limit(value ** self.power(depth + 1))
        return -value if negative else value

    def within_limit(self, value: Any) -> Any:
        """Limit the size of each result, and of all together: a short text can ask for many."""
        bits = max(abs(value._numerator), value._denominator).bit_length()
        self.total_bits += bits
        if bits > MAX_BITS or self.total_bits > 16 * MAX_BITS:
            raise too_many_digits()
        return value

    def unexpected(self) -> OoloiError:
        fault = "it ends too soon"
        if self.tokens:
            token = self.tokens[-1]
            fault = f"{quote(token[0])} at character {token.start() + 1} is out of place"
        return OoloiError(
            f"{quote(self.text)} is not an exact number: {fault}. Write a product of numbers and "
            "powers, as in 3/2, 415.3 or 440*2^(7/12)."
        )

    def past_limit(self, limit: str) -> TooLarge:
        return TooLarge(f"{quote(self.text)} is past the limit of {limit}. Write it more simply.")
