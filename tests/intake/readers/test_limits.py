"""Each limit, at its default, in a process that has too little memory to hold what it refuses."""

import subprocess
import sys
import zipfile

import pytest

from rodal.intake.settings import Limits
from tests.intake.readers.helpers import read, refusal, save_xlsx

CAPPED = """
import resource, sys
from rodal.cli import main
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
for path in sys.argv[1:]:
    print(main(["read", path, "--lang", "en"]))
"""
ODS = (
    '<o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><t:table t:name="a">'
    '<t:table-row t:number-rows-repeated="999999999"><t:table-cell o:value-type="float" o:value="1"/>'
    "</t:table-row></t:table></o:document-content>"
)


def sparse(path, start, size):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


def with_stray_cell(path, place):
    return save_xlsx(path, [["DAP"], [10]], change=lambda book: book["Hoja1"].__setitem__(place, "x"))


def with_declared_size(path, size):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b"<a/>" * 2**18)
        archive.getinfo("xl/workbook.xml").file_size = size
    return path


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory and sparse files are Linux's")
def test_each_limit_is_refused_by_name(tmp_path, file):
    with zipfile.ZipFile(tmp_path / "repeated.ods", "w") as archive:
        archive.writestr("content.xml", ODS)
    cases = {
        sparse(tmp_path / "big.csv", b"DAP\n", 8 * 2**30 + 1): "8 GiB. If that is meant, raise limits.file_bytes",
        sparse(tmp_path / "big.xlsx", b"PK\x03\x04", 200 * 2**20 + 1): "limits.workbook_bytes",
        with_declared_size(tmp_path / "bomb.xlsx", 2**31 + 1): "limits.workbook_unpacked_bytes",
        with_declared_size(tmp_path / "understated.xlsx", 100): "damaged",
        with_stray_cell(tmp_path / "corner.xlsx", "XFD1048576"): "limits.columns",
        with_stray_cell(tmp_path / "far.xlsx", "RZ1048576"): "limits.workbook_unpacked_bytes",
        tmp_path / "repeated.ods": "limits.workbook_unpacked_bytes",
        file("DAP" + ",x" * 500 + "\n1\n", "wide.csv"): "limits.columns",
        file("DAP,obs\n1," + "x" * 2**20 + "\n", "long.csv"): "limits.line_bytes",
    }
    done = subprocess.run([sys.executable, "-c", CAPPED, *cases], capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["1"] * len(cases)
    for line, (path, setting) in zip(done.stderr.splitlines(), cases.items(), strict=True):
        assert path.name in line
        assert setting in line


def test_a_setting_raises_its_limit(file):
    wide = file("DAP" + ",x" * 500 + "\n1" + ",2" * 500 + "\n")
    assert len(read(wide, limits=Limits(columns=501)).table) == 1
    long = file("DAP,obs\n1," + "x" * 2**21 + "\n2,y\n")
    assert len(read(long, limits=Limits(line_bytes="3 MiB")).table) == 2
    assert refusal(long, limits=Limits(file_bytes=1000)).rule == "over_limit"
