"""audit.toml."""

import datetime
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, PrivateAttr, StrictBool, StrictFloat

from .model.inventory import InputFile
from .model.options import ReportOptions, Waiver
from .model.tables import Name
from .model.toml_files import Section, read_toml

FILE_NAME = "audit.toml"

Setting = str | StrictBool | StrictFloat | datetime.date


class ExtraColumn(Section):
    """A column of the site's own, for its own rules."""

    unit: str | None = None
    kind: Literal["number", "text", "yes/no"] = "number"
    label: str | None = None
    tolerance: str | None = None


class Settings(Section):
    rules: list[str] = Field(default_factory=list)
    report: ReportOptions = Field(default_factory=ReportOptions)
    columns: dict[str, str] = Field(default_factory=dict)
    extra_columns: dict[str, dict[Name, ExtraColumn]] = Field(default_factory=dict)
    defaults: dict[str, Setting | dict[str, Setting]] = Field(default_factory=dict)
    limits: dict[str, dict[str, str | StrictFloat]] = Field(default_factory=dict)
    tolerances: dict[str, Annotated[str, Field(coerce_numbers_to_str=True)]] = Field(
        default_factory=dict
    )
    waivers: list[Waiver] = Field(default_factory=list)
    _path: Path | None = PrivateAttr(None)

    @property
    def path(self) -> Path | None:
        return self._path

    def files(self) -> list[InputFile]:
        """The configuration and the site's rules: they decide verdicts, as the tables do."""
        paths = [self._path, *map(self.beside, self.rules)] if self._path else []
        return [InputFile(path.name, sha256(path.read_bytes()).hexdigest()) for path in paths]

    def beside(self, name: str) -> Path:
        """A file that the settings name, which is relative to them and not to the caller."""
        return (self._path.parent if self._path else Path()) / name


def settings_at(path: str | PathLike[str] | None) -> Settings:
    if path is None:
        return Settings()
    settings = read_toml(Path(path), Settings)
    settings._path = Path(path)
    return settings
