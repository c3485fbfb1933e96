"""Grouping and joining on integer codes. Sums run in row order, so sorted rows give the same bits every time."""

from dataclasses import dataclass

import numpy as np

from rodal.core.arrays import Floats, Ints

ABSENT = -1
_DENSE_KEYS_PER_ROW = 4


def combined_key(*codes: Ints) -> Ints:
    """Combine columns of codes into one number for each row, which sorts as its codes do. A code may be -1."""
    key = np.zeros(len(codes[0]), np.int64)
    span = 1
    for column in codes:
        size = int(column.max(initial=0)) + 2
        if span * size >= 2**62:
            key = np.unique(key, return_inverse=True)[1]
            span = len(key)
        key *= size
        key += column
        key += 1
        span *= size
    return key


@dataclass(frozen=True, slots=True)
class Groups:
    """Rows grouped by their codes."""

    index: Ints
    """Each row's group. Groups are numbered in the order of their codes."""
    first: Ints
    """Each group's first row."""

    def __len__(self) -> int:
        return len(self.first)


def group_by(*codes: Ints) -> Groups:
    """Group the rows that agree in every column of codes."""
    key = combined_key(*codes)
    span = int(key.max(initial=0)) + 1
    if span > _DENSE_KEYS_PER_ROW * len(key) + 4096:
        _, first, index = np.unique(key, return_index=True, return_inverse=True)
        return Groups(index, first)
    first = np.full(span, len(key))
    np.minimum.at(first, key, np.arange(len(key)))
    present = first < len(key)
    return Groups((np.cumsum(present) - 1).take(key), first[present])


def positions_in(known: list[Ints], wanted: list[Ints]) -> Ints:
    """For each wanted row, the first known row with the same codes, or ABSENT."""
    count = len(known[0])
    groups = group_by(*(np.concatenate(pair) for pair in zip(known, wanted, strict=True)))
    return np.where(groups.first < count, groups.first, ABSENT).take(groups.index[count:])


def sums(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up each group's values, in row order."""
    return np.bincount(group, values, groups).astype(float, copy=False)


def maxima(values: Floats, group: Ints, groups: int) -> Floats:
    """Find each group's largest value. NaN is passed over; a group with no value gets NaN."""
    largest = np.full(groups, np.nan)
    np.fmax.at(largest, group, values)
    return largest


def medians(values: Floats, group: Ints, groups: int) -> Floats:
    """Find each group's median; NaN for an empty group."""
    ordered = np.append(values[np.lexsort((values, group))], np.nan)
    count = np.bincount(group, minlength=groups)
    start = np.cumsum(count) - count
    return np.where(count > 0, (ordered[start + (count - 1) // 2] + ordered[start + count // 2]) / 2, np.nan)
