"""Tables at a URL: one file, a folder or a glob."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from rodal.core.language import Text
from rodal.intake.files import InputFile
from rodal.intake.sources.faults import PullError, unavailable
from rodal.intake.sources.filesystems import CHUNK_BYTES, FileSystem, WebFileSystem
from rodal.intake.sources.formats import FORMATS, check_size, format_by_content, suffix_of
from rodal.intake.sources.listing import WHOLE_FOLDER, matching, nothing_matches, split_glob
from rodal.intake.sources.pull import Pull
from rodal.intake.sources.retrying import T, with_retries
from rodal.intake.sources.secrets import bare_url

DOWNLOADS_AT_ONCE = 8


def pull_url(url: str, pull: Pull) -> list[InputFile]:
    """Download the file, folder or glob at a URL into the store, with retries. Files come in order of path."""
    on_the_web = url.lower().startswith(("http://", "https://"))
    address, _, query = url.partition("#")[0].partition("?") if on_the_web else (url, "", "")
    path_start = (address + "/").index("/", address.index("://") + 3)
    folder, pattern = split_glob(address[path_start:])
    base = address[:path_start] + folder
    options, timeout_s = pull.secrets.fill_options(pull.source.storage_options), pull.source.timeout_s
    system = WebFileSystem(base, query, options, timeout_s) if on_the_web else FileSystem(base, options, timeout_s)

    def ask(step: Callable[[], T]) -> T:
        return with_retries(pull.source, system.explained()(step))

    def list_folder(path: str) -> list[tuple[str, bool]]:
        return ask(lambda: system.list_folder(path))

    def download_inside(path: str) -> InputFile:
        return _download(system, f"{root.rstrip('/')}/{path}", f"{base.rstrip('/')}/{path}", pull)

    try:
        root, threads = ask(lambda: (system.root, DOWNLOADS_AT_ONCE if system.fs.async_impl else 1))
        if not pattern and not ask(system.is_folder):
            return [_download(system, root, url, pull)]
        paths = matching(list_folder, root, pattern or WHOLE_FOLDER)
        if not paths:
            raise nothing_matches()
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(download_inside, paths))
    finally:
        system.close()


def _download(system: FileSystem, path: str, url: str, pull: Pull) -> InputFile:
    file_format = suffix_of(path)

    def chunks() -> Iterator[bytes]:
        with system.explained(), system.stream(path) as (file, promised_bytes):
            check_size(promised_bytes or 0, file_format, pull.limits)
            size_bytes = 0
            while chunk := file.read(CHUNK_BYTES):
                if not size_bytes:
                    _refuse_web_page(chunk)
                size_bytes += len(chunk)
                check_size(size_bytes, file_format, pull.limits)
                yield chunk
            if promised_bytes and size_bytes < promised_bytes:
                raise unavailable(f"{size_bytes}/{promised_bytes} bytes")

    try:
        kept = with_retries(pull.source, lambda: pull.store.keep_chunks(chunks(), pull.table, "", pull.index))
        if file_format not in FORMATS:
            with kept.path.open("rb") as file:
                file_format = format_by_content(file.read(200))
            check_size(kept.size_bytes, file_format, pull.limits)
    except PullError as error:
        error.file = bare_url(url)
        raise
    return replace(kept, name=pull.name_for(url, file_format))


def _refuse_web_page(first_bytes: bytes) -> None:
    if first_bytes[:500].lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith((b"<!doctype html", b"<html")):
        problem = Text(
            "The server sent a web page, not a table; it may be asking for a login. "
            "Use the link that downloads the file, or end a folder's URL with /.",
            "El servidor envió una página web, no una tabla; quizá pide iniciar sesión. "
            "Use el enlace que descarga el archivo, o termine con / la URL de una carpeta.",
        )
        raise PullError("source_failed", problem)
