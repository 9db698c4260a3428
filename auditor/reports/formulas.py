"""A way's formula, printed with symbols or with the numbers put in."""

import re
from collections.abc import Callable, Mapping

from ..model.locale import Locale
from ..model.tables import Quantity
from ..model.text import PLACEHOLDER, Amount, Text

_FUNCTIONS = re.compile(r"\b(max|min|exp|ln|abs|ceil|floor)\b")


def has_words(formula: str) -> bool:
    """Whether it is a sentence to translate, and not only arithmetic."""
    return bool(re.search(r"[A-Za-z]{2}", _FUNCTIONS.sub("", PLACEHOLDER.sub("", formula))))


def filled(
    formula: str, locale: Locale, term: Callable[[str], str], text: Callable[[str], str] = str
) -> str:
    """`term` words each input, and `text` whatever lies between them."""
    is_arithmetic = not has_words(formula)
    pieces = PLACEHOLDER.split(locale.translate(formula))
    between = pieces[::3]
    if is_arithmetic and locale.decimal_mark == ",":
        between = [piece.replace(", ", "; ").replace(".", ",") for piece in between]
    terms = [*map(term, pieces[1::3]), ""]
    return "".join(text(piece) + name for piece, name in zip(between, terms, strict=True))


def symbol(quantity: Quantity, locale: Locale) -> str:
    return quantity.symbol or locale.translate(quantity.label)


def stored(amount: Amount, locale: Locale, *, with_unit: bool = True) -> str:
    """A value in the unit that the formulas take, with enough digits to check it."""
    value, dimension, _ = amount
    if value is None or dimension.kind != "number":
        return locale.say(amount)
    unit = locale.translate(dimension.unit) if with_unit else ""
    return f"{locale.significant(value)} {unit}".strip()


def with_numbers(formula: str, terms: Mapping[str, Amount], locale: Locale) -> str:
    in_words = has_words(formula)

    def number(name: str) -> str:
        said = stored(terms[name], locale, with_unit=in_words)
        return f"({said})" if said.startswith("−") and not in_words else said

    return filled(formula, locale, number)


def label(quantity: Quantity) -> Text:
    return Text(quantity.label)
