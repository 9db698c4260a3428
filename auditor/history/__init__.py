"""Waivers, and comparison with earlier audits."""

from .comparison import compare
from .kept import finished_audits
from .logs import ahead_of_the_audit
from .previous import read_earlier
from .scrapped import scrapped_notes, without_scrapped
from .trends import shrinking_margins
from .waivers import apply_waivers, refusals

__all__ = [
    "ahead_of_the_audit",
    "apply_waivers",
    "compare",
    "finished_audits",
    "read_earlier",
    "refusals",
    "scrapped_notes",
    "shrinking_margins",
    "without_scrapped",
]
