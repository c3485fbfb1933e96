"""Reads the Prefect secret blocks that project.yaml names as ${secret:block-name}."""

from typing import Any

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.tasks.analytics import turn_analytics_off


def secret_block(name: str) -> str:
    """The value of a Secret block on the Prefect server that is in use."""
    turn_analytics_off()
    from prefect.blocks.system import Secret
    from prefect.utilities.asyncutils import run_coro_as_sync

    try:
        block: Any = run_coro_as_sync(Secret.aload(name))
        value = block.get()
    except Exception as error:  # Prefect has no one class for a missing block, a refusal and a server that is down
        problem = Text(
            "The Prefect secret block {name} could not be read ({kind}). Check that it exists on the server that "
            "PREFECT_API_URL names, or use an environment variable.",
            "No se pudo leer el bloque secreto de Prefect {name} ({kind}). Revise que exista en el servidor que "
            "indica PREFECT_API_URL, o use una variable de entorno.",
        ).format(name=name, kind=type(error.__cause__ or error).__name__)
    else:
        if isinstance(value, str | int) and not isinstance(value, bool):
            return str(value)
        problem = Text(
            "The Prefect secret block {name} must hold one text.",
            "El bloque secreto de Prefect {name} debe contener un solo texto.",
        ).format(name=name)
    raise RodalError(problem)
