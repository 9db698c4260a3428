"""An earlier audit.json, read piece by piece. Only the first schema's keys are relied on."""

import codecs
import datetime
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO, Literal

import msgspec
import numpy as np

from auditor.errors import AuditError, unopened
from auditor.wording.text import Text

from .earlier import Answers, Earlier, EarlierAsset, EarlierResult

_OPENING = b'"assets": ['
_LONGEST_HEAD = 1000


class _Result(msgspec.Struct, gc=False):
    rule: str
    status: str = "not_checked"
    actual: float | None = None
    limit: float | None = None
    change: str | None = None
    first_seen: datetime.date | None = None
    basis: dict[str, Any] | None = None


class _Names(msgspec.Struct, frozen=True, gc=False):
    tag: str | None = None
    area: str | None = None
    model: str | None = None
    date: datetime.date | None = None


class _Asset(msgspec.Struct, gc=False):
    id: str
    table: str
    results: list[_Result]
    values: _Names = _Names()
    verdict: str | None = None
    retired: bool = False


class _Audit(msgspec.Struct):
    schema: Literal[1]
    date: datetime.date
    assets: list[msgspec.Raw]
    rules: dict[str, dict[str, Any]] = {}
    departed: list[msgspec.Raw] = []


_ASSET = msgspec.json.Decoder(_Asset, strict=False)
_AUDIT = msgspec.json.Decoder(_Audit, strict=False)


def read_audit(path: Path) -> Earlier:
    try:
        with path.open("rb") as file:
            try:
                return _line_by_line(file)
            except (ValueError, msgspec.DecodeError):  # laid out anew, or damaged
                file.seek(0)
                return _Gatherer().finish(_in_utf8(file.read()))
    except OSError as error:
        raise unopened(path, error) from error
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        message = Text(
            "it is not an audit.json that this version can read ({reason})", reason=str(error)
        )
        raise AuditError(message).within(str(path)) from None


def _line_by_line(file: BinaryIO) -> Earlier:
    """As we write it: two lines of heading, and then one asset a line."""
    head = file.readline(_LONGEST_HEAD) + file.readline(_LONGEST_HEAD)
    if not head.rstrip().endswith(_OPENING):
        raise ValueError
    gatherer = _Gatherer()
    for line in file:
        entry = line.rstrip()
        gatherer.add(_ASSET.decode(entry.removesuffix(b",").removesuffix(b"]")))
        if entry.endswith(b"],"):
            break
    return gatherer.finish(head + b"]," + file.read())


def _in_utf8(data: bytes) -> bytes:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16").encode()
    return data.removeprefix(codecs.BOM_UTF8)


class _Gatherer:
    def __init__(self) -> None:
        self._assets: list[EarlierAsset] = []
        self._answers = defaultdict[str, "array[float]"](lambda: array("d"))
        """By rule: an asset's number, then its margin."""

    def add(self, asset: _Asset) -> None:
        number, outstanding = len(self._assets), []
        for result in asset.results:
            status, actual, limit = result.status, result.actual, result.limit
            if status in ("pass", "fail") or result.change:
                margin = math.nan if actual is None or limit is None else abs(actual - limit)
                self._answers[result.rule].extend((number, margin if status == "pass" else -margin))
            if status == "fail" or result.change == "unverified":
                outstanding.append(
                    EarlierResult(
                        result.rule, status, actual, limit, result.first_seen, result.basis
                    )
                )
        names = asset.values
        identity = names.tag or re.sub(r" #\d+$", "", asset.id), names.area, names.model
        # Without a stored verdict, nothing shows that an asset was sound.
        verdict = asset.verdict or next(
            ("failing" for r in outstanding if r.status == "fail"), None
        )
        standing = verdict, outstanding or (), asset.retired
        self._assets.append(EarlierAsset(asset.id, asset.table, identity, names.date, *standing))

    def finish(self, rest: bytes) -> Earlier:
        """`rest` is the whole file, less any assets that have been added."""
        audit = _AUDIT.decode(rest)
        count = self._add_all(audit.assets)
        self._add_all(audit.departed)
        answers = {
            rule: Answers(np.array(pairs[::2]).astype(np.intp), np.array(pairs[1::2]))
            for rule, pairs in self._answers.items()
        }
        assets, departed = self._assets[:count], self._assets[count:]
        return Earlier(audit.date, assets, departed, answers, audit.rules)

    def _add_all(self, entries: Iterable[msgspec.Raw]) -> int:
        for entry in entries:
            self.add(_ASSET.decode(entry))
        return len(self._assets)
