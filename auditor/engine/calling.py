"""Plugins' functions called on columns. What they raise or overwrite harms nothing else."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from auditor.arrays import AnyArray

from .cheap_arrays import is_constant, simplified, spread


@dataclass
class Crashes:
    """What plugins' functions have raised. It is shared by a calculator and all its trials."""

    by_function: dict[Callable[..., object], str] = field(default_factory=dict)

    @contextmanager
    def catching(self, function: Callable[..., object]) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except Exception as error:
            reason = f"{function.__name__}: {type(error).__name__}: {error}"
            self.by_function.setdefault(function, reason)


def called(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """Columns are lent read-only. A function that writes into one is called again with copies."""
    try:
        return function(*arguments)
    except ValueError:
        return function(*map(writable, arguments))


def writable(argument: Any) -> Any:
    return argument.copy() if isinstance(argument, np.ndarray) else argument


def as_column(answer: object, kind: np.dtype[Any], size: int) -> AnyArray:
    is_mask = isinstance(answer, np.ndarray) and answer.dtype == bool and answer.shape == (size,)
    if is_mask and is_constant(alike := simplified(np.asarray(answer))):
        answer = alike.item(0)
    return spread(np.asarray(answer, kind), size)
