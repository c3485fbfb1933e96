"""The way in to a project's boundaries. The `gis` extra is imported only from here on."""

from typing import TYPE_CHECKING, Any

from rodal.accounting.boundaries.map_files import BOUNDARIES_TABLE, gis_versions, unusable
from rodal.accounting.project import Project
from rodal.core.errors import InputError
from rodal.core.extras import how_to_install
from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.accounting.boundaries.contract_map import ContractMap

_NO_EXTRA = Text("Maps need an optional part. ", "Los mapas necesitan una parte opcional. ")


def needs_extra(file: str) -> InputError:
    return unusable("boundaries_need_gis", _NO_EXTRA + how_to_install("gis"), file)


def open_map(project: Project[Any]) -> "ContractMap | None":
    """None if the project has no map, or one that cannot be used; its findings then say why."""
    file = next((file for file in project.files if file.table == BOUNDARIES_TABLE), None)
    if file is None:
        return None
    try:
        if not gis_versions():
            raise needs_extra(file.name)
        from rodal.accounting.boundaries.contract_map import read_contract_map

        return read_contract_map(project)
    except InputError as refusal:
        project.findings += refusal.findings
        return None


def examine_boundaries(project: Project[Any]) -> None:
    if drawn := open_map(project):
        from rodal.accounting.boundaries.rules import observe_map

        observe_map(project, drawn)
