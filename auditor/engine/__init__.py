"""Tables to quantities, verdicts and remedies."""

from .assembly import joined
from .run import Findings, run_rules

__all__ = ["Findings", "joined", "run_rules"]
