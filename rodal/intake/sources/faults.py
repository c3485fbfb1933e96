"""The errors of a failed pull, each with its advice to the user."""

from rodal.core.extras import how_to_install
from rodal.core.language import Text

CANNOT_OPEN = Text(
    "It cannot be opened ({cause}). Close it in other programs, and check its permissions.",
    "No se puede abrir ({cause}). Ciérrelo en otros programas y revise sus permisos.",
)


class PullError(Exception):
    """A failed pull; `passing` marks one worth retrying. The text may hold a secret, so `pull_table` masks it."""

    def __init__(self, rule: str, problem: Text, file: str | None = None, passing: bool = False) -> None:
        super().__init__(rule)
        self.rule, self.problem, self.file, self.passing = rule, problem, file, passing


def missing(file: str | None = None) -> PullError:
    """Build the error for a file or folder that does not exist."""
    problem = Text(
        "There is no such file or folder. Check path under sources.",
        "No existe ese archivo o carpeta. Revise path en sources.",
    )
    return PullError("missing_file", problem, file)


def unreadable(error: OSError, file: str | None = None) -> PullError:
    """Build the error for a local path that is missing or cannot be opened."""
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return missing(file)
    return PullError("unreadable_file", CANNOT_OPEN.format(cause=error.strerror), file)


def refused_login(cause: str) -> PullError:
    """Build the error for credentials that a server rejects, which is not retried."""
    problem = Text(
        "The server refused the login ({cause}). Check the user, the password or keys, and their rights.",
        "El servidor rechazó el acceso ({cause}). Revise el usuario, la contraseña o las claves, y sus permisos.",
    )
    return PullError("source_login", problem.format(cause=cause))


def timed_out(timeout_s: float) -> PullError:
    """Build the error for a server or a query that ran past `timeout_s`, which is retried."""
    problem = Text(
        "The pull timed out after {seconds} s. Try again later, or raise timeout_s under sources.",
        "Se agotó el tiempo de espera de {seconds} s. Inténtelo más tarde, o aumente timeout_s en sources.",
    )
    return PullError("source_unavailable", problem.format(seconds=timeout_s), passing=True)


def unavailable(cause: str) -> PullError:
    """Build the error for a server that is down or dropped the connection, which is retried."""
    problem = Text(
        "The server is unavailable or dropped the connection ({cause}). Check its address, or try again later.",
        "El servidor no está disponible o cortó la conexión ({cause}). Revise su dirección, o inténtelo más tarde.",
    )
    return PullError("source_unavailable", problem.format(cause=cause), passing=True)


def failed(cause: str) -> PullError:
    """Build the error for a fault of no known kind, which is not retried."""
    problem = Text(
        "The pull failed ({cause}). Check this entry under sources.",
        "No se pudieron obtener los datos ({cause}). Revise esta entrada de sources.",
    )
    return PullError("source_failed", problem.format(cause=cause))


def needs_package(extra: str | None, cause: str) -> PullError:
    """Build the error for a missing driver, naming the extra of Rodal that installs it if there is one."""
    if extra:
        problem = Text("This source needs an optional part. ", "Esta fuente necesita una parte opcional. ")
        problem += how_to_install(extra)
    else:
        problem = Text(
            "This source needs a driver that is not installed ({cause}). Install it beside Rodal.",
            "Esta fuente necesita un controlador que no está instalado ({cause}). Instálelo junto a Rodal.",
        )
    return PullError("missing_driver", problem.format(cause=cause))
