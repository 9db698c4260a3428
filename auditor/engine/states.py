"""An asset is one state or several, such as its duty cases, and is as good as the worst."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from auditor.arrays import Array, Codes, Indices, Mask, group_members, group_starts
from auditor.declarations.rules import Rule

from .calculator import Calculator
from .verdicts import outcome, worst


@dataclass(frozen=True, eq=False)
class States:
    calculator: Calculator
    """One row a state."""
    owner: Indices
    """Each state's asset, in rising order. Every asset has a state."""

    @cached_property
    def count(self) -> Indices:
        return np.bincount(self.owner)

    @cached_property
    def first(self) -> Indices:
        return group_starts(self.count)

    @property
    def are_single(self) -> bool:
        return not len(self.owner) or bool(self.owner[-1] == len(self.owner) - 1)

    def of(self, assets: Indices) -> tuple[Indices, Indices]:
        """The states of some assets, which may repeat; and the position of each one's asset."""
        if self.are_single:
            return assets, np.arange(len(assets))
        which, within = group_members(self.count[assets])
        return self.first[assets][which] + within, which

    def worst(self, status: Codes) -> Codes:
        return status if self.are_single else worst(status, self.owner, len(self.count))

    def least(self, values: Array) -> Array:
        return values if self.are_single else np.fmin.reduceat(values, self.first)

    def all(self, holds: Mask) -> Mask:
        return holds if self.are_single else np.logical_and.reduceat(holds, self.first)

    def any(self, holds: Mask) -> Mask:
        return ~self.all(~holds)

    def outcome(self, rule: Rule, rules: Mapping[str, Rule]) -> Codes:
        return self.worst(outcome(self.calculator, rule, rules))
