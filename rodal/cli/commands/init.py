"""`rodal init`."""

import shlex
from pathlib import Path
from typing import Annotated

from rodal.cli.app import CYCLE, command, option
from rodal.cli.output import tell
from rodal.core.language import Text, current_language

_NEXT_FOR_EXAMPLE = Text(
    "The example's measurements are made up. Next: rodal run {folder}",
    "Las mediciones del ejemplo son inventadas. Siga con: rodal run {folder}",
)
_NEXT_FOR_SKELETON = Text(
    "Edit project.yaml and fill in the workbooks that apply; the others can stay blank. Then: rodal check {folder}",
    "Edite project.yaml y complete los libros que correspondan; los demás pueden quedar en blanco. "
    "Luego: rodal check {folder}",
)


@command(
    CYCLE,
    "Make a project with blank Excel templates, or the example portfolio.",
    "Crea un proyecto con plantillas de Excel en blanco, o la cartera de ejemplo.",
)
def init(
    folder: Annotated[Path, option("A new or empty folder.", "Una carpeta nueva o vacía.")],
    /,
    *,
    methodology: Annotated[
        str | None,
        option("The methodology's name; a wrong one lists them.", "La metodología; si no existe, se listan."),
    ] = None,
    example: Annotated[
        bool, option("Write the example portfolio, with made-up data.", "Escribe la cartera de ejemplo, inventada.")
    ] = False,
) -> None:
    """Write a blank project or the example portfolio, and print the paths written."""
    from rodal.methodologies import DEFAULT_METHODOLOGY
    from rodal.methodologies.scaffold import write_example, write_skeleton

    if example:
        written = write_example(folder, methodology)
    else:
        written = write_skeleton(folder, methodology or DEFAULT_METHODOLOGY, current_language())
    print(*written, sep="\n")
    tell((_NEXT_FOR_EXAMPLE if example else _NEXT_FOR_SKELETON).format(folder=shlex.quote(str(folder))))
