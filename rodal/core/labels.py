"""A text column as integer codes, so that millions of rows are grouped and joined without touching a string."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rodal.core.arrays import Array, Bools, Ints, Strings

BLANK = -1


@dataclass(frozen=True, slots=True)
class Labels:
    """A text column: each row's code is a position in `names`, or BLANK.

    `names` is sorted and distinct, so the order of codes never depends on the order of rows.
    """

    codes: Ints
    names: Strings

    @classmethod
    def encoded(cls, codes: Ints, names: Sequence[str | None]) -> "Labels":
        """Build from codes into any list of names, which may repeat or be None. BLANK stays blank."""
        distinct = sorted({name for name in names if name is not None})
        position = {name: index for index, name in enumerate(distinct)}
        recode = np.array([*(BLANK if name is None else position[name] for name in names), BLANK], dtype=np.int32)
        return cls(recode.take(codes), np.array(distinct, dtype=object))

    @classmethod
    def of(cls, values: Iterable[str | None]) -> "Labels":
        """Build from each row's text, where None is blank."""
        names = list(values)
        return cls.encoded(np.arange(len(names)), names)

    @classmethod
    def constant(cls, name: str | None, rows: int) -> "Labels":
        """Build a column with `name` in every row, or all blank for None."""
        names = np.array([] if name is None else [name], dtype=object)
        return cls(np.full(rows, BLANK if name is None else 0, dtype=np.int32), names)

    @classmethod
    def concatenate(cls, parts: Sequence["Labels"]) -> "Labels":
        """Join columns end to end, recoded to the union of their names."""
        if len(parts) == 1:
            return parts[0]
        names = np.array(sorted({name for part in parts for name in part.names}), dtype=object)
        return cls(np.concatenate([part.codes_in(names) for part in parts]), names)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Array | slice) -> "Labels":
        return Labels(self.codes[rows], self.names)

    @property
    def blank(self) -> Bools:
        """True for each row that has no text."""
        return self.codes < 0

    def strings(self) -> Strings:
        """Each row's text, or None."""
        return np.append(self.names, np.array([None])).take(self.codes)

    def lookup(self, value_of: Callable[[str], object], blank: object, dtype: type = float) -> Array:
        """Map each row's text through `value_of`, called once for each distinct name. Blank rows get `blank`."""
        values: Array = np.array([*map(value_of, self.names), blank], dtype=dtype)
        return values.take(self.codes)

    def is_in(self, *names: str) -> Bools:
        """True for each row whose text is one of `names`."""
        return self.lookup(lambda name: name in names, False, bool)

    def codes_in(self, names: Strings) -> Ints:
        """Each row's position in another list of names, or BLANK."""
        position = {name: index for index, name in enumerate(names)}
        return self.lookup(lambda name: position.get(name, BLANK), BLANK, np.int32)

    def renamed(self, new_name: Callable[[str], str | None]) -> "Labels":
        """A copy with each name mapped through `new_name`. Names that become equal merge, and None is blank."""
        return Labels.encoded(self.codes, [new_name(name) for name in self.names])

    def filled(self, other: "Labels") -> "Labels":
        """This column, with `other`'s value in each blank row."""
        if not self.blank.any():
            return self
        names = np.array(sorted({*self.names, *other.names}), dtype=object)
        return Labels(np.where(self.blank, other.codes_in(names), self.codes_in(names)), names)
