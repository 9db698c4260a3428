from dataclasses import replace
from functools import cache

import pytest
from helpers import DAY, audited, example

import auditor
from auditor.auditing import results_of
from auditor.reports.document.report import report_of


@pytest.fixture(scope="session")
def demo():
    """An example's results. Each is audited once, since its language changes only its words."""
    in_us_units = cache(lambda name: auditor.audit(example(name), units="us", date=DAY))

    def results(name, language="en", units="si", **options):
        found = results_of(audited(name) if units == "si" else in_us_units(name))
        return replace(
            found,
            locale=replace(found.locale, language=language),
            options=found.options.model_copy(update=options),
            drawing_errors={},
        )

    return results


@pytest.fixture(scope="session")
def report(demo):
    """What the templates are given of an example."""
    made = cache(lambda name, language: report_of(demo(name, language), with_every_check=True))
    return lambda name, language="en": made(name, language)
