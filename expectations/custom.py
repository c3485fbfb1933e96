"""Rodal's expectations. Each judges one whole column and gives the position of every value that fails.

Great Expectations' own map expectations cost 5 ms each and copy their column several times, which a portfolio with
millions of stems and a hundred rules cannot afford. These run in the same validator, on the array as it is.
"""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from great_expectations.execution_engine.pandas_execution_engine import PandasExecutionEngine
from great_expectations.expectations.expectation import BatchExpectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.metrics.metric_provider import MetricProvider, metric_value

from rodal.carbon.groups import group_by
from rodal.core.arrays import Bools
from rodal.core.columns import Between
from rodal.expectations.ranges import outside

_COLUMN_METRIC = "rodal.whole_column"
FAILING_POSITIONS = "unexpected_positions"


class WholeColumn(MetricProvider):
    """A Great Expectations metric whose value is the column itself, with no copy made."""

    metric_name = _COLUMN_METRIC
    domain_keys = ("batch_id", "column")

    @metric_value(engine=PandasExecutionEngine)
    def _pandas(cls, execution_engine: PandasExecutionEngine, metric_domain_kwargs: dict[str, Any], **_: Any) -> Any:
        batch: Any = execution_engine.batch_manager.batch_data_cache[metric_domain_kwargs["batch_id"]]
        return batch.dataframe[metric_domain_kwargs["column"]]


class WholeColumnExpectation(BatchExpectation):
    """The base of Rodal's expectations, whose result lists the position of every value that fails."""

    column: str

    metric_dependencies: ClassVar[tuple[str, ...]] = (_COLUMN_METRIC,)
    domain_keys: ClassVar[tuple[str, ...]] = ("batch_id", "column")

    @abstractmethod
    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark each value of the column that breaks the expectation."""

    @property
    def configuration(self) -> ExpectationConfiguration:
        """The expectation's configuration, built on first use and then kept."""
        # The validator asks for it about fifty times, and the base class builds it anew each time.
        if self._configuration is None:
            self._configuration = super().configuration
        return self._configuration

    _configuration: ExpectationConfiguration | None = None

    class Config:
        underscore_attrs_are_private = True

    def _validate(
        self, metrics: dict[str, Any], runtime_configuration: Any = None, execution_engine: Any = None
    ) -> Any:
        column = metrics[_COLUMN_METRIC]
        positions = np.flatnonzero(self.failing(column))
        result = {
            "element_count": len(column),
            "unexpected_count": len(positions),
            "unexpected_percent": 100 * len(positions) / len(column),
            FAILING_POSITIONS: positions.tolist(),
        }
        return {"success": not len(positions), "result": result}


class ExpectMeasuresToBeInRange(WholeColumnExpectation):
    """Diameters, heights, densities, areas and counts lie within their bounds. A blank passes."""

    low: float | None = None
    high: float | None = None
    above_low: bool = False
    below_high: bool = False

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the values beyond `low` or `high`."""
        return outside(column.to_numpy(), Between(self.low, self.high, self.above_low, self.below_high))


class ExpectPlotsToBeLikeTheirStratum(WholeColumnExpectation):
    """No plot's robust score is more than `deviations` from zero."""

    deviations: float

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the scores whose absolute value exceeds `deviations`."""
        return np.asarray(np.abs(column.to_numpy()) > self.deviations)


class ExpectCellsToBeFilled(WholeColumnExpectation):
    """No required cell is empty. The judged column is true where a cell is empty."""

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the empty cells."""
        return column.to_numpy(bool)


class ExpectWordsToBeKnown(WholeColumnExpectation):
    """Each word of a categorical column is among `words`. A blank passes; with no `words`, any text fails."""

    words: tuple[str, ...] = ()

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the cells whose word is not listed."""
        unknown: Bools = np.append(~column.cat.categories.isin(self.words), False)
        return unknown.take(column.cat.codes.to_numpy())


class ExpectKeysToBeUnique(WholeColumnExpectation):
    """A key's first row passes and its later ones fail. A negative key is incomplete, and is not judged."""

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the rows that repeat an earlier row's key."""
        keys = column.to_numpy()
        repeated: Bools = keys >= 0
        repeated[group_by(np.maximum(keys, -1)).first] = False
        return repeated


class ExpectReferencesToResolve(WholeColumnExpectation):
    """Each tree finds its plot, and each plot its contract: the column holds the position found, or -1."""

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the references that lead to no row."""
        return np.asarray(column.to_numpy() < 0)


class ExpectConditionToHold(WholeColumnExpectation):
    """A methodology's condition is true of every row."""

    def failing(self, column: "pd.Series[Any]") -> Bools:
        """Mark the rows where the condition is false."""
        return ~column.to_numpy(bool)
