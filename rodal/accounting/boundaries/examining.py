"""Entry points for checking a project's boundaries. They import the `gis` extra only if there is a map."""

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
    """Build the refusal that tells the user to install the `gis` extra."""
    return unusable("boundaries_need_gis", _NO_EXTRA + how_to_install("gis"), file)


def open_map(project: Project[Any]) -> "ContractMap | None":
    """Read the project's map. Return None if there is none, or if it is unusable, which adds a warning."""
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
    """Check the project's map, if it has one, against the registry and the plots, and store the polygons."""
    if drawn := open_map(project):
        from rodal.accounting.boundaries.rules import observe_map

        observe_map(project, drawn)
