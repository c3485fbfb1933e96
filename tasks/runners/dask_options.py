"""Refusing options for Dask that cannot work, before anything is started."""

from importlib.util import find_spec

from rodal.core.errors import RodalError, UsageError
from rodal.core.extras import how_to_install
from rodal.core.language import Text

_NO_EXTRA = Text("{option} needs an optional part. ", "{option} necesita una parte opcional. ")
_STORAGE_ALONE = Text("--shared-storage goes with --dask.", "--shared-storage se usa con --dask.")
_OTHER_STORAGE = Text(
    "--shared-storage takes a folder or s3://BUCKET/PREFIX, with no key in it.",
    "--shared-storage admite una carpeta o s3://BUCKET/PREFIJO, sin ninguna clave.",
)


def check_dask_options(dask: str | None, shared_storage: str | None) -> None:
    """Raise if --shared-storage is malformed or comes without --dask, or if a needed extra is not installed."""
    if shared_storage and not dask:
        raise UsageError(_STORAGE_ALONE)
    if dask and not find_spec("prefect_dask"):
        raise RodalError(_NO_EXTRA.format(option="--dask") + how_to_install("dask"))
    if shared_storage and "://" in shared_storage:
        scheme, _, place = shared_storage.partition("://")
        if scheme != "s3" or not place.partition("/")[0] or "@" in place:
            raise UsageError(_OTHER_STORAGE)
        if not find_spec("s3fs"):
            raise RodalError(_NO_EXTRA.format(option="s3://") + how_to_install("s3"))
