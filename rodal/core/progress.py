"""The callback through which a run reports progress, and the names of its stages."""

from collections.abc import Callable

from rodal.core.language import Text

Progress = Callable[[Text, int, int], None]
"""Called with a stage, how many of its items are done, and how many it has."""

PULLING = Text("Pulling inputs", "Trayendo los datos")
COMPUTING = Text("Validating and computing", "Validando y calculando")
PUBLISHING = Text("Publishing", "Publicando")
REPORTING = Text("Writing reports", "Escribiendo los informes")


def silent(stage: Text, done: int, total: int) -> None:
    """The `Progress` callback that shows nothing."""
