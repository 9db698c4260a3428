"""An audit as the terminal shows it: progress, then a summary."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..arguments import names
from ..model.locale import Locale
from ..model.text import Text
from ..model.translations import built_in_translations
from ..reports import check_formats, write
from ..reports.terminal import print_error, print_summary, progress
from .common import Language


def audit_and_report(
    paths: Sequence[Path], out: Path, formats: list[str] | None, lang: Language, **options: Any
) -> int:
    """The exit code."""
    wanted = names(formats or "pdf,json")
    check_formats(wanted)
    with progress(Locale(lang.value, "si", built_in_translations())) as show:
        show(Text("Auditing"))
        from ..auditing import audit, dossier_of  # under the spinner: pandas is slow to import

        dossier = dossier_of(audit(*paths, lang=lang.value, **options))
        written, failures = write(
            dossier, out, wanted, lambda name: show(Text("Writing {file}", file=name))
        )
    print_summary(dossier, written)
    for message in (*(e.message for e in dossier.errors), *(f.message for f in failures)):
        print_error(message, dossier.locale)
    return 2 if failures else dossier.exit_code
