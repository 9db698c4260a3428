"""Units as people type them, turned into the names in units.txt."""

import re
import unicodedata

from .dimensions import Reference

_REFERENCES: dict[str, tuple[str, Reference]] = {
    "psia": ("psi", "absolute"),
    "psig": ("psi", "gauge"),
    "bara": ("bar", "absolute"),
    "barg": ("bar", "gauge"),
}
_NAMES = {"°C": "degC", "°F": "degF", "°Bx": "brix", "°": "deg", "%": "percent", "in": "inch"}


def standard_spelling(typed: str) -> tuple[str, Reference | None]:
    """The unit as pint reads it, and the zero that a pressure is marked with."""
    text = unicodedata.normalize("NFKC", typed).strip()
    if text in _REFERENCES:
        return _REFERENCES[text]
    reference: Reference | None = None
    if text.endswith(("(a)", "(g)")):
        text, reference = text[:-3], "absolute" if text.endswith("(a)") else "gauge"
    text = re.sub(r"°\w*|%|\bin\b", lambda name: _NAMES.get(name[0], name[0]), text)
    return re.sub(r"(?<=[a-z])(\d)\b", r"**\1", text.replace("·", "*")), reference
