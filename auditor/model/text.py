"""Wording that is put into a language and a system of units only when it is shown.

Every sentence a reader sees is a `Text`. Its template is the English wording, and the key in the
translation catalogues. A plain `str` is a user's own text, and is never translated.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .dimensions import Dimension

PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
"""`{name}`; `{Name}` to start it with a capital; `{name:hose|hoses}` for a count with its noun."""


class Amount(NamedTuple):
    """A value in its stored unit; or an array of them, one a row."""

    value: Any
    dimension: Dimension
    extra_digits: Any = 0


class Text:
    """A template and its values: texts, amounts, strings, integers, dates, or lists of these."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values: Mapping[str, object] = values

    def with_values(self, /, **values: object) -> "Text":
        return Text(self.template, **{**self.values, **values})

    def at(self, row: Any) -> "Text":
        """One row, or some rows, of a text whose amounts are arrays."""
        return Text(self.template, **{name: _at(value, row) for name, value in self.values.items()})

    def __str__(self) -> str:
        from .locale import Locale  # a locale is made of texts, so it cannot be imported sooner

        return Locale().say(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (self.template, self.values) == (
            other.template,
            other.values,
        )

    def __hash__(self) -> int:
        return hash(self.template)

    def __repr__(self) -> str:
        return f"Text({str(self)!r})"


def placeholders(template: str) -> list[str]:
    return list(dict.fromkeys(match[1] for match in PLACEHOLDER.finditer(template)))


def _at(value: object, row: Any) -> object:
    if isinstance(value, Amount):
        return Amount(_at(value.value, row), value.dimension, _at(value.extra_digits, row))
    return value[row] if isinstance(value, np.ndarray) else value
