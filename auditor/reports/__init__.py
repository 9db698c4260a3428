"""Results to documents."""

from .json_file import dump_json, problem_entries
from .output import FORMATS, check_formats, write

__all__ = ["FORMATS", "check_formats", "dump_json", "problem_entries", "write"]
