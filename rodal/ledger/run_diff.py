"""Comparing the credits that two runs left."""

from collections.abc import Iterator
from typing import NamedTuple

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.ledger.causes import Comparison, Side
from rodal.warehouse.journal.rounding import NOISE_TCO2E
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.results import Archive
from rodal.warehouse.runs import project_states

_NO_SUCH_RUN = Text(
    "There is no run {run}. Give a run's id, its number (1 to {last}) or `latest`; the table `runs` lists them.",
    "No existe la ejecución {run}. Dé su id, su número (de 1 a {last}) o `latest`; la tabla `runs` las enumera.",
)


class Difference(NamedTuple):
    """One period's net in two runs, with the causes of the change, one to a line."""

    project_id: str
    period: str
    before_net_tco2e: float
    after_net_tco2e: float
    difference_tco2e: float
    causes: str


def find_run(warehouse: Warehouse, name: str) -> str:
    """The id of the run that `name` stands for: an id, a run's number, or "latest"."""
    run_ids = warehouse.run_ids()
    for run_id in reversed(run_ids):
        if name in (run_id, "latest") or name.lstrip("0") == run_id.partition("-")[0].lstrip("0"):
            return run_id
    raise RodalError(_NO_SUCH_RUN.format(run=name, last=len(run_ids)))


def diff_runs(warehouse: Warehouse, first: str, second: str) -> Iterator[Difference]:
    """Yield the periods whose net or buffer rate differs between two runs. A missing period counts as zero."""
    warehouse.format_version()
    archive = Archive(warehouse)
    before, after = (project_states(warehouse, find_run(warehouse, name)) for name in (first, second))
    for project_id in sorted(before | after):
        old, new = (
            Side(archive.results(project_id, state.results_run_id if state and not state.gone else None), state)
            for state in (before.get(project_id), after.get(project_id))
        )
        if old.results.run_id == new.results.run_id:
            continue
        comparison = Comparison(old, new)
        for period in old.results.claims | new.results.claims:
            was, now = old.results.claims.get(period), new.results.claims.get(period)
            nets = (was.net_tco2e if was else 0.0, now.net_tco2e if now else 0.0)
            if not (was and now and was.buffer_rate == now.buffer_rate and abs(nets[1] - nets[0]) <= NOISE_TCO2E):
                yield Difference(project_id, period, *nets, nets[1] - nets[0], str(comparison.causes(period)))
