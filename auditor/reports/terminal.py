"""The terminal: a summary that leads with what to do. Nothing printed is ever read as markup."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import rich.text
from rich.console import Console
from rich.table import Table

from ..model.dossier import Dossier
from ..model.inventory import Problem
from ..model.locale import Locale
from ..model.text import Text
from . import wording
from .jobs import worst_jobs

_MOST_JOBS = 10
_MOST_LINES = 8
_STYLES = {"critical": "bold red", "major": "yellow", "advice": "cyan"}
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PIPED_WIDTH = 500


def console(*, stderr: bool = False) -> Console:
    made = Console(stderr=stderr, highlight=False, markup=False, emoji=False)
    if not made.is_terminal:
        made.width = _PIPED_WIDTH  # so that a log keeps each sentence on one line
    return made


def styled(value: object, locale: Locale, style: str = "") -> rich.text.Text:
    return rich.text.Text(_CONTROLS.sub(" ", locale.say(value)), style)


def print_lines(lines: Iterable[object], locale: Locale) -> None:
    out = console()
    for line in lines:
        out.print(styled(line, locale), soft_wrap=True)


def print_grid(rows: Iterable[Sequence[rich.text.Text]], indent: int = 0) -> None:
    grid = Table.grid(padding=(0, 2))
    for row in rows:
        grid.add_row(*row)
    for column in grid.columns:
        column.overflow = "fold"
    out = console()
    for line in out.render_lines(grid, out.options.update_width(out.width - indent), pad=False):
        text = rich.text.Text.assemble(" " * indent, *((s.text, s.style or "") for s in line))
        text.rstrip()
        out.print(text, soft_wrap=True)


def print_heading(heading: Text, locale: Locale, *, first: bool = False) -> None:
    console().print(*([] if first else [""]), styled(heading, locale, "bold"), sep="\n")


def print_error(message: Text, locale: Locale) -> None:
    said = Text("Error: {message}", message=message)
    console(stderr=True).print(styled(said, locale, "red"), soft_wrap=True)


@contextmanager
def progress(locale: Locale) -> Iterator[Callable[[Text], None]]:
    """A spinner with the present stage, on a terminal only."""
    out = console(stderr=True)
    if not out.is_terminal:
        yield lambda _: None
        return
    with out.status("") as status:
        yield lambda stage: status.update(styled(stage, locale))


def print_summary(dossier: Dossier, written: Sequence[Path]) -> None:
    locale = dossier.locale
    _print_jobs(dossier)
    _print_problems(Text("Problems in the input"), dossier.problems, locale)
    _print_problems(Text("Notes"), dossier.notes, locale)
    if stale := [use for use in dossier.waivers if use.state in ("expired", "unused")]:
        print_heading(Text("Waivers"), locale)
        lines = [f"{w.asset} {w.rule}: {locale.say(wording.WORDS[state])}" for w, state in stale]
        _print_list(lines, locale)
    if dossier.tally.unchecked and (unlocks := [u for u in dossier.unlocks() if u.essential]):
        print_heading(Text("To check the rest, fill in"), locale)
        _print_list([wording.unlock(unlock) for unlock in unlocks[:3]], locale)
    headline, *rest = filter(None, [wording.changes(dossier), wording.verdict(dossier)])
    print_heading(headline, locale)
    files = [Text("Written: {files}", files=list(map(str, written)))] if written else []
    print_lines([*rest, *files], locale)


def _print_jobs(dossier: Dossier) -> None:
    locale, jobs = dossier.locale, worst_jobs(dossier, _MOST_JOBS + 1)
    if not jobs:
        return
    print_heading(Text("What to do"), locale, first=True)
    print_grid(
        (
            (
                styled(wording.WORDS[job.severity], locale, _STYLES[job.severity]),
                styled(job.where.asset.id, locale, "bold"),
                styled(wording.action(job) if job.action else job.findings[0].message, locale),
                styled(job.rules, locale, "dim"),
            )
            for job in jobs[:_MOST_JOBS]
        ),
        indent=2,
    )
    if len(jobs) > _MOST_JOBS:
        _print_list([Text("… and more in the reports")], locale)


def _print_problems(heading: Text, problems: Sequence[Problem], locale: Locale) -> None:
    if problems:
        print_heading(heading, locale)
        _print_list([problem.with_place for problem in problems], locale)


def _print_list(items: Sequence[object], locale: Locale) -> None:
    shown = list(items[:_MOST_LINES])
    if len(items) > _MOST_LINES:
        shown.append(Text("… and {count} more in the reports", count=len(items) - _MOST_LINES))
    print_lines((f"  {locale.say(item)}" for item in shown), locale)
