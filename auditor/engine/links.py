"""Which rows of a table of parts belong to which assets."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..model.arrays import Array, Codes, Indices, Mask
from ..model.inputs import Changes, Reads
from ..model.inventory import KNOWN, MISSING, UNREADABLE
from ..model.parts import Parts, PartSets

if TYPE_CHECKING:
    from .frame import Frame


@dataclass(frozen=True, eq=False)
class Link:
    frame: "Frame"
    sets: PartSets
    set_of: Indices
    ambiguous: Mask
    """Assets whose parts nobody can tell: they share a tag, or untagged rows follow theirs."""

    @classmethod
    def to_catalogue(cls, frame: "Frame") -> "Link":
        sets = PartSets(frame.__getitem__, np.arange(frame.size), np.array([frame.size]))
        return cls(frame, sets, np.zeros(1, np.intp), np.zeros(1, bool))

    @property
    def is_catalogue(self) -> bool:
        return self.frame.graph.table.role == "catalogue"

    def parts(self, assets: Indices) -> Parts:
        return Parts(self.sets, self.set_of if self.is_catalogue else self.set_of[assets])

    def presence(self) -> tuple[Array, Codes]:
        """How many parts each asset has, with the state of that number."""
        count = self.sets.count[self.set_of]
        state = np.select([count == 0, self.ambiguous], [MISSING, UNREADABLE], KNOWN)
        return np.where(state == KNOWN, count, np.nan), state.astype(np.int8)

    def state_of(self, reads: Reads) -> Codes:
        """For each asset, the worst state among the cells that a function reads."""
        if reads not in self.sets.cache:
            self.sets.cache[reads] = self._state_by_set(reads)
        by_set: Codes = self.sets.cache[reads]
        return by_set[self.set_of]

    def of(self, assets: Indices, changes: Changes | None) -> "Link":
        """The link for some assets; with changes, each gets its own changed copy of its parts."""
        if self.is_catalogue:
            return self
        if not changes:
            return replace(self, set_of=self.set_of[assets], ambiguous=self.ambiguous[assets])
        parts = self.parts(assets)
        frame = self.frame.trial(parts.rows, changes)
        sets = PartSets(frame.__getitem__, np.arange(len(parts)), parts.count)
        return Link(frame, sets, np.arange(len(assets)), self.ambiguous[assets])

    def _state_by_set(self, reads: Reads) -> Codes:
        every_set = Parts(self.sets, np.arange(len(self.sets.count)))
        worst = np.zeros(len(every_set.count), np.int8)
        for name in reads.columns:
            state = self.frame.value(name).state[every_set.rows]
            if name in reads.or_blank:
                state = np.where(state == MISSING, np.int8(KNOWN), state)
            np.maximum.at(worst, every_set.owner, state)
        return worst
