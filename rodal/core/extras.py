"""What to say when an optional part of Rodal is not installed."""

from rodal.core.language import Text

_INSTALL = Text(
    'Install Rodal again with its extra {extra}, as in: pip install ".[{extra}]" in its folder.',
    'Vuelva a instalar Rodal con su extra {extra}, por ejemplo: pip install ".[{extra}]" en su carpeta.',
)


def how_to_install(extra: str) -> Text:
    """The sentence that says how to install an extra.

    The command installs by path, since a package of Rodal's name in a public index would be someone else's.
    """
    return _INSTALL.format(extra=extra)
