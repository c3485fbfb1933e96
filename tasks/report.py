"""Keeping WAREHOUSE/reports up to date: a folder for each project, and the portfolio page."""

import hashlib
import logging
import os
import shutil
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from rodal.core.language import Language, Text, current_language
from rodal.core.progress import REPORTING, Progress, silent
from rodal.reports import monitoring
from rodal.reports.source import fetch, open_project
from rodal.reports.workbook import write_workbook
from rodal.warehouse.durable import swap_in_folder
from rodal.warehouse.layout import Warehouse, file_stem
from rodal.warehouse.reading import connect

_STAMP = ".stamp"
_MOST_THREADS = 4
_PORTFOLIO = Text("the portfolio", "la cartera")
_FAILED = Text(
    "The report of {name} could not be written: {cause}. The results are published; `rodal report --debug` shows more.",
    "No se pudo escribir el informe de {name}: {cause}. Los resultados están publicados; `rodal report --debug` da "
    "más detalle.",
)
# All that a project's report shows and that can change while its results stay.
_STATES = """
select project_id, status, concat_ws(' ', results_run_id, status, findings, last_entry, issued, waived) as state
from projects
left join (
    select project_id, md5(string_agg(message_en || total_rows order by message_en)) as findings
    from findings group by all
) using (project_id)
left join (select project_id, max(entry_id) as last_entry from ledger group by all) using (project_id)
left join (
    select project_id, string_agg(period || run_id order by period) as issued from issuances group by all
) using (project_id)
left join (select project_id, 'waived ' || count(*) as waived from waivers group by project_id) using (project_id)
where results_run_id is not null order by project_id
"""

warm_up = monitoring.warm_up


def write_reports(warehouse: Warehouse, project_ids: Sequence[str], progress: Progress = silent) -> None:
    """Rewrite the projects' outdated reports and the portfolio page. A report that fails is logged and removed.

    The caller holds the warehouse's write lock.
    """
    language, folder, wanted = current_language(), warehouse.folder / "reports", set(project_ids)
    with connect(warehouse, for_sql="") as connection:
        jobs, links = [], {}
        for row in fetch(connection, _STATES):
            project_id, target = row["project_id"], _folder_of(warehouse, row["project_id"])
            stamp = hashlib.sha256(f"{_layout_sha256()} {language} {row['state']}".encode()).hexdigest()
            links[project_id] = f"{target.name}/report.html"
            # A project that left the portfolio is not among the ids, but its report must say that it is stale.
            due = project_id in wanted or (row["status"] == "stale" and target.exists())
            if due and not _is_up_to_date(target, stamp):
                jobs.append(partial(write_project, warehouse, project_id, language, stamp))

        progress(REPORTING, 0, len(jobs) + 1)
        # DuckDB, Vega and Typst do most of the work, outside Python's lock.
        with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
            try:
                for done, _ in enumerate(as_completed([threads.submit(job) for job in jobs]), 1):
                    progress(REPORTING, done, len(jobs) + 1)
            finally:
                threads.shutdown(cancel_futures=True)
        links = {project_id: link for project_id, link in links.items() if (folder / link).exists()}
        write = partial(monitoring.write_portfolio, connection, folder, language, links)
        _write_or_remove(_PORTFOLIO, write, [folder / "portfolio.html", folder / "portfolio.pdf"])
        progress(REPORTING, len(jobs) + 1, len(jobs) + 1)


def write_project(warehouse: Warehouse, project_id: str, language: Language, stamp: str) -> None:
    """Replace a project's HTML, PDF and workbook in one step. Safe to call from any thread or process."""
    target = _folder_of(warehouse, project_id)

    def write() -> None:
        built = warehouse.staging / "reports" / target.name
        with open_project(warehouse, project_id) as source:
            source.connection.execute("set threads = 1")  # The cores are shared among projects.
            monitoring.write_report(source, built, language)
            write_workbook(source, built / "workbook.xlsx", language)
        (built / _STAMP).write_text(stamp)
        target.parent.mkdir(exist_ok=True)
        swap_in_folder(built, target)

    _write_or_remove(project_id, write, [target])


def _folder_of(warehouse: Warehouse, project_id: str) -> Path:
    return warehouse.folder / "reports" / file_stem(project_id)


def _write_or_remove(name: Text | str, write: Callable[[], object], outdated: Sequence[Path]) -> None:
    """Call `write`. If that fails, log why and delete the outdated files, which would look current."""
    try:
        write()
    except Exception as cause:
        log = logging.getLogger("rodal")
        log.warning("%s", _FAILED.format(name=name, cause=f"{type(cause).__name__}: {cause}"))
        log.debug("Where it failed", exc_info=True)
        for path in outdated:
            shutil.rmtree(path, ignore_errors=True)
            with suppress(OSError):
                path.unlink()


def _is_up_to_date(folder: Path, stamp: str) -> bool:
    whole = all((folder / name).is_file() for name in (_STAMP, "report.html", "report.pdf", "workbook.xlsx"))
    return whole and (folder / _STAMP).read_bytes() == stamp.encode()


@cache
def _layout_sha256() -> str:
    """Hash the code and templates that make a report."""
    files = sorted(path for path in Path(monitoring.__file__).parents[1].rglob("*.*") if path.suffix != ".pyc")
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in files)).hexdigest()
