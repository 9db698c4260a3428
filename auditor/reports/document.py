"""What the templates of the PDF and the web page are given, as `report`."""

from collections.abc import Iterator
from importlib.metadata import version
from itertools import islice

from ..model import dimensions
from ..model.assets import Result
from ..model.dossier import Dossier, Trend
from ..model.results import VERDICTS
from ..model.rules import Rule
from ..model.text import Amount, Text
from ..version import VERSION
from . import listings, overview, wording
from .columns import cost_of
from .gauges import Gauge, gauge_of
from .jobs import Located, worst_first, worst_jobs
from .listings import listing
from .sheets import Sheet, sheet_of
from .trend_charts import trend_charts

_MOST_GAPS = 30
_LIBRARIES = ("fluids", "chemicals", "numpy", "scipy", "pandas")


class Report:
    def __init__(self, dossier: Dossier) -> None:
        self._dossier, options = dossier, dossier.options
        most = options.max_rows
        self.options, self.date, self.tally = options, dossier.date, dossier.tally
        self.language, self.units = dossier.locale.language, dossier.locale.units
        self.title: Text | str = options.title or Text("Pump audit")
        self.verdict, self.change = wording.verdict(dossier), wording.changes(dossier)
        self.caveats = [Text(c) for table in dossier.tables if (c := table.graph.table.caveat)]
        self.areas, self.audits = overview.by_area(dossier), overview.over_time(dossier)
        self.failures, self.waste = overview.failures_by_severity(dossier), overview.waste(dossier)
        self.waived = sum(len(result.waivers) for _, result in dossier.each_result())
        most_jobs = max(most // 2, 5)
        jobs = worst_jobs(dossier, most_jobs + 1)
        self.jobs, self.has_more_jobs = jobs[:most_jobs], len(jobs) > most_jobs
        everyone = options.sheets == "all"
        assets = worst_first(dossier, VERDICTS if everyone else ["failing"])
        self.sheets = [sheet_of(where, dossier) for where in islice(assets, options.max_sheets)]
        self.sheets_wanted = self.tally.total if everyone else self.tally.failing
        self.register = listings.register(dossier, most)
        self.marginal = listings.marginal_passes(dossier, most // 5 + 1)
        self.changes = listings.changes(dossier, most // 5 + 1)
        self.trends = listing(dossier.trends, most // 5 + 1)
        self.trend_charts = trend_charts(dossier.trends, dossier.locale)
        self.missing = listing(listings.missing_measurements(dossier), _MOST_GAPS)
        self.gaps = listing(listings.other_gaps(dossier), _MOST_GAPS)
        self.problems, self.notes = listing(dossier.problems, most), listing(dossier.notes, most)
        self.waivers = listing(dossier.waivers, most)
        self.rules = list(listings.rule_tallies(dossier))
        self.checks_made = sum(tally.passed + tally.failed for tally in self.rules)
        self.checks = self.checks_made + sum(tally.unchecked for tally in self.rules)
        self.assumptions = listing(listings.cautions(dossier), most)
        self.errors, self.files = dossier.errors, dossier.files
        self._sheet_numbers = {
            (s.where.table, s.where.row): n for n, s in enumerate(self.sheets, 1)
        }

    def sheet_number(self, where: Located) -> int | None:
        return self._sheet_numbers.get((where.table, where.row))

    def sheet(self, where: Located) -> Sheet | None:
        number = self.sheet_number(where)
        return self.sheets[number - 1] if number else None

    def rule_title(self, rule_id: str) -> Text | str:
        rule = self._dossier.handbook.rules.get(rule_id)
        return Text(rule.entry.title) if rule else ""

    def limits(self, rule: Rule) -> list[tuple[Text | str, str]]:
        locale = self._dossier.locale
        return [
            (rule.limit_label(n), wording.limit(value, locale)) for n, value in rule.limits.items()
        ]

    def remarks(self, where: Located, result: Result) -> Iterator[Text]:
        """What qualifies a result: waste, doubt, its history, a waiver."""
        results = where.table.results[result.rule]
        waste = results.rule.entry.waste if result.status == "fail" else None
        if waste and (energy := where.table.evidence[waste][where.row]) > 0:
            yield self.yearly(energy)
        if result.marginal:
            yield wording.measure_again(where.table, result.measure_again)
        if (change := results.changes.get(where.row)) and change.kind == "open":
            yield Text("Open since {date}", date=change.first_seen)
        elif change:
            yield Text("{Change}", Change=wording.WORDS[change.kind])
        if waiver := result.waiver:
            yield Text("Waived until {date}: {reason}", date=waiver.expires, reason=waiver.reason)

    def gauge(self, where: Located, result: Result) -> Gauge | None:
        return gauge_of(where.table.results[result.rule], where.row, self._dossier.locale)

    def yearly(self, energy: float) -> Text:
        text = Text("Wastes {energy} a year", energy=Amount(energy, dimensions.ENERGY))
        if (money := cost_of(energy, self._dossier)) is not None:
            text = Text(
                "Wastes {energy} a year, worth {money}", **text.values, money=self.money(money)
            )
        return text

    def money(self, amount: float) -> str:
        said = self._dossier.locale.say(Amount(amount, dimensions.MONEY))
        return f"{said}\u00a0{self.options.currency}".strip()

    def margins(self, trend: Trend) -> str:
        return wording.margins(trend, self._dossier.locale)

    @property
    def defaults(self) -> list[tuple[Text, Amount]]:
        return [
            (Text(column.label), value)
            for table in self._dossier.tables
            for graph in (table.graph, *table.graph.related.values())
            for column, value in graph.site_defaults
        ]

    @property
    def rules_left_out(self) -> list[str]:
        by_table = self._dossier.handbook.rules_by_table
        tables = self._dossier.tables
        return sorted({rule for t in tables for rule in by_table[t.name] if rule not in t.results})

    @property
    def versions(self) -> list[str]:
        plugins = [f"{p.name} {p.version}".strip() for p in self._dossier.handbook.plugins]
        return [f"Pump Auditor {VERSION}", *plugins, *(f"{n} {version(n)}" for n in _LIBRARIES)]
