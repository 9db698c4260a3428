"""Writes docs/columns.md, quantities.md and rules.md from the plugins' declarations."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from auditor.declarations.amounts import exact
from auditor.declarations.graph import Graph
from auditor.declarations.loaded import Declarations
from auditor.declarations.rules import Rule
from auditor.declarations.tables import Column, Table
from auditor.loading.registry import load_declarations
from auditor.reports import phrases
from auditor.reports.terminal import reference
from auditor.wording.locale import Locale
from auditor.wording.template import Amount

DOCS = Path(__file__).parent.parent / "docs"
ENGLISH = Locale()
GENERATED = "This page is written from the plugins' declarations by `make docs`."


def pages(declarations: Declarations) -> dict[str, str]:
    return {
        "columns.md": "\n".join(_columns_page(declarations)),
        "quantities.md": "\n".join(_quantities_page(declarations)),
        "rules.md": "\n".join(_rules_page(declarations)),
    }


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _pumps_first(graphs: Mapping[str, Graph]) -> list[tuple[str, Graph]]:
    """With their parts; most readers have nothing else."""
    return sorted(graphs.items(), key=lambda each: "pumps" not in (each[0], each[1].table.part_of))


def _columns_page(declarations: Declarations) -> Iterator[str]:
    yield f"# Columns\n\n{GENERATED}\n"
    yield "Any unit of the right kind may be used. Columns in bold are the first to fill in.\n"
    yield "What is worked out from them is in [calculated quantities](quantities.md).\n"
    for name, graph in _pumps_first(declarations.graphs):
        yield f"## `{name}`\n\n{_role(graph.table)}\n"
        yield _row("Column", "Unit", "Meaning", "Default", "Tolerance")
        yield "|---|---|---|---|---|"
        yield from map(_column, graph.table.columns)
        yield ""


def _quantities_page(declarations: Declarations) -> Iterator[str]:
    yield f"# Calculated quantities\n\n{GENERATED}\n"
    yield "These are never typed. `audit.json` holds them, and site rules can use them.\n"
    for name, graph in _pumps_first(declarations.graphs):
        if graph.table.role == "assets":
            yield f"## `{name}`\n"
            yield _row("Quantity", "Stored unit", "Meaning")
            yield "|---|---|---|"
            for node in graph.nodes.values():
                if node.is_public and not node.column:
                    dimension = node.quantity.dimension
                    label = ENGLISH.heading(ENGLISH.translate(node.quantity.label))
                    yield _row(f"`{node.quantity.name}`", dimension.unit or dimension.name, label)
            yield ""


def _role(table: Table) -> str:
    return {
        "assets": f"{table.label}, one a row.",
        "parts": f"{table.label}, joined to `{table.part_of}` by `{table.key}`.",
        "catalogue": f"{table.label}: a built-in catalogue, which your own rows extend.",
    }[table.role]


def _column(column: Column) -> str:
    default = Amount(column.default, column.dimension)
    if column.default is not None and column.dimension.kind == "number":
        default = exact(default, "si")
    meaning = [column.meaning or ENGLISH.heading(column.label)]
    if column.words:
        meaning.append("Words: " + ", ".join(f"`{word}`" for word in column.words))
    return _row(
        f"**`{column.name}`**" if column.essential else f"`{column.name}`",
        ENGLISH.unit(column.dimension) or column.dimension.name,
        ". ".join(meaning),
        "" if column.default is None else ENGLISH.say(default),
        column.tolerance or "",
    )


def _rules_page(declarations: Declarations) -> Iterator[str]:
    yield f"# Rules\n\n{GENERATED}\n"
    yield "`auditor explain RULE` adds the formulas and the columns behind a rule.\n"
    for plugin in sorted(declarations.plugins, key=lambda plugin: "pumps" not in plugin.tables):
        yield f"## {plugin.name}\n"
        for rule_id in plugin.rules:
            yield from _rule(declarations.rules[rule_id])


def _rule(rule: Rule) -> Iterator[str]:
    entry = rule.entry
    yield f"### {rule.id}: {entry.title}\n\n{ENGLISH.translate(entry.why)}\n"
    limits = [f"`{name}` {phrases.limit(value, ENGLISH)}" for name, value in rule.limits.items()]
    facts = {
        "Severity": entry.severity + (", essential" if entry.essential else ""),
        "Topic": entry.topic,
        "Table": ", ".join(f"`{table}`" for table in entry.tables),
        "Applies when": entry.when and f"`{' '.join(entry.when.split())}`",
        "Requires": f"`{' '.join(entry.require.split())}`",
        "Passes only when": entry.passes_when and f"`{' '.join(entry.passes_when.split())}`",
        "Limits": ", ".join(limits),
        "Source": entry.source,
        "Remedies": "; ".join(reference.remedies(rule, ENGLISH)),
    }
    yield from (f"- {name}: {value}" for name, value in facts.items() if value)
    yield ""


if __name__ == "__main__":
    for file, text in pages(load_declarations()).items():
        (DOCS / file).write_text(text, "utf-8", newline="\n")
