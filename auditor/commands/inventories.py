"""`auditor inspect` and `auditor init`."""


def inspect() -> None:
    """Show how a file is understood."""
    raise NotImplementedError


def init() -> None:
    """Write a blank workbook and an audit.toml."""
    raise NotImplementedError
