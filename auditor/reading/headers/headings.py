"""What one header means: a column, a unit, or a doubt."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from auditor.declarations.tables import IDENTITY, Column, Table
from auditor.reading.notation.units import fits, is_mark, is_unit, measures, same_kind
from auditor.units.spellings import standard_spelling
from auditor.wording.text import Text

from .answers import quoted, read_blanks, read_columns, scopes_of, suits, wrong_unit
from .periods import without_period
from .terms import COMMON, QUALIFIERS, Match, Terms
from .titles import (
    LONGEST,
    name_of,
    plain,
    splits,
    stated_unit,
    tidy,
    typed_words,
    unit_text,
    word_ends,
)
from .vocabulary import Meaning, Vocabulary, fold, is_blank

IDENTITY_NAMES = frozenset(column.name for column in IDENTITY)

# Ranks. A whole spelling has its place in its column's list.
MAPPED = -1
"""Explained by audit.toml."""
BY_PARTS = 1000
BY_UNIT = 1_000_000
"""Named by nothing but a unit: "kW"."""

_MISSPELT = 0.88
_SERIAL = re.compile(r"\d\d")
_WORDED = re.compile(r"[^\W\d]{3}.*[ (_]")
_PER = re.compile(r"(?:/ ?|(?:per|an?|в|на|за) )?(\w+)(?<!s)", re.IGNORECASE)
_MARKS = {"absolute": "(a)", "gauge": "(g)", "vacuum": "(vac)", None: ""}
_ALSO_SYMBOLS = ("cv", "ps", "ch", "pk")
"""Units of power that, alone, more often head a valve's coefficient or a suction pressure."""
_COMMENT = re.compile(r"# (?!of )[^\W\d]", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    title: str
    """As it is in the file, with its rows joined."""
    column: Column | None = None
    unit: str = ""
    rank: int = 0
    languages: frozenset[str] = frozenset()
    doubt: Text | None = None
    """Why its cells cannot be trusted to be that column's."""
    rival: Column | None = None
    """What it may just as well mean, if that is the doubt."""
    point: str = ""
    """Where it was measured, if the header names one of several places: "DE H", "L1"."""
    variant: str = ""
    """What sets it beside the plain column: a day such as "2026-10-01", "summer", or "min"."""
    words: tuple[tuple[str, str], ...] = ()
    """What audit.toml puts in place of some of its cells' texts."""
    blanks: tuple[str | float, ...] = ()
    """The values that audit.toml says mean "unknown" under it."""
    units_of: int | None = None
    """For a column of units: the position of the numbers that they belong to."""

    @property
    def is_unknown(self) -> bool:
        """Unlike one that audit.toml switches off."""
        return self.column is None and self.rank != MAPPED and self.units_of is None

    @property
    def name(self) -> str:
        """The title up to where a unit would start."""
        return re.split(r"[(\[,]", self.title[:LONGEST])[0]

    @property
    def kind(self) -> str | None:
        """What its column holds: "number", "text", "date"."""
        return self.column.dimension.kind if self.column else None

    def means(self, name: str) -> bool:
        return self.column is not None and self.column.name == name

    def line(self, target: str) -> str:
        """A line for audit.toml's `[columns]`."""
        return f"{quoted(self.title)} = {quoted(target)}"


class Interpreter:
    """Reads headers by audit.toml first, then by whole spellings, and then by their parts."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        columns: Mapping[str, Any],
        blanks: Mapping[str, Any] | None = None,
    ) -> None:
        self.vocabulary = vocabulary
        self._columns = read_columns(columns, vocabulary.tables)
        self._blanks = read_blanks(blanks or {})
        self._scopes: tuple[str, ...] = ("",)
        self._readings = cache(self._find_readings)
        self._by_parts = lru_cache(16384)(self._find_by_parts)

    def on(self, file: str, sheet: str | None = None) -> "Interpreter":
        """With what audit.toml says of this file or sheet alone."""
        scoped = copy(self)
        scoped._scopes = scopes_of(file, sheet)
        return scoped

    def unmet(self) -> Iterator[Text]:
        """What audit.toml says of headers that have not turned up."""
        message = Text("[{section}] in audit.toml names headers that no table has: {headers}")
        for section in (self._columns, self._blanks):
            if headers := section.unmet():
                yield message.with_values(section=section.name, headers=headers)

    def is_answered(self, text: str) -> bool:
        return self._columns.find(text, self._scopes) is not None

    def knows(self, text: str) -> bool:
        """Whether a text could be a header in any table."""
        if not text or self.is_answered(text) or self._readings(text):
            return bool(text)
        if _SERIAL.search(plain(text)):  # spares a long column of tags
            is_worded = _WORDED.search(text)
            tables = self.vocabulary.tables.values()
            return bool(is_worded) and any(self._of_period(table, text) for table in tables)
        found = (self._by_parts(table, text) for table in self.vocabulary.tables)
        return any(heading and heading.rank != BY_UNIT for heading in found)

    def heading(self, table: Table, name: str, group: str = "", unit: str = "") -> Heading:
        """The header `name`, under a `group` title, over a `unit` in a row of units."""
        if not name or name == group:
            name, group = group, ""
        joined = tidy(f"{group} {name}")
        unit = "" if is_blank(unit) or unit in (name, group) else unit_text(unit)
        title = f"{joined} [{unit}]" if unit and joined else joined
        if not (heading := self._explained(table, title)):
            found = self._explained(table, joined) or self._explained(table, name)
            found = found or self._under_group(table, name, group) or Heading(title)
            heading = _with_unit(replace(found, title=title), unit)
        return self._with_cells_explained(heading, title, joined, name)

    def misspelt(self, table: Table, heading: Heading) -> Heading:
        """An unknown header, as the column whose name it very nearly has."""
        column = self.vocabulary.nearest(heading.name, table, _MISSPELT)
        if not column or column.name in IDENTITY_NAMES or self.is_answered(heading.title):
            return heading
        unit, terms = stated_unit(heading.title), self.vocabulary.terms(table, heading.title)
        if not suits(unit, column) or terms.are_known(terms.parts(name_of(heading.title, unit))):
            return heading
        doubt = Text("“{header}” is not a known header", header=heading.title)
        return replace(heading, column=column, unit=unit, doubt=doubt)

    def suspected(self, table: Table, heading: Heading, absent: list[Column]) -> Heading:
        """An unknown header, as an absent column for which it has a clue and a fitting unit."""
        title = heading.title[:LONGEST]
        endings = [unit_text(title[end:]) for end in word_ends(title)[::-1]]
        endings = [unit] if (unit := stated_unit(title)) else endings
        # A special form, such as solids by mass, is likelier than the general one.
        for column in sorted(absent, key=lambda column: column.stands_for is None):
            if not self.vocabulary.has_clue(title, table, column):
                continue
            for unit in (unit for unit in endings if measures(unit, column.dimension)):
                return replace(heading, column=column, unit=unit, doubt=may_be(title, column))
        return heading

    def _with_cells_explained(self, heading: Heading, *titles: str) -> Heading:
        names = (*titles, heading.column.name) if heading.column else titles
        answers = [self._columns.find(title, self._scopes) for title in titles]
        words = next((answer.words for answer in answers if answer), ())
        blanks = next(filter(None, (self._blanks.find(name, self._scopes) for name in names)), ())
        return replace(heading, words=words, blanks=blanks) if words or blanks else heading

    def _explained(self, table: Table, text: str) -> Heading | None:
        if (answer := self._columns.find(text, self._scopes)) is None or answer.name is None:
            return Heading(text, rank=MAPPED) if _COMMENT.match(text) else None
        if not answer.name:
            return Heading(text, rank=MAPPED)
        if (column := table.column(answer.name)) is None or not suits(answer.unit, column):
            return None
        if column.name in table.synonyms.any_unit and not suits(stated_unit(text), column):
            return Heading(text, column, answer.unit, MAPPED)
        if column.dimension.kind == "number":
            return _as_mapped(self._named(table, text) or Heading(text), column, answer.unit)
        own = (unit_text(text[end:]) for end in word_ends(text)[::-1])
        unit = answer.unit or next((unit for unit in own if suits(unit, column)), "")
        return Heading(text, column, unit, MAPPED)

    def _under_group(self, table: Table, name: str, group: str) -> Heading | None:
        if not group:
            return self._named(table, name)
        joined = [self._named(table, text) for text in (f"{group} {name}", f"{name} {group}")]
        if clear := next((found for found in joined if found and not found.doubt), None):
            return clear
        if column := self.vocabulary.terms(table, group + name).pointed_at(group, name):
            return Heading(name, column, rank=BY_PARTS, point=f"{group} {name}")
        alone = self._named(table, name)
        if alone is None or alone.column is None or alone.rank == BY_UNIT:
            return joined[0]
        if _qualifies(group, alone.column, table, self.vocabulary.terms(table, group)):
            return replace(alone, doubt=may_be(f"{group} {name}", alone.column))
        return alone

    def _named(self, table: Table, text: str) -> Heading | None:
        """The longest name that leaves a fitting unit; failing that, one with something unclear."""
        readings = [(m, rest) for m, rest in self._readings(text) if m.table == table.name]
        for meaning, rest in readings:
            column, unit = meaning.column, _unit_after(rest, meaning.column)
            if suits(unit, column):
                if not unit and column.dimension.unit and fits(meaning.spelling, column.dimension):
                    unit = meaning.spelling  # "BHP", "specific gravity"
                languages = {m.language for m, r in readings if r == rest and m.column is column}
                return Heading(text, column, unit, meaning.rank, frozenset(languages))
        if found := self._by_parts(table.name, text) or self._of_period(table, text):
            return found
        for meaning, rest in readings:
            column, unit = meaning.column, unit_text(rest)
            if column.dimension.kind == "flag" and ("%" in unit or is_unit(unit)):
                continue  # it heads figures, so it is no yes or no
            if column.dimension.kind != "text" and rest.lstrip()[:1] in ",([":
                is_meant_as_unit = is_unit(unit) or rest.lstrip().startswith("[")
                doubt = wrong_unit(unit, column) if is_meant_as_unit else may_be(text, column)
                return Heading(text, column, unit, meaning.rank, doubt=doubt)
        return None

    def _of_period(self, table: Table, text: str) -> Heading | None:
        """A measure of one day or season: "Vibration Oct 2026"."""
        if table.role != "assets" or len(text) > LONGEST // 2:
            return None
        rest, period = without_period(text)
        found = self._named(table, rest) if period and rest else None
        if not found or found.kind != "number":
            return None
        return None if found.rank == BY_UNIT else replace(found, title=text, variant=period)

    def _find_readings(self, text: str) -> list[tuple[Meaning, str]]:
        """Each way to take a text as a whole spelling and a rest, the longest first."""
        text = plain(text)
        return [
            (meaning, text[end:])
            for end in (word_ends(text) if len(text) <= LONGEST else ())
            for meaning in sorted(self.vocabulary.meanings(text[:end]), key=lambda m: m.rank)
        ]

    def _find_by_parts(self, table: str, text: str) -> Heading | None:
        terms = self.vocabulary.terms(self.vocabulary.tables[table], text)
        first = "".join(typed_words(plain(text))[:1])
        if len(text) > LONGEST // 2 or not (terms.opens(first) or (first[1:] and is_unit(first))):
            return None
        for name, rest in splits(plain(text)):
            parts = terms.parts(name)
            if not terms.are_known(parts):
                continue
            matches = terms.matches(parts)
            unit = _unit_after(rest, matches[0].column) if matches else unit_text(rest)
            found = [match for match in matches if suits(unit, match.column)]
            is_symbol = not parts and fold(unit) in _ALSO_SYMBOLS
            if not (found or is_symbol) and unit and not {"min", "max"} & {p.term for p in parts}:
                whole = terms.matches((*parts, *said)) if (said := terms.quantity(unit)) else []
                found = [match for match in whole if suits(unit, match.column)]
            if found:
                return _matched(text, found, unit, [part.typed for part in parts])
        return None


def _as_mapped(unaided: Heading, column: Column, unit: str) -> Heading:
    """A line's unit overrides the header's, provided that it measures the same."""
    title, is_clear = unaided.title, unaided.column is not None and not unaided.doubt
    own = (is_clear and unaided.unit) or stated_unit(title)
    if (is_mark(own) or (len(own) == 1 and own.isupper() and not is_clear)) and not suits(
        own, column
    ):
        own = ""  # "Pressure (D)" is the discharge's, and has nothing to do with days
    if not suits(own, column) or not same_kind(own, unit, column):
        doubt = Text(
            "audit.toml reads “{header}” as {target}, but its unit, {unit}, measures "
            "something else",
            header=title,
            target=f"{column.name} [{unit}]" if unit else column.name,
            unit=own,
        )
        return Heading(title, column, own, MAPPED, doubt=doubt)
    if unit and column.dimension.reference and not standard_spelling(unit)[1]:
        unit += _MARKS[standard_spelling(own)[1]]
    point = unaided.point if unaided.column is column else ""
    return Heading(title, column, unit or own, MAPPED, point=point)


def _unit_after(rest: str, column: Column) -> str:
    """The unit in the rest of a title. In "Hours/day" the name is half of it."""
    unit, implied = unit_text(rest), column.dimension.implied
    if implied and (per := _PER.fullmatch(unit)) and not re.search(r"[(\[,]", rest):
        return rate if fits(rate := f"{implied}/{per[1]}", column.dimension) else unit
    return unit


def _matched(title: str, found: list[Match], unit: str, words: list[str]) -> Heading:
    """The fullest spelling wins; where two facts have one as full, neither does."""
    best = min(found, key=lambda match: (-match.size, match.rank))
    column = best.column
    if not unit and column.dimension.unit:  # "Motor volts"
        unit = next((w for w in words if len(w) > 1 and measures(w, column.dimension)), "")
    rivals = (m for m in found if m.size == best.size and m.column.fact != column.fact)
    doubt = may_be(title, column) if any(rivals) else None
    rank = BY_UNIT if unit_text(title) == unit else BY_PARTS + best.rank
    return Heading(title, column, unit, rank, doubt=doubt, point=best.point)


def language_of(headings: Mapping[int, Heading]) -> str | None:
    """Russian or Ukrainian, if the headers show one and not the other."""
    titles = " ".join(heading.title for heading in headings.values()).lower()
    shown = {name for name, own in (("ru", "[ыэъё]"), ("uk", "[іїєґ]")) if re.search(own, titles)}
    shown.update(*(h.languages for h in headings.values() if h.languages in ({"ru"}, {"uk"})))
    return shown.pop() if len(shown) == 1 else None


def _with_unit(heading: Heading, unit: str) -> Heading:
    """Add what a row of units says to what the header does."""
    column, own = heading.column, heading.unit
    if not unit or column is None or heading.doubt:
        return heading
    if not suits(unit, column):
        is_ignored = column.dimension.kind != "number" or (
            heading.rank == MAPPED and not is_unit(unit)
        )
        return heading if is_ignored else replace(heading, doubt=wrong_unit(unit, column))
    if not own or is_mark(own) != is_mark(unit):
        return replace(heading, unit=" ".join(sorted((unit, own), key=is_mark)).strip())
    (spelling, mark), (own_spelling, own_mark) = map(standard_spelling, (unit, own))
    if spelling == own_spelling and (mark == own_mark or None in (mark, own_mark)):
        return replace(heading, unit=own if own_mark else unit)
    doubt = Text("Both “{first}” and “{second}” are given as the unit", first=own, second=unit)
    return replace(heading, doubt=doubt)


def _qualifies(group: str, column: Column, table: Table, terms: Terms) -> bool:
    """Whether a group's title can change what a bare name means: "Motor" over "Temperature"."""
    foreign = terms.of(group) - terms.implied(column) - terms.of(column.name)
    if any(other.name.endswith(f"_{column.name}") for other in table.columns):
        return not foreign.isdisjoint({*QUALIFIERS, *terms.elsewhere, *_stems(table)})
    return column.dimension.kind == "number" and not foreign.isdisjoint(COMMON.elsewhere)


def _stems(table: Table) -> Iterator[str]:
    """The words that start the names of several columns."""
    starts = Counter(c.name.partition("_")[0] for c in table.columns if "_" in c.name)
    return (word for word, count in starts.items() if count > 1)


def may_be(title: str, column: Column) -> Text:
    return Text("“{header}” may or may not be the {name}", header=title, name=Text(column.label))


def may_be_either(title: str, rating: Column) -> Text:
    message = Text("“{header}” may be either a reading or the {name}", header=title)
    return message.with_values(name=Text(rating.label))
