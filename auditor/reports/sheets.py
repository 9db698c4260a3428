"""An asset's sheet: its failures, or else its passes, with their figures and their working."""

from itertools import takewhile
from typing import NamedTuple

from ..model.assets import Remedy, Result
from ..model.dossier import Dossier
from ..model.figures import Breakdown, Figure
from ..model.handbook import PluginError
from ..model.locale import Locale
from ..model.rules import Rule
from ..model.text import Amount, Text
from .drawing import Drawing, draw, is_crowded
from .jobs import Job, Located, failures_of, jobs_of
from .working import MOST_GRID_ROWS, Grid, Working, working_of


class Sheet(NamedTuple):
    where: Located
    jobs: list[Job]
    findings: list[tuple[Result, Rule]]
    drawings: list[Drawing]
    breakdowns: list[Grid]
    working: Working

    def new_advice(self, result: Result) -> list[Remedy]:
        """A finding's advice, less what an earlier finding on this sheet has given."""
        earlier = takewhile(lambda other: other is not result, (r for r, _ in self.findings))
        given = {remedy.text for other in earlier for remedy in other.remedies}
        return [
            remedy for remedy in result.remedies if not remedy.lever and remedy.text not in given
        ]


def sheet_of(where: Located, dossier: Dossier) -> Sheet:
    results = failures_of(where) or [r for r in where.asset.results if r.status == "pass"]
    findings = [(result, where.table.results[result.rule].rule) for result in results]
    rules = [rule for _, rule in findings]
    exhibits = _exhibits(where, {result.rule: result.limit for result in results}, dossier)
    return Sheet(
        where, list(jobs_of(where)), findings, *exhibits, working_of(where, rules, dossier.locale)
    )


def _exhibits(
    where: Located, limits: dict[str, float | None], dossier: Dossier
) -> tuple[list[Drawing], list[Grid]]:
    """A plugin whose figure cannot be drawn loses only its figures."""
    locale, subject = dossier.locale, where.table.evidence.subject(where.row, limits)
    drawings: list[Drawing] = []
    grids: list[Grid] = []
    for plugin, supply in dossier.handbook.figures.items():
        try:
            supplied = supply(subject)
            figures = [each for each in supplied if isinstance(each, Figure)]
            narrow = [figure for figure in figures if not is_crowded(figure)]
            paired = narrow[: len(narrow) // 2 * 2]
            drawings += [draw(f, locale, wide=False) for f in paired]
            drawings += [
                draw(f, locale, wide=True) for f in figures if not any(f is p for p in paired)
            ]
            grids += [_grid(each, locale) for each in supplied if isinstance(each, Breakdown)]
        except Exception as error:
            reason = f"auditor_figures: {type(error).__name__}: {error}"
            dossier.drawing_errors.setdefault(plugin, PluginError(plugin, reason))
    return drawings, grids


def _grid(breakdown: Breakdown, locale: Locale) -> Grid:
    shown = breakdown.rows[:MOST_GRID_ROWS]
    columns = [
        _column(header, [row[index] for row in shown], locale)
        for index, header in enumerate(breakdown.headers)
    ]
    headers, *rows = map(list, zip(*columns, strict=True))
    return Grid(locale.say(breakdown.title), headers, rows, len(breakdown.rows))


def _column(header: object, cells: list[object], locale: Locale) -> list[str]:
    """Its heading and its cells. A unit that they all share moves up into the heading."""
    heading = locale.heading(header)
    said = [locale.heading(c) if isinstance(c, Text) else locale.say(c) for c in cells]
    units = {locale.unit(cell.dimension) for cell in cells if isinstance(cell, Amount)}
    if len(units) == 1 and (unit := units.pop()):
        return [f"{heading}, {unit}", *(text.removesuffix(unit).rstrip() for text in said)]
    return [heading, *said]
