"""Rows that were worked in the same way share a signature, so that only one need be traced."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from auditor.arrays import AnyArray, Indices
from auditor.declarations.parts import Parts

from .calculator import Calculator

Signature = NDArray[np.uint64]

_MIXER = np.uint64(0x9E3779B97F4A7C15)


def signature(calculator: Calculator, names: Iterable[str]) -> Signature:
    """A hash, for each row, of every state, way and condition behind these quantities."""
    upstream = sorted(calculator.graph.behind(names))
    # Most quantities vary from row to row in the same few patterns, and each counts once.
    patterns = {id(p): p for name in upstream for p in _patterns(calculator, name)}
    return mixed(np.zeros(calculator.size, np.uint64), patterns.values())


def mixed(hashes: Signature, codes: Iterable[AnyArray]) -> Signature:
    for each in codes:
        hashes = _scrambled(hashes) + each.astype(np.uint64)
    return hashes


def kinds_of_rows(calculator: Calculator, names: Iterable[str], rows: Indices) -> list[Indices]:
    if len(rows) < 2:
        return [rows] if len(rows) else []
    kind, _ = pd.factorize(signature(calculator, names)[rows])
    ends = np.cumsum(np.bincount(kind))[:-1]
    return np.split(rows[np.argsort(kind, kind="stable")], ends)


def _scrambled(hashes: Signature) -> Signature:
    return (hashes ^ (hashes >> np.uint64(29))) * _MIXER


def _patterns(calculator: Calculator, name: str) -> list[AnyArray]:
    """Whatever of a quantity's states, ways and conditions is not the same on every row."""
    key = "patterns", name
    if key not in calculator.memo:
        node, value = calculator.graph.nodes[name], calculator.value(name)
        conditions = [c for way in node.ways for c in (way.when, *(n.when for n in way.notes)) if c]
        found = [value.state, value.way, *(calculator.holds(c).values for c in conditions)]
        if node.parts and calculator.links[name].calculator.size:
            found.append(_kinds_of_parts(calculator, name))
        seen = calculator.memo.setdefault("patterns", {})
        calculator.memo[key] = [
            seen.setdefault(codes.tobytes(), codes)
            for codes in found
            if len(codes) and (codes != codes[0]).any()
        ]
    patterns: list[AnyArray] = calculator.memo[key]
    return patterns


def _kinds_of_parts(calculator: Calculator, name: str) -> Signature:
    """Which kinds of part an asset has decides its grounds; how many of each does not."""
    link = calculator.links[name]
    every_set = Parts(link.sets, np.arange(len(link.sets.count)))
    of_parts = signature(link.calculator, link.calculator.graph.nodes) + np.uint64(1)
    by_set = np.zeros(len(every_set.count), np.uint64)
    kinds, kind = np.unique(of_parts[every_set.rows], return_inverse=True)
    owner, kind = np.divmod(np.unique(every_set.owner * len(kinds) + kind), len(kinds))
    np.add.at(by_set, owner, _scrambled(_scrambled(kinds))[kind])
    return by_set[link.set_of]
