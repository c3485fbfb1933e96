"""The verifier's workbook: the whole calculation again, in live formulas."""

from datetime import datetime
from io import BytesIO
from pathlib import Path

import xlsxwriter

from rodal.core.language import Language
from rodal.reports.source import ProjectSource
from rodal.reports.workbook.chain import MOST_STEMS, build_chain
from rodal.reports.workbook.summary import Summary
from rodal.reports.workbook.xlsx import Frame, with_rows

__all__ = ["write_workbook"]

_TEXT_STAYS_TEXT = {"strings_to_formulas": False, "strings_to_urls": False, "strings_to_numbers": False}


def write_workbook(source: ProjectSource, path: Path, language: Language, most_stems: int = MOST_STEMS) -> None:
    """Write the verifier's workbook. With more than `most_stems` stems, the formulas start from the plots' stocks."""
    chain, bare = build_chain(source, language, most_stems), BytesIO()
    with xlsxwriter.Workbook(bare, {"in_memory": True, **_TEXT_STAYS_TEXT}) as book:
        # The run's time, not the clock's, so that the same results give the same bytes.
        book.set_properties({"created": datetime.fromisoformat(source.run_id.partition("-")[2])})
        Summary(book, language).write(source, chain)
        frames = [Frame(book, sheet) for sheet in chain.sheets]
        for row, name in chain.parameters.names.items():
            book.define_name(name, "=" + chain.parameters.sheet.cell(row, "number", fixed=True).text)
    with path.open("wb") as file:
        with_rows(bare, {frame.part: frame for frame in frames}, file)
