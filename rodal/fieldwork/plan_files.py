"""A plan as files for the crew: tables, waypoints and field sheets."""

import csv
import json
import re
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple, fields
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from rodal import __version__
from rodal.core.columns import TableSpec
from rodal.core.errors import RodalError
from rodal.core.language import Language, Text
from rodal.core.names import plain
from rodal.fieldwork.check_samples import SAMPLE_COLUMNS
from rodal.fieldwork.field_sheets import field_sheets
from rodal.fieldwork.plan import Plan
from rodal.fieldwork.plot_list import PlannedPlot
from rodal.fieldwork.sizing import ContractPlan, StratumPlan
from rodal.intake.files import file_sha256
from rodal.intake.template import write_template

RECORD_FILE = "plan.json"
_ROWS_PER_FILE = 1_000_000  # Excel holds few more
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CSV_FILES = {"strata": "plan-strata.csv", "contracts": "plan-contracts.csv", "plots": "plot-centres.csv"}

_WOULD_OVERWRITE = Text(
    "{folder} has {names}, edited since or not written by rodal plan. Nothing was changed: name another folder.",
    "{folder} contiene {names}, con cambios o no escrito por rodal plan. No se tocó nada: indique otra carpeta.",
)
_CANNOT_WRITE = Text("{folder} cannot be written: {cause}.", "No se puede escribir en {folder}: {cause}.")


def table_of(plan: Plan, name: str) -> tuple[list[str], list[tuple[object, ...]]]:
    """Return the columns and rows of a plan's `strata`, `contracts`, `plots`, `plot_checks` or `entry_checks`."""
    if name in SAMPLE_COLUMNS:
        columns = list(SAMPLE_COLUMNS[name])
        return columns, [tuple(row[column] for column in columns) for row in plan.check_samples.get(name, ())]
    kind = {"strata": StratumPlan, "contracts": ContractPlan, "plots": PlannedPlot}[name]
    return [field.name for field in fields(kind)], [astuple(row) for row in getattr(plan, name)]


def write_plan(plan: Plan, tables: Sequence[TableSpec], folder: Path, language: Language) -> list[Path]:
    """Write a plan's files into a folder, and return their paths.

    An earlier plan's files are replaced, but never one that was edited: that may be a crew's only copy.
    """
    with TemporaryDirectory(prefix="rodal-plan-") as scratch:
        _write_all(plan, tables, Path(scratch), language)
        checksums = {path.name: file_sha256(path) for path in sorted(Path(scratch).iterdir())}
        record = {**asdict(plan.design), "rodal_version": __version__, "files": checksums}
        Path(scratch, RECORD_FILE).write_text(json.dumps(record, indent=2, default=str) + "\n", encoding="utf-8")
        names = [*checksums, RECORD_FILE]
        try:
            untouched = _unedited_files(folder)
            if in_the_way := [name for name in names if (folder / name).exists() and name not in untouched]:
                raise RodalError(_WOULD_OVERWRITE.format(folder=folder, names=", ".join(in_the_way)))
            folder.mkdir(parents=True, exist_ok=True)
            for name in untouched:
                (folder / name).unlink()
            for name in names:
                shutil.copyfile(Path(scratch, name), folder / name)
        except OSError as error:
            raise RodalError(_CANNOT_WRITE.format(folder=folder, cause=error.strerror)) from None
    return [folder / name for name in names]


def _unedited_files(folder: Path) -> set[str]:
    """Name the files of an earlier plan whose checksums are still those in its record."""
    try:
        checksums = dict(json.loads((folder / RECORD_FILE).read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return set()
    present = (path for path in folder.iterdir() if path.name in checksums and path.is_file())
    return {RECORD_FILE, *(path.name for path in present if file_sha256(path) == checksums[path.name])}


def _write_all(plan: Plan, tables: Sequence[TableSpec], folder: Path, language: Language) -> None:
    located = [plot for plot in plan.plots if plot.latitude is not None]
    for table, name in _CSV_FILES.items():
        if located or table != "plots":
            columns, rows = table_of(plan, table)
            with (folder / name).open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows([columns, *rows])
    if located:
        _write_gpx(folder / "plot-centres.gpx", located)
    for sheet in field_sheets(plan, tables):
        name = "-".join((sheet.spec.name, *plain(sheet.campaign)[:50].split()))
        # The name is never a table's own, so a sheet left in the project's folder is not read before it is filled in.
        name += "-new" * (name == sheet.spec.name)
        for part, start in enumerate(range(0, len(sheet.rows), _ROWS_PER_FILE), 1):
            path = folder / (f"{name}.xlsx" if part == 1 else f"{name}-part-{part}.xlsx")
            write_template(path, sheet.spec, language, sheet.rows[start : start + _ROWS_PER_FILE])


def _write_gpx(path: Path, plots: Iterable[PlannedPlot]) -> None:
    root = ElementTree.Element("gpx", version="1.1", creator="Rodal", xmlns="http://www.topografix.com/GPX/1/1")
    for plot in plots:
        point = ElementTree.SubElement(root, "wpt", lat=f"{plot.latitude:.7f}", lon=f"{plot.longitude:.7f}")
        described = f"{plot.campaign}, {plot.stratum}, {plot.plot_area_m2:g} m2"
        for tag, text in (("name", f"{plot.contract_id}/{plot.plot_id}"), ("desc", described)):
            ElementTree.SubElement(point, tag).text = _NOT_XML.sub("", text)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="UTF-8", xml_declaration=True)
