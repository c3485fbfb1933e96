"""Made-up trees, plots, contracts and fuel, saved in each ordinary way, read as they were typed."""

import codecs
import csv
from datetime import date

import pyarrow as pa
import pytest
import xlwt
from pyarrow import parquet

from rodal.intake import tables
from rodal.intake.readers import delimited
from rodal.methodologies import all_input_tables
from tests.intake.readers.helpers import as_csv, contents, read, save_xlsx, spanish

SAMPLES = {
    "trees": {
        ("campaign", "Campaña", "Campanha"): ["2025", "2025", "2025"],
        ("contract_id", "N.º de contrato", "Contrato"): ["Ñandú-1", "Ñandú-1", "C 2"],
        ("plot_id", "Parcela", "Parcela"): ["007", "007", "8"],
        ("tree_id", "Árbol", "Árvore"): ["1", "2", "1"],
        ("species", "Especie", "Espécie"): ["Guayacán", "Tectona grandis L.f.", None],
        ("dbh_cm", "Diámetro (cm)", "DAP"): [12.5, 108.225, None],
        ("height_m", "Altura total (m)", "HT"): [9.75, None, None],
        ("status", "Estado", "Situação"): ["alive", None, "dead"],
    },
    "plots": {
        ("campaign", "Campaña", "Campanha"): ["2025", "2025"],
        ("contract_id", "Contrato", "Contrato"): ["C1", "C2"],
        ("plot_id", "Parcela", "Unidade amostral"): ["1", "1"],
        ("date", "Fecha de medición", "Data"): [date(2025, 11, 20), date(2025, 3, 4)],
        ("plot_area_m2", "Área (m²)", "Área da parcela"): [1250.0, 314.16],
        ("longitude", "Longitud", "Longitude"): [-85.4512, None],
    },
    "contracts": {
        ("contract_id", "Contrato", "Código do contrato"): ["001", "002"],
        ("species", "Especie", "Nome científico"): ["Cenízaro", "Gmelina arborea"],
        ("planting_year", "Año de siembra", "Ano de plantio"): [2020, 2022],
        ("area_ha", "Superficie (ha)", "Área"): [1119.3, 7.5],
    },
    "fuel": {
        ("date", "Fecha", "Data"): [date(2025, 5, 28), date(2026, 1, 2)],
        ("fuel", "Tipo de combustible", "Combustível"): ["diesel", "gasoline"],
        ("litres", "Litros", "Quantidade (L)"): [1172.8, None],
        ("distance_km", "Distancia (km)", "Distância"): [None, 337.0],
        ("litres_per_km", "Consumo (l/km)", "Litros por km"): [None, 0.11],
    },
}
SPANISH_WORDS = {"alive": "Vivo", "dead": "MUERTO", "diesel": "Diésel", "gasoline": "súper"}
MONTHS = "enero febrero marzo abril mayo junio julio agosto setiembre octubre noviembre diciembre".split()  # noqa: SIM905


def changed(rows, change, kind=object):
    return [rows[0], *([change(cell) if isinstance(cell, kind) else cell for cell in row] for row in rows[1:])]


def semicolons(rows):
    return as_csv(changed(rows, spanish), ";", "\r\n")


TEXTS = {
    "clean": lambda rows: as_csv(rows),
    "mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_csv(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16-be": lambda rows: codecs.BOM_UTF16_BE + as_csv(rows).encode("utf-16-be"),
    "utf-16 unmarked": lambda rows: as_csv(rows).encode("utf-16-le"),
    "windows": lambda rows: semicolons(rows).encode("cp1252"),
    "dos": lambda rows: semicolons(rows).encode("cp850") + b"\x1a",
    "mac": lambda rows: as_csv(rows, ending="\r").replace("²", "2").encode("mac_roman"),
    "bars": lambda rows: as_csv(rows, "|"),
    "sep line": lambda rows: "sep=;\n" + semicolons(rows),
    "all quoted": lambda rows: as_csv(changed(rows, spanish), quoting=csv.QUOTE_ALL),
    "upper case": lambda rows: as_csv([[header.upper() for header in rows[0]], *rows[1:]]),
    "spaces": lambda rows: as_csv([["" if cell is None else f" {cell}\xa0" for cell in row] for row in rows]),
    "empty rows": lambda rows: as_csv([[], *(line for row in rows for line in (row, [], [None] * len(row)))]),
    "empty columns": lambda rows: as_csv([[None, row[0], None, *row[1:], None] for row in rows]),
    "titles": lambda rows: "Inventario, finca La Ceiba\nFecha:;3/4/2025\n\n" + semicolons(rows),
    "reversed columns": lambda rows: as_csv([row[::-1] for row in rows]),
    "no last ending": lambda rows: as_csv(rows).rstrip(),
    "no last cells": lambda rows: "\n".join(line.rstrip(",") for line in as_csv(rows).splitlines()),
    "blanks as words": lambda rows: as_csv(changed(rows, lambda _: "s/d", type(None))),
    "words in spanish": lambda rows: as_csv(changed(rows, lambda cell: SPANISH_WORDS.get(cell, cell))),
    "thousands": lambda rows: as_csv(changed(rows, "{:,}".format, float)),
    "spanish thousands": lambda rows: semicolons(
        changed(rows, lambda number: f"{number:,}".translate(str.maketrans(",.", ".,")), float)
    ),
    "compact dates": lambda rows: as_csv(changed(rows, "{:%Y%m%d}".format, date)),
    "month first": lambda rows: as_csv(changed(rows, "{:%m/%d/%y}".format, date)),
    "times": lambda rows: as_csv(changed(rows, "{:%d-%m-%Y} 12:00 a. m.".format, date)),
    "month names": lambda rows: as_csv(changed(rows, lambda d: f"{d.day} de {MONTHS[d.month - 1]} de {d.year}", date)),
    "serials": lambda rows: as_csv(changed(rows, lambda day: (day - date(1899, 12, 30)).days, date)),
}


def save_xls(path, rows):
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("Hoja1"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for number, row in enumerate(rows):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell, as_date if isinstance(cell, date) else xlwt.Style.default_style)
    book.save(path)


def save_parquet(path, rows):
    parquet.write_table(pa.table({header: list(cells) for header, *cells in zip(*rows, strict=True)}), path)


@pytest.fixture(params=SAMPLES)
def sample(request):
    """The table, its rows under English, Spanish and Portuguese headers, and what they should read as."""
    name, columns = request.param, SAMPLES[request.param]
    spec = all_input_tables()[name] if name == "fuel" else getattr(tables, name.upper())
    body = [list(row) for row in zip(*columns.values(), strict=True)]
    versions = [[list(headers), *body] for headers in zip(*columns, strict=True)]
    return spec, versions, {headers[0]: cells for headers, cells in columns.items()}


@pytest.mark.parametrize("way", TEXTS)
def test_text(way, sample, file, monkeypatch):
    spec, versions, expected = sample
    for rows in versions:
        path, row_numbers = file(TEXTS[way](rows)), []
        for small_file_bytes in (10**6, 1):  # Python's reader, then pyarrow's
            monkeypatch.setattr(delimited, "SMALL_FILE_BYTES", small_file_bytes)
            reading = read(path, spec, partial=False)
            assert contents(reading) == expected
            assert not reading.table.unreadable
            assert way == "no last cells" or not reading.findings
            row_numbers.append(reading.table.row_numbers.tolist())
        assert row_numbers[0] == row_numbers[1]


@pytest.mark.parametrize("save", [save_xlsx, save_xls, save_parquet])
def test_other_formats(save, sample, tmp_path):
    spec, versions, expected = sample
    for rows in versions:
        save(tmp_path / "no suffix", rows)
        reading = read(tmp_path / "no suffix", spec, partial=False)
        assert contents(reading) == expected
        assert reading.table.row_numbers.tolist() == list(range(2, len(rows) + 1))
        assert not reading.findings
