"""Whatever the bytes, a file is read or clearly refused, and both splitters agree on which."""

import os
import random
import zipfile

import pytest

from rodal.core.errors import InputError
from rodal.intake.readers import delimited
from rodal.intake.tables import CONTRACTS, TREES_WITH_PLOTS
from tests.intake.readers.helpers import contents, read, save_xlsx, unreadable

ROUNDS = int(os.environ.get("RODAL_FUZZ_ROUNDS", 400))
CLEAN = (
    "Contrato;Parcela;Árbol;Fecha;Área;DAP (cm);H;Obs\n"
    + "C;1;1;20/11/2025;500;12,5;9;ok\nC;1;2;20/11/2025;500;8;;\n" * 2
)
PIECES = [
    *';;,,\t|""\n\n\r ().-%#/²º{}\0\x1a\ufeff\xa0٣',
    *("\r\n", "sep=,", "DAP", "CAP", "mm", "(m)", "Total", "NA", "1.000", "1e999", "9" * 400, "#REF!", "Fuste", "ene"),
]


def outcome(path, spec, **settings):
    try:
        reading = read(path, spec, **settings)
    except InputError as error:
        assert error.findings
        assert all(finding.file and finding.message.es for finding in error.findings)
        return error.findings
    assert all(len(column) == len(reading.table) for column in reading.table.columns.values())
    return contents(reading), unreadable(reading), reading.table.row_numbers.tolist(), reading.findings


def mutated(text, pieces, chance):
    for _ in range(chance.randint(1, 5)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice(pieces) + text[at + chance.choice((0, 0, 1, 3)) :]
    return text


@pytest.mark.parametrize("spec", [TREES_WITH_PLOTS, CONTRACTS], ids=["trees", "contracts"])
def test_text(spec, file, monkeypatch):
    chance = random.Random(1)
    for _ in range(ROUNDS):
        text = mutated(CLEAN.replace(";", chance.choice(";;\t|,")), PIECES, chance)
        path = file(text.encode(chance.choice(("utf-8", "utf-8", "cp1252", "utf-16")), "replace"))
        outcomes = []
        for small_file_bytes in (10**6, 1):
            monkeypatch.setattr(delimited, "SMALL_FILE_BYTES", small_file_bytes)
            outcomes.append(outcome(path, spec))
        assert outcomes[0] == outcomes[1], text


def test_random_bytes_and_headers(file):
    chance = random.Random(2)
    for _ in range(ROUNDS):
        start = chance.choice(
            (b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"DAP\n")
        )
        outcome(file(start + chance.randbytes(chance.randrange(60))), TREES_WITH_PLOTS)
        header = "".join(chance.choices(PIECES, k=4))
        path = file(f'Árbol;"{header}"\n1;2\n')
        outcome(
            path,
            TREES_WITH_PLOTS,
            columns=chance.choice(({}, {"dbh_cm": header})),
            header_row=chance.choice((None, 2, 9)),
        )


def test_a_workbook_with_damaged_xml(tmp_path):
    chance = random.Random(3)
    with zipfile.ZipFile(save_xlsx(tmp_path / "a.xlsx", [line.split(";") for line in CLEAN.splitlines()])) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    for _ in range(ROUNDS // 4):
        with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as archive:
            for name, text in (
                parts | {sheet: mutated(parts[sheet], ["", "9", "Z", "99999", '"', "<c/>"], chance)}
            ).items():
                archive.writestr(name, text)
        outcome(tmp_path / "b.xlsx", TREES_WITH_PLOTS)
