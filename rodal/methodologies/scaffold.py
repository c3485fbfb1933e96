"""A new project's folder, or the example portfolio."""

import json
from datetime import date
from pathlib import Path

from rodal.core.errors import RodalError
from rodal.core.findings import PROJECT_FILE
from rodal.core.language import Language, Text
from rodal.core.names import plain
from rodal.intake.template import write_template
from rodal.methodologies import all_methodologies, find_methodology

_NOT_EMPTY = Text(
    "{folder} already holds files, and nothing was changed. Name a new or empty folder.",
    "{folder} ya contiene archivos y no se cambió nada. Indique una carpeta nueva o vacía.",
)
_NO_EXAMPLE = Text("{name} has no example project.", "{name} no tiene proyecto de ejemplo.")
_START_DATE = Text("the project's first day: set it", "el primer día del proyecto: indíquelo")


def _claim(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(not child.name.startswith(".") for child in folder.iterdir())):
        raise RodalError(_NOT_EMPTY.format(folder=folder))
    folder.mkdir(parents=True, exist_ok=True)


def write_skeleton(folder: Path, methodology_name: str, language: Language) -> list[Path]:
    """Write a new project's project.yaml, and a blank Excel template for each table."""
    methodology = find_methodology(methodology_name)
    _claim(folder)
    project_id = plain(folder.resolve().name).replace(" ", "-")[:100] or "project"
    (folder / PROJECT_FILE).write_text(
        f"id: {json.dumps(project_id, ensure_ascii=False)}\n"
        f"methodology: {methodology.name}\n"
        f"start_date: {date.today().year}-01-01   # {_START_DATE.in_(language)}\n"
        f"{methodology.skeleton(language)}",
        encoding="utf-8",
    )
    for spec in methodology.tables:
        write_template(folder / f"{spec.name}.xlsx", spec, language)
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def write_example(folder: Path, methodology_name: str | None = None) -> list[Path]:
    """Write a made-up project for each methodology, or for the one that is named."""
    methodologies = [find_methodology(methodology_name)] if methodology_name else all_methodologies()
    _claim(folder)
    for methodology in methodologies:
        methodology.write_example(folder)
    projects = sorted(path.parent for path in folder.glob(f"*/{PROJECT_FILE}"))
    if not projects:
        raise RodalError(_NO_EXAMPLE.format(name=methodology_name))
    return projects
