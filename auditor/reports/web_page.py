"""report.html: one file that needs nothing else."""

from pathlib import Path

from ..model.dossier import Dossier
from .rendering import render


def write(dossier: Dossier, path: Path) -> None:
    path.write_text(render("web.html", dossier), "utf-8", errors="replace", newline="\n")
