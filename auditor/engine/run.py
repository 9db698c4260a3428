"""One pass over an inventory: every quantity, every rule, every remedy."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..model.dimensions import UnitSystem
from ..model.graph import Graph
from ..model.handbook import Handbook, PluginError
from ..model.inventory import Problem, Records
from ..model.results import FAIL, Readings, RuleResults, TableResults
from ..model.rules import Rule
from .assembly import Assembly
from .doubt import mark_doubts
from .evidence import FrameEvidence
from .frame import Crashes, Frame
from .identity import Identities
from .remedies import find_remedies
from .verdicts import choose_wordings, judge, measure


class Findings(NamedTuple):
    tables: list[TableResults]
    problems: list[Problem]
    notes: list[Problem]
    errors: Callable[[], list[PluginError]]
    """Asked last, since quantities are worked out only when something needs them."""


def run_rules(
    handbook: Handbook,
    records: Mapping[str, Records],
    selected: Collection[str],
    units: UnitSystem,
    today: datetime.date,
) -> Findings:
    crashes = Crashes()
    assembly = Assembly(records, crashes)
    tables = []
    for name, graph in handbook.graphs.items():
        if graph.table.role == "assets" and len(records.get(name, ())):
            rules = handbook.rules_by_table[name]
            identities = assembly.identify(name, today)
            frame = assembly.assets(graph, identities)
            assembly.problems += _faults(frame, assembly)
            results = {r.id: _apply(frame, r) for r in rules.values() if r.id in selected}
            for result in results.values():
                failing = np.flatnonzero(result.status == FAIL)
                result.remedies.extend(find_remedies(frame, result.rule, failing, rules, units))
            mark_doubts(frame, results.values(), rules)
            left_out = [r for r in rules.values() if r.entry.essential and r.id not in selected]
            tables.append(
                TableResults(
                    graph,
                    identities.ids,
                    identities.repeated,
                    results,
                    FrameEvidence(frame, assembly.sources),
                    deselected=[_apply(frame, rule) for rule in left_out],
                    readings=_earlier_readings(assembly, graph, identities, results),
                )
            )

    assembly.report_ownerless(handbook.tables)

    def errors() -> list[PluginError]:
        raised = crashes.by_function.items()
        return [PluginError(handbook.owners.get(f, "auditor"), reason) for f, reason in raised]

    return Findings(tables, assembly.problems, assembly.notes, errors)


def _apply(frame: Frame, rule: Rule) -> RuleResults:
    status = judge(frame, rule)
    wording = choose_wordings(frame, rule, status)
    return RuleResults(rule, status, *measure(frame, rule, status), wording)


def _faults(frame: Frame, assembly: Assembly) -> Iterator[Problem]:
    """Every check is run, whichever rules are selected."""
    for checked in (*(link.frame for link in frame.links.values()), frame):
        for name, node in checked.graph.nodes.items():
            if node.checks:
                checked.value(name)
        while checked.findings:
            fault, holder, rows = checked.findings.pop(0)
            yield from assembly.sources[holder].problems(fault.message, fault.column, rows)


def _earlier_readings(
    assembly: Assembly, graph: Graph, identities: Identities, results: Mapping[str, RuleResults]
) -> Readings | None:
    assets = identities.earlier_assets
    if not len(assets):
        return None
    frame = assembly.frame(graph, identities.earlier_rows, identities.repeated[assets])
    margins = {rule_id: _apply(frame, result.rule).margin for rule_id, result in results.items()}
    return Readings(assets, frame["date"], margins)
