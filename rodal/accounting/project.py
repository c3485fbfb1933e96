"""One project during its calculation: the inputs, the measures for the rules, and the results so far."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, TypeVar

import numpy as np

from rodal.carbon.days import as_date
from rodal.core.arrays import Array, Bools, Dates, Ints
from rodal.core.columns import ResultSpec
from rodal.core.findings import Finding, Subject
from rodal.core.labels import Labels
from rodal.core.results import Rows
from rodal.core.rules import Detail, Observation, Rule
from rodal.core.table import InputTable
from rodal.intake.config import ProjectConfig
from rodal.intake.files import InputFile

Config = TypeVar("Config", bound=ProjectConfig, covariant=True)


@dataclass
class Project(Generic[Config]):
    """What a methodology works on: read `config` and `tables`, then `observe` rules and `store` results."""

    config: Config
    tables: dict[str, InputTable]
    """Every table that the methodology declares; one that the project lacks has no rows and no origins."""
    files: Sequence[InputFile] = ()
    as_of: date | None = None
    today: date = field(default_factory=date.today)
    fixed: Mapping[str, float] = field(default_factory=dict)
    """The `fixed_values` that earlier issuances froze."""
    trees_before_exclusions: InputTable | None = None
    """With the single trees that were set aside: where trees carry their plots, an emptied plot still counts."""
    observations: list[Observation] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    results: list[Rows] = field(default_factory=list)
    expires_on: date | None = None
    """The first day on which the same inputs could give other findings."""
    mapped_apart: Callable[[str, str], bool] = lambda one, other: False
    """Whether the boundaries show two contracts on different land."""
    stake: Callable[[Subject], float | None] | None = None
    """Gives the tonnes that rest on a finding, once there is an inventory."""

    def observe(
        self,
        rule: Rule,
        values: Array | Labels | Sequence[float | bool] | float | bool,
        table: InputTable | None = None,
        column: str | None = None,
        rows: Ints | None = None,
        **details: Detail,
    ) -> None:
        """Hand a measure to a rule. Without a table, findings point to project.yaml, and `column` is the key."""
        measure = values if isinstance(values, Labels) else np.atleast_1d(np.asarray(values))
        if len(measure):
            self.observations.append(Observation(rule, measure, table, rows, column, details))

    def store(self, spec: ResultSpec, **columns: object) -> None:
        """Add rows to a result table, by column: each an array, a list, or one value for every row."""
        self.results.append(Rows(spec, columns))

    def store_records(self, spec: ResultSpec, records: Sequence[Mapping[str, object]]) -> None:
        """Add rows to a result table, from one mapping for each row."""
        self.results.append(Rows.of_records(spec, records))

    def has_come(self, day: date) -> bool:
        """Tell whether a day has come by `--as-of`, or else by today."""
        return day <= self.as_of if self.as_of else not self.still_to_come(np.array([day], "datetime64[D]"))[0]

    def still_to_come(self, days: Dates) -> Bools:
        """Mark the days after today. Ask here, not the clock: an unchanged project is rerun when such a day arrives."""
        later = days > np.datetime64(self.today)
        if later.any():
            self.expires_on = min(as_date(days[later].min()), self.expires_on or date.max)
        return later
