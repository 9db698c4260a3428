"""Each demo, with its facts scattered over sheets, files and forms, gives the same audit."""

import csv
import random
import shutil
from functools import cache
from itertools import zip_longest

import openpyxl
import pytest
from helpers import DAY, DEMOS, audited, example

import auditor

ASSET_TABLES = ("pumps", "layouts", "relays", "inlets")


def plain(chance, facts):
    headers = list(dict.fromkeys(header for row in facts.values() for header in row))
    return [
        ["tag", *headers],
        *([t, *(row.get(h, "") for h in headers)] for t, row in facts.items()),
    ]


def turned(chance, facts):
    return [list(column) for column in zip(*plain(chance, facts), strict=True)]


def attribute_rows(chance, facts):
    rows = [
        [tag, name, value, unit]
        for tag, row in facts.items()
        for header, value in row.items()
        for name, _, unit in [header.removesuffix("]").partition(" [")]
    ]
    return [["Tag", "Attribute", "Value", "Unit"], *chance.sample(rows, len(rows))]


def datasheets(chance, facts):
    rows = [["Item", "Value", "Unit"]]
    for tag, row in facts.items():
        rows += [["Tag", tag, ""], *(cells[1:] for cells in attribute_rows(chance, {tag: row})[1:])]
    is_clear = len(rows) < 300 and sum(bool(row[2]) for row in rows) > 2 * len(facts)
    return rows if is_clear else plain(chance, facts)


def with_ditto_marks(chance, facts):
    header, first, *rows = plain(chance, facts)
    pairs = zip([first, *rows], rows, strict=False)
    marked = ([mark(a, b) for a, b in zip(*pair, strict=True)] for pair in pairs)
    return [header, first, *marked]


def mark(above, cell):
    return "то же" if cell and cell == above else cell


def side_by_side(chance, facts):
    left, right = (plain(chance, part) for part in scattered(chance, facts, 2))
    if len(left[0]) < 2 or len(right[0]) < 2:
        return plain(chance, facts)
    return [[*(a or [""] * len(left[0])), "", *(b or ())] for a, b in zip_longest(left, right)]


def one_below_another(chance, facts):
    upper, lower = (plain(chance, part) for part in scattered(chance, facts, 2))
    return [*upper, [], *lower] if upper[1:] and lower[1:] else plain(chance, facts)


FORMS = (
    *(plain, turned, attribute_rows, datasheets),
    *(with_ditto_marks, side_by_side, one_below_another),
)


def scattered(chance, facts, count):
    """Each column goes to one part, whose rows are in an order of its own."""
    headers = sorted({header for row in facts.values() for header in row})
    chance.shuffle(headers)
    for part in range(count):
        rows = (
            (tag, {h: facts[tag][h] for h in headers[part::count] if h in facts[tag]})
            for tag in chance.sample(list(facts), len(facts))
        )
        yield {tag: row for tag, row in rows if row}


def a_figure(row):
    """It is given twice. A row with no facts would not settle how its tag is spelt."""
    return dict([(header, cell) for header, cell in row.items() if "[" in header][:1])


def scatter(chance, source, folder, forms):
    """The first part is a plain register. The others spell their tags in their own way."""
    header, *rows = csv.reader(source.read_text("utf-8").splitlines())
    facts = {row[0]: {h: c for h, c in zip(header[1:], row[1:], strict=True) if c} for row in rows}
    register, *parts = scattered(chance, facts, 3)
    book = openpyxl.Workbook()
    book.active.title = source.stem
    for row in plain(chance, {tag: register.get(tag, {}) | a_figure(facts[tag]) for tag in facts}):
        book.active.append(row)
    for number, (part, form) in enumerate(zip(parts, forms, strict=True)):
        respell = chance.choice([str.lower, " {} ".format, lambda tag: tag.replace("P", "Р")])
        rows = form(chance, {respell(tag): row for tag, row in part.items()})
        if chance.random() < 0.5:
            sheet = book.create_sheet(f"Part {'AB'[number]}")
            for row in rows:
                sheet.append(row)
        else:
            path = folder / f"{source.stem}_{'ab'[number]}.csv"
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
    book.save(folder / f"{source.stem}.xlsx")


def outcome(audit):
    results = {
        (a.table, a.id, r.rule): (r.status, r.message, [remedy.text for remedy in r.remedies])
        for a in audit.assets
        for r in a.results
    }
    values = {(asset.table, asset.id): asset.values for asset in audit.assets}
    return [problem["message"] for problem in audit.problems], values, results


@cache
def clean_outcome(demo):
    return outcome(audited(demo))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("demo", DEMOS)
def test_a_scattered_demo_gives_the_same_audit(tmp_path, demo, seed):
    chance = random.Random(f"{demo} {seed}")
    for path in sorted(example(demo).iterdir()):
        if path.stem in ASSET_TABLES:
            scatter(chance, path, tmp_path, chance.sample(FORMS, 2))
        elif path.is_file():
            shutil.copy(path, tmp_path)
    done = auditor.audit(tmp_path, date=DAY)
    for found, clean in zip(outcome(done), clean_outcome(demo), strict=True):
        assert found == clean
