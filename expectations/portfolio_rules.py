"""The rules that look across projects."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from rodal.accounting.boundaries.examining import needs_extra
from rodal.accounting.boundaries.map_files import gis_versions
from rodal.accounting.result_tables import BOUNDARIES, CONTRACT_REGISTRY
from rodal.carbon.groups import group_by
from rodal.core.arrays import Ints
from rodal.core.columns import Between
from rodal.core.findings import Finding
from rodal.core.labels import Labels
from rodal.core.rules import Observation, warning
from rodal.core.table import InputTable, Origin
from rodal.expectations.findings import findings_of
from rodal.intake.tables import CONTRACTS
from rodal.warehouse.runs import ProjectState, read_results

SHARED_CONTRACT = warning(
    "contract_in_two_projects",
    Between(high=1),
    "Contract {contract_id} is also in {others}, under the same methodology. If it is the same land, keep it in one "
    "project; if not, tell them apart with registry_id.",
    "El contrato {contract_id} también está en {others}, con la misma metodología. Si es la misma tierra, déjelo en un "
    "solo proyecto; si no, distíngalos con registry_id.",
)


def check_across_projects(run_folders: Sequence[Path], states: Mapping[str, ProjectState]) -> dict[str, list[Finding]]:
    """Find contracts and mapped land that projects share, in the results of these runs. Findings are by project id."""
    from rodal.expectations.suites import judge

    observed = list(_shared_contracts(read_results(run_folders, CONTRACT_REGISTRY, states.values()), states))
    findings: dict[str, list[Finding]] = {}
    maps = read_results(run_folders, BOUNDARIES, states.values())
    projects, contracts, files = (_labels(maps, name) for name in ("project_id", "contract_id", "file"))
    if len(projects.names) > 1 and gis_versions():
        from rodal.accounting.boundaries.rules import overlaps_across_projects

        observed += overlaps_across_projects(projects, contracts, files, maps["geojson"].to_pylist())
    elif len(projects.names) > 1:  # their maps were read on a machine that has the extra
        for project_id, file in dict(zip(projects.strings(), files.strings(), strict=True)).items():
            findings[project_id] = list(needs_extra(file).findings)
    for (project_id, seen), failing in zip(observed, judge([seen for _, seen in observed]).failing, strict=True):
        findings.setdefault(project_id, []).extend(findings_of([seen], [failing]))
    return findings


def _labels(table: pa.Table, name: str) -> Labels:
    column = table[name].combine_chunks().dictionary_encode()
    return Labels.encoded(column.indices.fill_null(-1).to_numpy(), column.dictionary.to_pylist())


def _shared_contracts(contracts: pa.Table, states: Mapping[str, ProjectState]) -> Iterator[tuple[str, Observation]]:
    """Observe, for each contract of each project, how many projects of the same methodology list that contract."""
    project, ids, file, sheet = (_labels(contracts, name) for name in ("project_id", "contract_id", "file", "sheet"))
    methodology = project.renamed(lambda project_id: states[project_id].methodology)
    same = group_by(methodology.codes, ids.codes)
    claims = group_by(same.index, project.codes).first
    projects = np.bincount(same.index[claims], minlength=len(same))[same.index]
    origins = group_by(file.codes, sheet.codes)
    table = InputTable(
        CONTRACTS,
        {"contract_id": ids},
        tuple(map(Origin, file[origins.first].strings(), sheet[origins.first].strings())),
        origins.index,
        contracts["row"].to_numpy(),
    )
    claims = claims[np.argsort(project.codes[claims], kind="stable")]
    for rows in np.split(claims, np.flatnonzero(np.diff(project.codes[claims])) + 1) if len(claims) else ():
        project_id = project.names[project.codes[rows[0]]]

        def others(position: int, rows: Ints = rows, own: str = project_id) -> str:
            return ", ".join(sorted(set(project[same.index == same.index[rows[position]]].strings()) - {own})[:5])

        yield project_id, Observation(SHARED_CONTRACT, projects[rows], table, rows, "contract_id", {"others": others})
