"""The `rodal` command."""

import atexit
import importlib
import io
import logging
import os
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from rodal.core.errors import RodalError, UsageError
from rodal.core.host import turn_analytics_off
from rodal.core.language import Text, set_language
from rodal.tasks.runners.process_setup import tune_process

_UNEXPECTED = Text(
    "Rodal failed: {cause}. Run it again with --debug to see where.",
    "Rodal falló: {cause}. Repita la orden con --debug para ver dónde.",
)
_INTERRUPTED = Text("Interrupted. Nothing was left half written.", "Interrumpido. Nada quedó escrito a medias.")
_NO_SUCH_LANGUAGE = Text("--lang takes en or es.", "--lang admite en o es.")


def program() -> NoReturn:
    """Run the command line as a process of its own, tuned for speed, and exit with the command's status."""
    status = 1

    def leave() -> None:
        """Flush and exit at once, as the last exit handler: unloading the modules would add a second to every run."""
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)

    atexit.register(leave)
    tune_process()
    status = main()
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. An error is printed as a sentence, or raised under --debug."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    debug = "--debug" in words
    turn_analytics_off()
    _print_in_utf8()
    if debug:
        logging.getLogger("rodal").setLevel(logging.DEBUG)
        logging.getLogger("rodal").addHandler(logging.StreamHandler())
    try:
        status = _dispatch(_take_language([word for word in words if word != "--debug"]))
        sys.stdout.flush()  # a full disk shows only now
        return status
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants; keep the exit-time flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        print(_INTERRUPTED, file=sys.stderr)
        return 130
    except Exception as error:
        if debug:
            raise
        if isinstance(error, RodalError):
            print(error, file=sys.stderr)
            return error.exit_status
        print(_UNEXPECTED.format(cause=f"{type(error).__name__}: {error}"), file=sys.stderr)
        return 1


def _print_in_utf8() -> None:
    """Switch both streams to UTF-8: names have accents whatever the locale, and a printed CSV is always UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _take_language(words: list[str]) -> list[str]:
    """Apply `--lang` and return the other words. The commands' help is built later, in that language."""
    for index, word in enumerate(words):
        if word == "--lang" or word.startswith("--lang="):
            _, joined, value = word.partition("=")
            language = value if joined else "".join(words[index + 1 : index + 2])
            if language not in ("en", "es"):
                raise UsageError(_NO_SUCH_LANGUAGE)
            set_language("es" if language == "es" else "en")
            return words[:index] + words[index + (1 if joined else 2) :]
    return words


def _dispatch(words: list[str]) -> int:
    from cyclopts import CycloptsError

    from rodal.cli import commands
    from rodal.cli.app import app

    for module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
        importlib.import_module(module.name)
    try:
        status = app(words, exit_on_error=False, result_action="return_value")
    except CycloptsError:
        return UsageError.exit_status
    return status if isinstance(status, int) else 0
