"""`auditor rules`, `auditor explain` and `auditor plugins`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import (
    ConfigOption,
    Language,
    LanguageOption,
    Units,
    UnitsOption,
    locale_of,
    reporting_errors,
)

if TYPE_CHECKING:
    from ..model.handbook import Handbook
    from ..model.locale import Locale


def rules(config: ConfigOption = None, lang: LanguageOption = Language.EN) -> None:
    """List the rules."""
    from ..reports.reference import print_rules

    _look_up(print_rules, config, lang)


def explain(
    rule: Annotated[str, typer.Argument(help="A rule's id, such as SUG102.")],
    config: ConfigOption = None,
    lang: LanguageOption = Language.EN,
    units: UnitsOption = Units.SI,
) -> None:
    """Show a rule's formula, limits and source, and the columns that it needs."""
    from ..reports.reference import print_explanation

    _look_up(
        lambda handbook, locale: print_explanation(rule, handbook, locale), config, lang, units
    )


def plugins(lang: LanguageOption = Language.EN) -> None:
    """List the plugins that are loaded."""
    from ..reports.reference import print_plugins

    _look_up(print_plugins, None, lang)


def _look_up(
    show: Callable[["Handbook", "Locale"], None],
    config: Path | None,
    lang: Language,
    units: Units = Units.SI,
) -> None:
    with reporting_errors(lang):
        from ..registry import load_handbook
        from ..reports.terminal import print_error
        from ..settings import find_settings

        handbook = load_handbook(find_settings([Path()], config))
        locale = locale_of(handbook, lang, units)
        for error in handbook.load_errors:
            print_error(error.message, locale)
        show(handbook, locale)
    raise typer.Exit(2 if handbook.load_errors else 0)
