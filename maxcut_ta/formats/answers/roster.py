"""The nodes or variables that answers speak of, and the answers once they are read."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.formats.results.partition import written_forms
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.maxcut.build import counted, warn
from maxcut_ta.maxcut.certificate import plain_label
from maxcut_ta.runtime.checks import check_choice

_SHARED = -1


@dataclass(frozen=True, eq=False)
class Answers:
    marks: Array  #: a row for each answer, true where it has 1 or +1, or lists the label
    counts: Array  #: how often each was seen, or its probability
    low: int | None = None  #: what stood for false, 0 or -1, if any number did

    @classmethod
    def once(cls, marks: Array, low: int | None = None) -> "Answers":
        return cls(marks, np.ones(len(marks), dtype=np.int64), low)

    @classmethod
    def joined(cls, parts: Sequence["Answers"]) -> "Answers":
        lows = {part.low for part in parts} - {None}
        if len(lows) > 1:
            raise InputError("some answers have 0 and some have -1; use bits or spins, not both")
        marks, counts = zip(*((part.marks, part.counts) for part in parts), strict=True)
        return cls(np.concatenate(marks), np.concatenate(counts), next(iter(lows), None))

    def counted(self, counts: Any) -> "Answers":
        counts = np.asarray(counts)
        if counts.dtype.kind not in "iuf" or counts.shape != self.counts.shape:
            raise InputError("each answer's count must be one number of ordinary size")
        if (bad := np.flatnonzero(~((counts >= 0) & (counts < 1e100)))).size:
            raise InputError(f"answer {bad[0] + 1} has the count {counts[bad[0]]}; it must be 0 or more")
        if not counts.any():
            raise InputError("every count is 0")
        return Answers(self.marks, counts, self.low)


def shown(value: Any) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 50 else f"{text[:47]}..."


def is_sides(values: Iterable[Any]) -> bool:
    """Whether they are all 0 or 1, or all -1 or 1."""
    try:
        distinct = set(values)
    except TypeError:
        return False
    return distinct <= {0, 1} or distinct <= {-1, 1}


@dataclass(frozen=True, eq=False)
class Roster:
    labels: Sequence[Hashable]
    noun: str = "node"
    bit_order: str = "left"  #: the end of an answer without labels at which the first label stands

    def __post_init__(self) -> None:
        check_choice("bit_order", self.bit_order, ("left", "right"))

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: at for at, label in enumerate(self.labels)}

    @cached_property
    def _written(self) -> dict[str, int]:
        places: dict[str, int] = {}
        for at, label in enumerate(self.labels):
            for text in {*written_forms(label), str(plain_label(label))}:
                places[text] = _SHARED if text in places else at
        return places

    @cached_property
    def _is_shuffled(self) -> bool:
        """Whether the labels are numbers in another order than their own."""
        labels: Any = self.labels
        are_numbers = not isinstance(labels, range) and all(
            isinstance(label, numbers.Real) for label in labels
        )
        return are_numbers and list(labels) != sorted(labels)

    def find(self, label: Any, is_text: bool = False) -> int | None:
        """A label's place. In a text file, or as a JSON key, 1 and "1" look the same."""
        with suppress(TypeError, KeyError):
            if not is_text:
                return self._places[label]
        if not isinstance(label, str | list | dict):
            return None
        if (place := self._written.get(str(label))) == _SHARED:
            raise InputError(f"two {self.noun}s are written as {shown(label)}")
        return place

    def places(self, labels: Sequence[Any], is_text: bool = False) -> Array:
        places = [self.find(label, is_text) for label in labels]
        if None in places:
            span = f"; the first is {shown(self.labels[0])} and the last {shown(self.labels[-1])}"
            raise InputError(
                f"there is no {self.noun} {shown(labels[places.index(None)])}{span if len(self) else ''}"
            )
        if len(set(places)) < len(places):
            twice = Counter(places).most_common(1)[0][0]
            raise InputError(f"the {self.noun} {shown(labels[places.index(twice)])} is listed twice")
        return np.array(places, dtype=np.int64)

    def one_side(self, labels: Sequence[Any], is_text: bool = False) -> Answers:
        marks = np.zeros((1, len(self)), dtype=bool)
        marks[0, self.places(labels, is_text)] = True
        return Answers.once(marks)

    def labelled(self, labels: Sequence[Any], values: Any, is_text: bool = False) -> Answers:
        """Rows of values, whose columns have these labels."""
        places = self.places(labels, is_text)
        if self.bit_order == "right":
            warn("these answers have labels, so the bit order has no effect")
        if len(places) < len(self):
            absent = np.setdiff1d(np.arange(len(self)), places)
            more = f", as are {len(absent) - 1:,} more" * (len(absent) > 1)
            raise InputError(f"the {self.noun} {shown(self.labels[absent[0]])} is missing{more}")
        marks, low = self._marks(values, labels)
        return Answers.once(marks if (places[1:] > places[:-1]).all() else marks[:, np.argsort(places)], low)

    def in_order(self, values: Any) -> Answers:
        """Rows of values without labels."""
        step = 1 if self.bit_order == "left" else -1
        marks, low = self._marks(values, self.labels[::step])
        if self._is_shuffled:
            warn(
                f"the answers have no labels, so they follow the order of the {self.noun}s, which is "
                f"{', '.join(map(shown, self.labels[:5]))}{', ...' * (len(self) > 5)} and not rising; "
                f"sort the {self.noun}s if bit k stands for {self.noun} k"
            )
        return Answers.once(marks[:, ::step], low)

    def bit_strings(self, strings: Sequence[str]) -> Answers:
        """Qiskit puts spaces between registers, and may write a string in hexadecimal."""
        if strings[0].startswith(("0x", "0b")):
            with suppress(ValueError):
                strings = [f"{int(string, 0):0{len(self)}b}" for string in strings]
        strings = [string.replace(" ", "") for string in strings]
        values = np.frombuffer("".join(strings).encode("ascii", "replace"), dtype=np.int8) - ord("0")
        if values.size and (values.min() < 0 or values.max() > 1):
            odd = next(string for string in strings if string.strip("01"))
            raise InputError(f"{shown(odd)} is neither a string of bits nor a {self.noun}")
        self.check_lengths(np.fromiter(map(len, strings), np.int64, len(strings)))
        return self.in_order(values.reshape(len(strings), len(self)))

    def check_lengths(self, lengths: Array) -> None:
        if (bad := np.flatnonzero(lengths != len(self))).size:
            raise InputError(
                f"answer {bad[0] + 1} has {counted(int(lengths[bad[0]]), 'value')}, "
                f"for {counted(len(self), self.noun)}"
            )

    def _marks(self, given: Any, labels: Sequence[Any]) -> tuple[Array, int | None]:
        try:
            values = np.asarray(given)
        except ValueError:
            values = np.asarray(None)
        if values.ndim != 2:
            raise InputError(f"each answer must have one value for each {self.noun}")
        if not len(values):
            raise InputError("there are no answers")
        self.check_lengths(np.array(values.shape[1:]))
        if values.dtype == bool:
            return values, None
        if values.dtype.kind not in "iuf":
            values = np.array(given, dtype=object)
        marks, zeros = values == 1, values == 0
        low = 0 if zeros.any() else -1
        if not (known := marks | (zeros if low == 0 else values == -1)).all():
            row, column = divmod(int(known.argmin()), len(self))
            raise InputError(
                f"answer {row + 1} gives the {self.noun} {shown(labels[column])} the value "
                f"{shown(values[row, column])}; values must all be 0 or 1, or all -1 or 1"
            )
        return marks, None if marks.all() else low
