"""The command line's app, its groups of commands, and the options that commands share."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from cyclopts import App, Group, Parameter, Token

from rodal import __version__
from rodal.core.language import Text

Command = TypeVar("Command", bound=Callable[..., int | None])

app = App(
    name="rodal",
    version=__version__,
    help=str(Text("Forest inventories to carbon credits.", "De inventarios forestales a créditos de carbono.")),
    suppress_keyboard_interrupt=False,
    help_format="plaintext",
    help_epilogue=str(
        Text(
            "Every command takes --lang en|es, and --debug to show a failure's traceback.",
            "Toda orden admite --lang en|es, y --debug para ver la traza de un fallo.",
        )
    ),
    default_parameter=Parameter(negative=()),
    group_commands=Group(str(Text("Commands", "Órdenes")), sort_key=9),
    group_arguments=Group(str(Text("Arguments", "Argumentos"))),
    group_parameters=Group(str(Text("Options", "Opciones"))),
)
app["--help"].help = str(Text("Show this help.", "Muestra esta ayuda."))
app["--version"].help = str(Text("Show the version.", "Muestra la versión."))

CYCLE = Group(str(Text("The yearly cycle", "El ciclo anual")), sort_key=1)
RESULTS = Group(str(Text("Results", "Resultados")), sort_key=2)
LEDGER = Group(str(Text("The ledger", "El libro de créditos")), sort_key=3)
UPKEEP = Group(str(Text("Upkeep", "Mantenimiento")), sort_key=4)


def command(group: Group, en: str, es: str, name: str | None = None) -> Callable[[Command], Command]:
    """Register a command with its help in both languages. The command returns its exit status, or None for 0."""

    def register(function: Command) -> Command:
        app.command(function, name=name, group=group, help=str(Text(en, es)))
        return function

    return register


def option(en: str, es: str, **settings: Any) -> Parameter:
    """Describe an argument or option with its help in both languages. `settings` go to cyclopts' `Parameter`."""
    return Parameter(help=str(Text(en, es)), **settings)


def whole(_: object, tokens: Sequence[Token]) -> int:
    """Convert an option to a whole number. Cyclopts would round 2021.7, and read 1.200 as 1."""
    if not re.fullmatch("[-+]?[0-9]{1,100}", tokens[0].value):
        raise ValueError(str(Text("Write a whole number, in digits.", "Escriba un número entero, con dígitos.")))
    return int(tokens[0].value)


OutputFormat = Literal["table", "csv", "json"]
Format = Annotated[OutputFormat, option("How rows are printed.", "Cómo se imprimen las filas.")]
Portfolio = Annotated[
    Path, option("A project folder, or a folder of them.", "La carpeta de un proyecto, o una carpeta de proyectos.")
]
ProjectId = Annotated[str, option("The project's id.", "El id del proyecto.")]
WarehouseFolder = Annotated[
    Path | None,
    option(
        "The warehouse folder; by default RODAL_WAREHOUSE, then ./rodal-warehouse.",
        "La carpeta del almacén; por omisión RODAL_WAREHOUSE y luego ./rodal-warehouse.",
    ),
]
UnusedWarehouse = Annotated[WarehouseFolder, option("Not used.", "No se usa.", show=False)]
AsOf = Annotated[
    date | None,
    option(
        "Ignore campaigns and events after this day (YYYY-MM-DD).",
        "Ignora las campañas y los hechos posteriores a este día (AAAA-MM-DD).",
    ),
]
Direct = Annotated[
    bool, option("Run the same steps with no Prefect server.", "Ejecuta los mismos pasos sin servidor de Prefect.")
]
