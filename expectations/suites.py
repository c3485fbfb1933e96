"""Turning rules into a suite, and having Great Expectations judge what was observed."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from great_expectations.core import ExpectationValidationResult
from great_expectations.execution_engine.pandas_execution_engine import PandasExecutionEngine
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.metadata_types import FailureSeverity
from great_expectations.validator.validator import Validator

from rodal.core import rules
from rodal.core.arrays import Array, Ints
from rodal.core.columns import Between
from rodal.core.labels import Labels
from rodal.core.rules import Expect, Observation
from rodal.expectations import custom

_EXPECTATIONS: dict[type, type[custom.WholeColumnExpectation]] = {
    Between: custom.ExpectMeasuresToBeInRange,
    rules.Ordinary: custom.ExpectPlotsToBeLikeTheirStratum,
    rules.Filled: custom.ExpectCellsToBeFilled,
    rules.Readable: custom.ExpectWordsToBeKnown,
    rules.OneOf: custom.ExpectWordsToBeKnown,
    rules.Unique: custom.ExpectKeysToBeUnique,
    rules.Found: custom.ExpectReferencesToResolve,
    rules.Holds: custom.ExpectConditionToHold,
}
_SEVERITIES = {
    "error": FailureSeverity.CRITICAL,
    "hold": FailureSeverity.CRITICAL,
    "warning": FailureSeverity.WARNING,
    "note": FailureSeverity.INFO,
}


class _BuiltOnce(ExpectationConfiguration):
    """A configuration that keeps its expectation: the validator asks four times, and building one is slow."""

    _built: Expectation | None = None

    def to_domain_obj(self) -> Expectation:
        if self._built is None:
            self._built = super().to_domain_obj()
        return self._built


class _QuietValidator(Validator):
    def _determine_progress_bars(self) -> bool:
        """Turn the bars off. The public switch needs a data context, which costs more than the validation."""
        return False


@dataclass(frozen=True)
class Verdicts:
    """What Great Expectations decided about a list of observations."""

    failing: list[Ints]
    """For each observation, the positions of its values that fail."""
    results: list[tuple[list[Observation], ExpectationValidationResult]]
    """Great Expectations' own result for each expectation of the suite, with what it judged."""


def judge(observations: Sequence[Observation]) -> Verdicts:
    """Validate any number of projects' observations at once, stacking those of one rule and column into one column."""
    members: dict[tuple[str, str, Expect, str, str | None], list[int]] = {}
    for index, seen in enumerate(observations):
        table = seen.table.spec.name if seen.table is not None else "project"
        members.setdefault((seen.rule.name, seen.rule.severity, seen.rule.expect, table, seen.column), []).append(index)

    # An engine for each call: threads that share one get wrong counts, and no error.
    engine = PandasExecutionEngine(caching=False)
    suite: list[ExpectationConfiguration] = []
    for number, ((name, severity, expect, table, column), indexes) in enumerate(members.items()):
        values, label = [observations[index].values for index in indexes], f"{table}.{column}" if column else table
        engine.load_batch_data(str(number), pd.DataFrame({label: _stacked(values, expect)}, copy=False))
        suite.append(
            _BuiltOnce(
                type=_EXPECTATIONS[type(expect)].expectation_type,
                kwargs={"batch_id": str(number), "column": label, **asdict(expect)},
                meta={"rule": name},
                severity=_SEVERITIES[severity],
            )
        )
    options = {"catch_exceptions": False, "result_format": "COMPLETE"}
    results = _QuietValidator(engine).graph_validate(suite, options) if suite else []

    failing: dict[int, Ints] = {}
    judged = []
    for indexes, result in zip(members.values(), results, strict=True):
        positions = np.array(result.result[custom.FAILING_POSITIONS], int)
        together = [observations[index] for index in indexes]
        failing.update(zip(indexes, split_positions(positions, together), strict=True))
        judged.append((together, result))
    return Verdicts([failing[index] for index in range(len(observations))], judged)


def split_positions(positions: Ints, observations: Sequence[Observation]) -> list[Ints]:
    """Turn ascending positions in the observations' stacked values into positions within each observation."""
    bounds = np.cumsum([0, *(len(seen.values) for seen in observations)])
    cuts = np.searchsorted(positions, bounds)
    return [positions[cuts[i] : cuts[i + 1]] - bounds[i] for i in range(len(observations))]


def _stacked(parts: list[Array | Labels], expect: Expect) -> Any:
    """Join several observations' values into one array, or one categorical."""
    if labels := [part for part in parts if isinstance(part, Labels)]:
        stacked = Labels.concatenate(labels)
        return pd.Categorical.from_codes(stacked.codes, pd.Index(stacked.names, dtype=object), validate=False)
    arrays = [np.asarray(part) for part in parts]
    if len(arrays) == 1:
        return arrays[0]
    if isinstance(expect, rules.Unique):
        # Two projects may share a key, so each one's keys move to a range of their own.
        start = 0
        for index, keys in enumerate(arrays):
            small = keys if keys.max() < 2**40 else np.unique(keys, return_inverse=True)[1]
            arrays[index] = np.where(keys < 0, -1, small.astype(np.int64) + start)
            start += max(int(small.max()), 0) + 1
    return np.concatenate(arrays)
