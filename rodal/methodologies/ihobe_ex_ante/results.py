"""The calculator's own warehouse tables."""

from rodal.core.columns import Field, Kind, ResultSpec
from rodal.core.language import Text


def _field(name: str, en: str, es: str, unit: str = "", kind: Kind = "number", meaning: str = "") -> Field:
    return Field(name, kind, meaning or en, unit, Text(en, es))


def _tco2e(name: str, en: str, es: str, meaning: str = "") -> Field:
    return _field(f"{name}_tco2e", en, es, "tCO2e", meaning=meaning)


def _text(name: str, en: str, es: str, meaning: str = "") -> Field:
    return _field(name, en, es, kind="text", meaning=meaning)


EX_ANTE_PROJECTS = ResultSpec(
    "ex_ante_projects",
    "One row for each project of the Basque calculator: who, where and of which type",
    (
        _text("promoter", "Promoter", "Promotor"),
        _text("promoter_tax_id", "Tax id", "CIF o NIF"),
        _text("municipality", "Municipality", "Municipio"),
        _text("province", "Province", "Provincia"),
        _text("climate_en", "Climate", "Clima"),
        _text("climate_es", "Climate", "Clima", "The same, in Spanish"),
        _text("change_en", "Change of use", "Cambio de uso"),
        _text("change_es", "Change of use", "Cambio de uso", "The same, in Spanish"),
        _field("permanence_years", "Permanence", "Permanencia", "years", "integer"),
        _text("project_type", "Project type", "Tipología", "The guide's type, A to G; null if none fits"),
        _text("type_meaning_en", "Meaning of the type", "Significado de la tipología"),
        _text("type_meaning_es", "Meaning of the type", "Significado de la tipología", "The same, in Spanish"),
        _text("option", "Forest option", "Opción forestal", "A, or B with clear felling; null with no forest"),
        _text("national_registry_type", "MITECO type", "Tipo del MITECO", "A or B; null if it takes nothing"),
    ),
    title=Text("The project in the calculator", "El proyecto en la calculadora"),
)

EX_ANTE_BALANCES = ResultSpec(
    "ex_ante_balances",
    "One row for each project of the Basque calculator: its carbon at the end of the permanence, less at the start",
    (
        _field("area_ha", "Area", "Superficie", "ha"),
        _field("soil_start_tc_ha", "Soil at the start", "Suelo al inicio", "tC/ha"),
        _field("soil_end_tc_ha", "Soil at the end", "Suelo al final", "tC/ha"),
        _tco2e("soil_loss", "Soil lost in felling", "Suelo perdido en la saca"),
        _tco2e("vegetation_start", "Vegetation at the start", "Vegetación al inicio"),
        _tco2e("vegetation_end", "Vegetation at the end", "Vegetación al final"),
        _tco2e("wood_products", "Long-lived wood products", "Productos de madera de vida larga"),
        _tco2e("stock_start", "Total stock before", "Reservas totales antes"),
        _tco2e("stock_end", "Total stock after", "Reservas totales después"),
        _tco2e("total", "Total removals", "Absorciones totales"),
        _tco2e("usable", "Usable ex ante", "Utilizables ex ante", "The share of a positive total that may be used"),
        _tco2e("guarantee_pool", "Guarantee pool", "Bolsa de garantía", "The pool's part of the usable tonnes"),
        _tco2e("standing_forest", "Standing forest, not counted", "Bosque en pie, no contabilizado"),
        _tco2e("total_with_standing", "Total if it were counted", "Total si se contabilizara"),
        _tco2e("national_registry", "Planted biomass that MITECO could take", "Biomasa inscribible en el MITECO"),
        _tco2e("national_registry_usable", "Of that, usable ex ante", "De ella, utilizable ex ante"),
    ),
    title=Text("Ex ante balance", "Balance ex ante"),
)

EX_ANTE_PLANTINGS = ResultSpec(
    "ex_ante_plantings",
    "One row for each entry of a future forest",
    (
        _field("entry", "Entry", "Entrada", kind="integer", meaning="Its place in future.planting, from 1"),
        _text("species", "Species", "Especie"),
        _field("trees", "Surviving trees", "Pies objetivo"),
        _field("rotation_years", "Rotation", "Turno", "years", "integer", "Null under option A"),
        _field("tco2_per_tree", "For each tree", "Por pie", "tCO2e"),
        _tco2e("biomass", "Biomass", "Biomasa"),
        _field("area_ha", "Area", "Superficie", "ha", meaning="The area planted with it; null if not stated"),
        _field("biomass_tco2e_ha", "On each hectare", "Por hectárea", "tCO2e/ha", meaning="Its biomass over that area"),
    ),
    title=Text("Future forest", "Bosque futuro"),
)
