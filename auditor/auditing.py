"""An audit from end to end: files, tables, quantities, results, reports."""

import datetime
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import pandas as pd

from . import arguments, engine, history, reading, reports
from .model.assets import Asset
from .model.dimensions import UNIT_SYSTEMS
from .model.dossier import Dossier
from .model.errors import AuditError
from .model.handbook import Handbook
from .model.inventory import Inventory, Records
from .model.locale import Locale
from .model.rule_files import SEVERITIES
from .model.text import Text
from .model.translations import LANGUAGES
from .registry import load_handbook
from .settings import Settings, find_settings

PathLike = str | os.PathLike[str]
Source = PathLike | pd.DataFrame | Mapping[str, pd.DataFrame]


class Audit:
    """The results of `audit`."""

    def __init__(self, dossier: Dossier) -> None:
        self._dossier = dossier
        self.date = dossier.date

    @cached_property
    def assets(self) -> list[Asset]:
        locale = self._dossier.locale
        return [Asset(t, row, locale) for t in self._dossier.tables for row in range(len(t))]

    def asset(self, asset_id: str, table: str | None = None) -> Asset:
        """`table` is needed only where two tables share an id."""
        for results in self._dossier.tables:
            rows = (results.ids == asset_id).nonzero()[0]
            if len(rows) and table in (None, results.name):
                return Asset(results, int(rows[0]), self._dossier.locale)
        raise KeyError(asset_id)

    @property
    def problems(self) -> list[dict[str, Any]]:
        """As in audit.json."""
        return reports.problem_entries(self._dossier.problems, self._dossier.locale)

    @property
    def errors(self) -> list[str]:
        """The plugins that failed to load, or raised."""
        return [self._dossier.locale.say(error.message) for error in self._dossier.errors]

    @property
    def exit_code(self) -> int:
        return self._dossier.exit_code

    def to_dict(self) -> dict[str, Any]:
        """The contents of audit.json."""
        return cast(dict[str, Any], json.loads(b"".join(reports.json_pieces(self._dossier))))

    def write(self, out: PathLike, formats: Iterable[str] | str = ("pdf", "json")) -> list[Path]:
        """Write reports into a folder. Any that cannot be written raise once the others are."""
        written, failures = reports.write(self._dossier, Path(out), arguments.names(formats))
        if failures:
            raise failures[0]
        return written


def audit(
    *sources: Source | Sequence[Source],
    config: PathLike | None = None,
    select: Iterable[str] | str = (),
    ignore: Iterable[str] | str = (),
    fail_on: str = "major",
    lang: str = "en",
    units: str = "si",
    date: datetime.date | str | None = None,
    previous: Iterable[PathLike] | PathLike = (),
    waivers: bool = True,
    plugins: Iterable[object] = (),
) -> Audit:
    """Audit files, folders, DataFrames, or dicts of DataFrames by table name.

    The options are those of `auditor run`; `plugins` are loaded beside the installed ones.
    Raises `AuditError` if the audit cannot be done.
    """
    listed = [one for s in sources for one in (s if isinstance(s, list | tuple) else [s])]
    given = [Path(one) if isinstance(one, str | os.PathLike) else one for one in listed]
    settings = find_settings(given, config)
    handbook = load_handbook(settings, plugins)
    system = arguments.one_of(units, UNIT_SYSTEMS)
    locale = Locale(arguments.one_of(lang, LANGUAGES), system, handbook.translations)
    threshold = arguments.one_of(fail_on, SEVERITIES)
    selected = arguments.selected_rules(handbook, arguments.names(select), arguments.names(ignore))
    today = arguments.day(date)
    paths = [previous] if isinstance(previous, str | os.PathLike) else previous
    earlier = history.read_earlier([Path(path) for path in paths], today)
    accepted = settings.waivers if waivers else []
    for waiver in accepted if not handbook.load_errors else ():
        handbook.rule(waiver.rule)

    inventory = _read(given, handbook, settings)
    records = _with_catalogues(inventory, handbook)
    found = engine.run_rules(handbook, records, selected, system, today)
    if not found.tables:
        raise _nothing_to_audit(inventory, handbook)
    uses = history.apply_waivers(found.tables, accepted, today)
    report = settings.report
    dossier = Dossier(
        date=today,
        locale=locale,
        handbook=handbook,
        options=report,
        tables=found.tables,
        problems=[*inventory.problems, *found.problems, *history.refusals(uses, settings.path)],
        notes=[*inventory.notes, *found.notes],
        files=[*inventory.files, *settings.files()],
        fail_on=threshold,
        calculation_errors=found.errors,
        waivers=uses,
        comparison=history.compare(found.tables, earlier, today) if earlier else None,
        trends=history.shrinking_margins(found.tables, earlier, today),
        logo=settings.beside(report.logo) if report.logo else None,
        templates=settings.beside(report.templates) if report.templates else None,
    )
    return Audit(dossier)


def dossier_of(finished: Audit) -> Dossier:
    """For the commands, which need more of an audit than is public."""
    return finished._dossier


def _read(sources: Sequence[Any], handbook: Handbook, settings: Settings) -> Inventory:
    try:
        return reading.read_inventory(
            sources, handbook.tables, settings.columns, handbook.translations
        )
    except AuditError as error:
        # The table may be unknown only because its plugin is broken.
        raise AuditError(
            _listed(error.message, *(e.message for e in handbook.load_errors))
        ) from error


def _with_catalogues(inventory: Inventory, handbook: Handbook) -> dict[str, Records]:
    """Built-in rows are read only when an audited table can use them."""
    records = dict(inventory.tables)
    used = {name for audited in records for name in handbook.graphs[audited].catalogues_used}
    for name in used:
        table = handbook.graphs[name].table
        runs = [reading.read_catalogue(table), *filter(None, [records.get(name)])]
        records[name] = engine.joined(table, runs)
    return records


def _nothing_to_audit(inventory: Inventory, handbook: Handbook) -> AuditError:
    hints = [problem.with_place for problem in (*inventory.problems, *inventory.notes)[:5]]
    errors = [error.message for error in handbook.load_errors]
    return AuditError(_listed(Text("There are no assets to audit"), *errors, *hints))


def _listed(first: Text, *others: Text) -> Text:
    for other in others:
        first = Text("{first}\n{other}", first=first, other=other)
    return first
