"""Each rule fires on its own fault, at the user's row, in both languages, and sets off nothing misleading.

All the faulty projects are validated together, so any finding that strayed to a neighbour would fail here too.
In the clean project, trees has ten rows a plot: 0–49 are C1 and 50–99 C2 in 2018, and 100–199 the same in 2021.
"""

from dataclasses import dataclass
from datetime import date

import pytest

from tests.accounting.made_up import MELINA, TEAK, clean_project, work_out

TEAK_2015 = f"{TEAK} 2015"
ALL = slice(None)


def cell(table, rows, **values):
    """A value may be a function of the old one."""

    def change(project):
        for row in project[table][rows] if isinstance(rows, slice) else [project[table][rows]]:
            row.update({name: value(row[name]) if callable(value) else value for name, value in values.items()})

    return change


def times(factor):
    return lambda value: value and round(value * factor, 1)


def add(table, **row):
    return lambda project: project[table].append(row)


def repeat(table, index, into=None, **values):
    return lambda project: project[into or table].append(project[table][index] | values)


def setting(**keys):
    return lambda project: project.settings.update(keys)


def melina(**entry):
    return lambda project: project.settings["species"][MELINA].update(entry)


def drop(tables, **match):
    def change(project):
        for table in tables.split():
            project[table] = [
                row for row in project[table] if any(row[name] not in among for name, among in match.items())
            ]

    return change


def copy_stems(source, target, count):
    def change(project):
        for offset in range(count):
            stem = project["trees"][source + offset]
            project["trees"][target + offset].update(dbh_cm=stem["dbh_cm"], height_m=stem["height_m"])

    return change


def plots_in_trees(project):
    project.tables = project.with_plots_in_trees().tables


def in_a_folder(project):
    project["trees/2018"], project["trees/2021"] = project["trees"][:100], project.tables.pop("trees")[100:]


TEMPORARY = setting(plots="temporary")
PLOT_1 = {"campaign": "2018", "contract_id": "C1", "plot_id": "1"}
DISPLACED = {"date": date(2016, 1, 1), "area_ha": 2}
REMOTE = {"campaign": "2021", "stratum": TEAK_2015, "uncertainty_pct": 10, "source": "made up"}


@dataclass
class Case:
    rule: str
    place: str
    en: str
    es: str
    changes: tuple
    also: set
    """The other rules that this input truly breaks."""


def case(rule, place, en, es, *changes, also=""):
    return Case(rule, place, en, es, changes, set(also.split()))


# fmt: off
ERRORS = [
    case("missing_value", "contracts.csv:3", "area_ha is empty", "area_ha está vacío",
         cell("contracts", 1, area_ha="")),
    case("missing_value", "plots.csv:5", "date is empty", "date está vacío", cell("plots", 3, date="")),
    case("missing_value", "trees.csv:2", "plot_area_m2 is empty", "plot_area_m2 está vacío",
         plots_in_trees, cell("trees", 0, plot_area_m2="")),
    case("unreadable_value", "trees.csv:2", "«12,3,4», which is not a number", "que no es un número",
         cell("trees", 0, dbh_cm="12,3,4")),
    case("unreadable_value", "trees.csv:2", "«#VALUE!»", "«#VALUE!»", cell("trees", 0, height_m="#VALUE!")),
    case("unreadable_value", "fuel.csv:2", "not a date", "no es una fecha", cell("fuel", 0, date="2018-02-30")),
    case("unreadable_value", "contracts.csv:2", "not a whole number", "no es un número entero",
         cell("contracts", 0, planting_year=2015.5)),
    case("unreadable_value", "displacements.csv:2", "«much»", "«much»",
         add("displacements", **DISPLACED, soil_loss_tc_ha="much")),
    case("unreadable_value", "contracts.csv:2", "«soon»", "«soon»",
         setting(start_date=date(2014, 1, 1)), cell("contracts", 0, planting_year=2019, start_date="soon")),
    case("missing_value", "contracts.csv:2", "species is empty", "species está vacío",
         cell("contracts", 0, species="")),
    case("living_stem_without_diameter", "trees.csv:11", "dbh_cm is empty for a living stem", "en un fuste vivo",
         cell("trees", 9, dbh_cm="")),
    case("out_of_range", "trees.csv:6", "1840 cm; it must be over 0 and at most 400", "mayor que 0 y como mucho 400",
         cell("trees", 4, dbh_cm=1840)),
    case("out_of_range", "trees.csv:2", "dbh_cm is 0 cm", "dbh_cm es 0 cm", cell("trees", 0, dbh_cm=0)),
    case("out_of_range", "trees.csv:2", "1.29 m; it must be at least 1.3", "al menos 1.3",
         cell("trees", 0, height_m=1.29)),
    case("out_of_range", "trees.csv:2", "120.1 m", "120.1 m", cell("trees", 0, height_m=120.1)),
    case("out_of_range", "trees.csv:3", "at least 0.08", "al menos 0.08", cell("trees", 1, wood_density=0.079)),
    case("out_of_range", "trees.csv:3", "at most 1.4", "como mucho 1.4", cell("trees", 1, wood_density=550)),
    case("out_of_range", "trees.csv:3", "subplot_m2 is 0", "subplot_m2 es 0", cell("trees", 1, subplot_m2=0)),
    case("out_of_range", "contracts.csv:2", "0 ha; it must be over 0.", "mayor que 0.",
         cell("contracts", 0, area_ha=0)),
    case("out_of_range", "contracts.csv:2", "at most 1e+12", "como mucho 1e+12", cell("contracts", 0, area_ha="1e300")),
    case("out_of_range", "contracts.csv:2", "at least 1900", "al menos 1900", cell("contracts", 0, planting_year=15)),
    case("out_of_range", "plots.csv:4", "-500 m2", "-500 m2", cell("plots", 2, plot_area_m2=-500)),
    case("out_of_range", "fuel.csv:2", "-1 l; it must be at least 0", "al menos 0", cell("fuel", 0, litres=-1)),
    case("biomass_not_positive", "trees.csv:52", f"{MELINA} gives no positive mass", "no da una masa positiva",
         melina(equation={"above_ground_kg": "d - 6"}), TEMPORARY, cell("trees", 50, dbh_cm=6)),
    case("biomass_not_positive", "trees.csv:52", "stem of 6 cm", "fuste de 6 cm",
         melina(equation={"volume_m3": "ln(d - 7) + 1"}), TEMPORARY, cell("trees", 50, dbh_cm=6)),
    case("absurd_biomass", "trees.csv:2", "impossible mass", "masa imposible",
         melina(equation={"above_ground_kg": "1e300 * d"})),
    case("repeated_key", "trees.csv:202", "tree_id 4 is already in trees.csv, row 5", "ya está en trees.csv, fila 5",
         repeat("trees", 3)),
    case("repeated_key", "trees/2021.csv:102", "already in trees/2018.csv, row 5", "trees/2018.csv, fila 5",
         in_a_folder, repeat("trees/2018", 3, into="trees/2021")),
    case("repeated_key", "plots.csv:22", "already in plots.csv, row 2", "plots.csv, fila 2", repeat("plots", 0)),
    case("repeated_key", "contracts.csv:4", "C1 is listed again", "C1 se repite",
         repeat("contracts", 0, species="teca"), also="contract_without_plots protocol_sampled_area"),
    case("unknown_plot", "trees.csv:4", "Plot 9 of contract C1", "La parcela 9 del contrato C1",
         cell("trees", 2, plot_id="9")),
    case("unknown_contract", "plots.csv:22", "C11 is not in the registry. Did you mean C1?", "¿Quiso decir C1?",
         repeat("plots", 0, contract_id="C11")),
    case("species_without_equation", "trees.csv:4", f"Did you mean {TEAK}?", "Tectona grande no tiene ecuación",
         TEMPORARY, cell("trees", 2, species="Tectona grande")),
    case("species_without_density", "trees.csv:4", "needs a wood density", "necesita la densidad",
         TEMPORARY, cell("trees", 2, species="Inga vera"),
         lambda project: project.settings["species"].update(default={"equation": "chave2014"})),
    case("species_given_twice", "project.yaml", f"two entries for {MELINA}", f"dos entradas para {MELINA}",
         lambda project: project.settings["species"].update(melina=dict(project.settings["species"][MELINA]))),
    case("unknown_value", "trees.csv:2", "«deadd», which is none of alive", "¿Quiso decir dead?",
         cell("trees", 0, status="deadd")),
    case("unknown_value", "fuel.csv:2", "«coal»", "«coal»", cell("fuel", 0, fuel="coal")),
    case("plot_outside_contract_life", "plots.csv:2", "dated 2018-06-01, outside the life", "fuera de la vigencia",
         cell("contracts", 0, start_date=date(2018, 6, 2)), cell("plots", 0, date=date(2018, 6, 1)),
         also="opening_stock_advised"),
    case("plot_outside_contract_life", "plots.csv:12", "(2015-01-01 – 2021-06-19)", "(2015-01-01 – 2021-06-19)",
         cell("contracts", 0, end_date=date(2021, 6, 19)), also="sampled_area_over_stratum stratum_ended"),
    case("sampled_area_over_stratum", "plots.csv:2", "cover 0.25 ha in campaign 2018, but it has 0.24",
         "suman 0.25 ha", cell("contracts", 0, area_ha=0.24)),
    case("stratum_with_one_plot", "plots.csv:2", f"{TEAK_2015} has one plot", "una sola parcela",
         drop("plots trees", contract_id=["C1"], plot_id="2345"), cell("trees", slice(10), height_m=11),
         cell("trees", slice(60, 70), height_m=14), also="protocol_plots_per_contract protocol_sampled_area"),
    case("too_few_heights", "trees.csv:2", f"those of {TEAK} in stratum", "Mida al menos 8 fustes",
         drop("plots trees", contract_id=["C1"], plot_id="5"), cell("trees", 0, height_m=""),
         also="protocol_heights_per_plot"),
    case("estimated_height", "trees.csv:103", "stem of 399 cm", "fuste de 399 cm",
         TEMPORARY, cell("trees", 101, dbh_cm=399),
         also="outside_equation_range outlying_plot protocol_tall_and_short height_extrapolated"),
    case("opening_stock_needed", "contracts.csv:2", "planted in 2014, before the project's start", "se plantó en 2014",
         cell("contracts", 0, planting_year=2014)),
    case("unknown_stratum", "project.yaml", f"Did you mean {TEAK_2015}", "Ningún contrato",
         setting(strata={f"{TEAK} 2016": {"initial_stock_tco2e_ha": 3}})),
    case("unknown_stratum", "thinnings.csv:2", "stratum North", "estrato North",
         add("thinnings", stratum="North", year=2020, removed_pct=30)),
    case("contract_dates", "contracts.csv:4", "ends on 2014-01-01", "termina el 2014-01-01",
         repeat("contracts", 0, contract_id="C3", end_date=date(2014, 1, 1))),
    case("plot_stratum", "plots.csv:2", "one of the strata of contract C1", "uno de los estratos",
         cell("plots", 0, stratum="North")),
    case("plot_rows_disagree", "trees.csv:5", "plot_area_m2 differs", "plot_area_m2 difiere",
         plots_in_trees, cell("trees", 3, plot_area_m2=50)),
    case("subplot_larger_than_plot", "trees.csv:3", "501 m2, more than", "501 m2, más que",
         cell("trees", 1, subplot_m2=501)),
    case("campaigns_on_one_day", "plots.csv:12", "Campaign 2021 closes on the same day", "cierra el mismo día",
         TEMPORARY, cell("plots", ALL, date=date(2018, 6, 20)), also="campaigns_interleave"),
    case("fuel_without_litres", "fuel.csv:3", "no litres", "no tiene litros", cell("fuel", 1, litres_per_km="")),
    case("displacement_drains_wetland", "displacements.csv:2", "drains a wetland", "drena un humedal",
         add("displacements", **DISPLACED, soil_loss_tc_ha=1, drains_wetland="yes")),
    case("missing_table", "plots.csv", "no trees table", "no tabla de árboles", drop("trees")),
    case("missing_table", "project.yaml", "contracts is missing", "Falta la tabla contracts", drop("contracts")),
]
WARNINGS = [
    case("protocol_plot_size", "plots.csv:3", "plots of 520 m2", "parcelas de 520 m2",
         TEMPORARY, cell("plots", 1, plot_area_m2=520)),
    case("protocol_plots_per_contract", "contracts.csv:4", "C3 has 0 plot(s) in campaign 2018", "el protocolo pide 4",
         repeat("contracts", 0, contract_id="C3"), also="protocol_sampled_area contract_without_plots"),
    case("protocol_sampled_area", "contracts.csv:2", "cover 0.96 % of contract C1", "cubren el 0.96 %",
         cell("contracts", 0, area_ha=26)),
    case("protocol_heights_per_plot", "plots.csv:3", "Plot 2 of contract C1 has 1 height", "tiene 1 altura",
         cell("trees", 10, height_m=0)),
    case("protocol_tall_and_short", "plots.csv:2", "a tall stem and a short one", "un árbol alto y uno bajo",
         cell("trees", 0, height_m=""), cell("trees", 8, height_m=14)),
    case("years_between_campaigns", "contracts.csv:2", "from 2018-06-20 to 2022-06-21", "permite 4 años",
         cell("plots", slice(10, 20), date=date(2022, 6, 21))),
    case("stratum_without_plots", "contracts.csv:3", "no plots in campaign 2021", "en la campaña 2021",
         drop("plots trees", campaign=["2021"], contract_id=["C2"])),
    case("stratum_without_plots", "contracts.csv:2", "earns nothing", "No acredita nada", drop("plots trees")),
    case("stratum_ended", "contracts.csv:2", "has ended", "Terminaron todos",
         cell("contracts", 0, end_date=date(2021, 6, 20))),
    case("outside_equation_range", "trees.csv:3", "4.9 cm, outside the 5–212 cm", "fuera de los 5–212 cm",
         cell("trees", 1, dbh_cm=4.9)),
    case("outside_equation_range", "trees.csv:53", "outside the 6–30 cm", "fuera de los 6–30 cm",
         melina(dbh_range_cm=[6, 30]), cell("trees", 51, dbh_cm=5)),
    case("odd_height", "trees.csv:2", "A height of 41 m is odd", "41 m es rara", cell("trees", 0, height_m=41)),
    case("odd_height", "trees.csv:11", "A height of 1.4 m is odd", "1.4 m es rara", cell("trees", 9, height_m=1.4),
         also="height_curve_not_rising"),
    case("outlying_plot", "plots.csv:13", "Plot 2 of contract C1", "lejos del resto",
         cell("trees", slice(110, 120), dbh_cm=times(1.5))),
    case("looks_like_mm", "trees.csv:102", "looks like mm in campaign 2021", "parece estar en mm",
         TEMPORARY, cell("trees", slice(100, 200), dbh_cm=times(10)), also="growth_too_fast"),
    case("looks_like_girth", "trees.csv:102", "looks like girth in campaign 2021", "parece circunferencia",
         TEMPORARY, cell("trees", slice(100, 200), dbh_cm=times(3.1416)), also="growth_too_fast"),
    case("heights_look_too_tall", "trees.csv:102", "too tall for their diameters", "demasiado altos",
         cell("trees", slice(100, 200), height_m=times(3.28))),
    case("height_extrapolated", "trees.csv:103", "stem of 41 cm 1.6 times as tall", "1.6 veces más alto",
         TEMPORARY, cell("trees", 101, dbh_cm=41), also="outlying_plot"),
    case("implausible_basal_area", "trees.csv:2", "subplots are in m2", "estén en m2",
         cell("trees", ALL, subplot_m2=0.05), also="growth_too_fast"),
    case("implausible_biomass", "trees.csv:2", "above_ground_kg must give kg", "debe dar kg",
         melina(equation={"volume_m3": "0.04 * d^2 * h"}), also="growth_too_fast"),
    case("stem_shrank", "trees.csv:103", "shrank by 5.5 %, from 20 to 18.9 cm", "menguó un 5.5 %",
         cell("trees", 1, dbh_cm=20), cell("trees", 101, dbh_cm=18.9)),
    case("stem_grew_too_fast", "trees.csv:103", "grew 7.6 cm a year", "creció 7.6 cm al año",
         cell("trees", 1, dbh_cm=5), cell("trees", 101, dbh_cm=27.8)),
    case("stem_changed_species", "trees.csv:103", f"was {TEAK} and is now {MELINA}", f"ahora es {MELINA}",
         cell("trees", 101, species="melina")),
    case("stem_came_back_to_life", "trees.csv:103", "was dead", "figuraba como", cell("trees", 1, status="muerto")),
    case("permanent_plot_not_remeasured", "plots.csv:4", "plot 3 of contract C1 is not in campaign 2021", "no está en",
         drop("plots trees", campaign=["2021"], contract_id=["C1"], plot_id="3")),
    case("repeated_campaign", "plots.csv:12", "100 % of the plots of campaign 2021", "repite los diámetros",
         copy_stems(0, 100, 100)),
    case("repeated_plot", "plots.csv:4", "same diameters as plot 1 (C1, 2018)", "los mismos diámetros",
         copy_stems(0, 20, 10)),
    case("future_date", "fuel.csv:2", "2200-01-01 is in the future", "está en el futuro",
         cell("fuel", 0, date=date(2200, 1, 1))),
    case("long_campaign", "plots.csv:2", "730 days before", "730 días anterior",
         cell("plots", 0, date=date(2016, 6, 20))),
    case("plot_without_trees", "plots.csv:2", "counts as zero", "cuenta como cero",
         drop("trees", campaign=["2018"], contract_id=["C1"], plot_id="1"), also="outlying_plot"),
    case("opening_stock_advised", "contracts.csv:2", "joins on 2016-12-31", "entra el 2016-12-31",
         cell("contracts", 0, start_date=date(2016, 12, 31))),
    case("stand_in_value", "project.yaml", "no bef in the methodology, so 1.15 stands in", "se usa 1.15",
         melina(bef=None)),
    case("species_entry_misspelt", "project.yaml", f"changes nothing for {TEAK}", "no cambia nada",
         lambda project: project.settings["species"].update({"Tectona grandi": {"wood_density": 0.4}})),
    case("no_projection", "contracts.csv:3", f"{MELINA} lacks increment", "fuera de la proyección",
         melina(increment_m3_ha_yr=None)),
    case("thinning_outside_projection", "thinnings.csv:2", "2015 to 2026", "de 2015 a 2026",
         add("thinnings", stratum=TEAK_2015, year=2027, removed_pct=30)),
    case("no_fuel_log", "project.yaml", "no fuel log", "registro de combustible", drop("fuel")),
    case("fuel_zero_litres", "fuel.csv:3", "0 for a trip of 300 km", "viaje de 300 km", cell("fuel", 1, litres=0)),
    case("fuel_before_start", "fuel.csv:2", "dated 2008-06-19", "anterior al inicio",
         cell("fuel", 0, date=date(2008, 6, 19))),
    case("exemption_void", "displacements.csv:2", "does not hold", "no vale",
         add("displacements", **DISPLACED, soil_loss_tc_ha=1, exemption="abandoned_cropland", abandoned_years=6)),
    case("displacement_without_losses", "displacements.csv:2", "counts as zero", "cuenta como cero",
         add("displacements", **DISPLACED)),
    case("remote_stock_disagrees", "remote_stocks.csv:2", "do not overlap", "no se solapan",
         add("remote_stocks", **REMOTE, above_ground_t_ha=60)),
    case("excluded", "exclusions.csv:2", "Set aside 11 row(s) of plot 1", "Se apartan 11 fila(s)",
         add("exclusions", **PLOT_1, reason="flooded")),
    case("exclusion_unmatched", "exclusions.csv:2", "matches no row", "ninguna fila",
         add("exclusions", **PLOT_1, tree_id="77", reason="tag lost")),
]
# fmt: on
SILENT = {
    "clean": (),
    "trees carry their plots": (plots_in_trees,),
    "a file for each campaign": (in_a_folder,),
    "a dead stem with no diameter": (cell("trees", 101, dbh_cm="", status="dead"),),
    "densities at their bounds": (cell("trees", 1, wood_density=0.08), cell("trees", 2, wood_density=1.4)),
    "exactly 1 % sampled": (cell("contracts", 0, area_ha=25),),
    "all of it sampled": (cell("contracts", 0, area_ha=0.25),),
    "exactly four plots": (drop("plots trees", plot_id="5"),),
    "exactly four years": (cell("plots", slice(10, 20), date=date(2022, 6, 20)),),
    "shrank by exactly 5 %": (cell("trees", 1, dbh_cm=20), cell("trees", 101, dbh_cm=19)),
    "temporary plots are other trees": (TEMPORARY, cell("trees", 1, status="dead"), cell("trees", 102, dbh_cm=6)),
    "a young stratum waits": (
        repeat("contracts", 0, contract_id="C3", planting_year=2020),
        lambda project: setattr(project, "as_of", date(2021, 12, 31)),
    ),
    "a stated opening stock of zero": (
        cell("contracts", 0, planting_year=2014),
        setting(strata={"teca 2014": {"initial_stock_tco2e_ha": 0}}),
    ),
    "remote sensing agrees": (add("remote_stocks", **REMOTE, above_ground_t_ha=28.5),),
}
CASES = [*ERRORS, *WARNINGS]


def changed(changes):
    project = clean_project()
    for change in changes:
        change(project)
    return project


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    every = [*(one.changes for one in CASES), *SILENT.values()]
    return work_out(tmp_path_factory.mktemp("rules"), *map(changed, every))


@pytest.mark.parametrize("index", range(len(CASES)), ids=[one.rule for one in CASES])
def test_a_fault_is_named_where_it_is(results, index):
    expected, result = CASES[index], results[index]
    file, _, row = expected.place.partition(":")
    messages = [finding.message.en for finding in result.findings()]
    there = [f for f in result.findings(expected.rule) if (f.file, f.row) == (file, int(row) if row else None)]
    assert there, messages
    english, spanish = there[0].message.en, there[0].message.es
    assert english.startswith(f"{file}, row {row}: " if row else f"{file}: ")
    assert spanish.startswith(f"{file}, fila {row}: " if row else f"{file}: ")
    assert expected.en in english
    assert expected.es in spanish
    assert result.rules == {expected.rule, *expected.also}, messages
    blocks = index < len(ERRORS)
    assert there[0].severity == ("error" if blocks else "warning")
    assert bool(result.outcome.results) != blocks


@pytest.mark.parametrize("name", SILENT)
def test_sound_input_gives_no_finding(results, name):
    result = results[len(CASES) + list(SILENT).index(name)]
    assert [finding.message.en for finding in result.findings()] == []
    assert result.total("tradable_tco2e") > 0


def test_one_pass_reports_every_problem(tmp_path):
    faults = (
        cell("contracts", 1, area_ha="many"),
        cell("plots", 7, plot_area_m2=0),
        cell("trees", 1, dbh_cm=""),
        cell("trees", 12, dbh_cm=900),
        cell("trees", 23, status="asleep"),
        cell("trees", 34, plot_id="9"),
        cell("trees", 45, species="Inga vera"),
        cell("trees", 150, height_m=60),
        repeat("trees", 66),
        cell("fuel", 0, litres=-3),
    )
    (result,) = work_out(tmp_path, changed((TEMPORARY, *faults)))
    assert {(finding.rule, finding.file, finding.row) for finding in result.findings()} == {
        ("unreadable_value", "contracts.csv", 3),
        ("out_of_range", "plots.csv", 9),
        ("living_stem_without_diameter", "trees.csv", 3),
        ("out_of_range", "trees.csv", 14),
        ("unknown_value", "trees.csv", 25),
        ("unknown_plot", "trees.csv", 36),
        ("species_without_equation", "trees.csv", 47),
        ("odd_height", "trees.csv", 152),
        ("repeated_key", "trees.csv", 202),
        ("out_of_range", "fuel.csv", 2),
    }
