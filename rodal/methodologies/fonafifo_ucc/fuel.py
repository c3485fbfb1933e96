"""Emissions from the fuel that monitoring and verification burn. FONAFIFO, eq. 15 to 18."""

from pathlib import Path

import numpy as np

from rodal.accounting.emissions.events import Events
from rodal.accounting.factor_tables import factor_table
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.days import years_of
from rodal.carbon.emissions import Gases
from rodal.core.arrays import Floats
from rodal.core.columns import NOT_NEGATIVE, POSITIVE, YEAR, Between, Column, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import DATE
from rodal.methodologies.fonafifo_ucc import equations
from rodal.methodologies.fonafifo_ucc.config import UccConfig

_FACTORS = {row["fuel"]: row for row in factor_table(Path(__file__).with_name("fuel_factors.csv"))}
_GASES = (equations.FUEL_CO2, equations.FUEL_CH4, equations.FUEL_N2O)
_TRIP = equations.FUEL.where(*_GASES)
_VOCABULARY = Path(__file__).with_name("vocabulary.yaml")
_FUEL = Column("fuel", "text", Text("Kind of fuel", "Tipo de combustible"), required=True, choices=tuple(_FACTORS))
_FACTOR_COLUMNS = (
    Column("co2_kg_l", "number", Text("CO2 from a litre", "CO2 por litro"), "kg/l", limits=Between(0, 10)),
    Column("ch4_g_l", "number", Text("Methane from a litre", "Metano por litro"), "g/l", limits=NOT_NEGATIVE),
    Column("n2o_g_l", "number", Text("N2O from a litre", "N2O por litro"), "g/l", limits=NOT_NEGATIVE),
    Column("gwp_ch4", "number", Text("Warming potential of methane", "PCG del metano"), limits=POSITIVE),
    Column("gwp_n2o", "number", Text("Warming potential of N2O", "PCG del N2O"), limits=POSITIVE),
)

FUEL = TableSpec(
    "fuel",
    Text("The fuel log: litres, or a distance and a consumption", "El combustible: litros, o distancia y consumo"),
    (
        DATE,
        _FUEL,
        Column(
            "litres", "number", Text("Burnt by all the vehicles", "De todos los vehículos"), "l", limits=NOT_NEGATIVE
        ),
        Column("distance_km", "number", Text("Driven by each", "Recorrida por cada uno"), "km", limits=NOT_NEGATIVE),
        Column("litres_per_km", "number", Text("Consumption", "Consumo"), "l/km", limits=POSITIVE),
        Column("km_per_litre", "number", Text("Or mileage", "O rendimiento"), "km/l", limits=POSITIVE),
        Column("vehicles", "integer", Text("How many; if blank, 1", "Cuántos; en blanco: 1"), limits=POSITIVE),
    ),
    keeps_further_columns=True,
    measured="fuel",
    vocabulary=_VOCABULARY,
)

EMISSION_FACTORS = TableSpec(
    "emission_factors",
    Text(
        "Factors that replace the defaults from their year on; a blank keeps the earlier value",
        "Factores que rigen desde su año; una celda en blanco mantiene el valor anterior",
    ),
    (Column("year", "integer", Text("First year", "Primer año"), required=True, limits=YEAR), _FUEL, *_FACTOR_COLUMNS),
    key=("year", "fuel"),
    measured="year",
    vocabulary=_VOCABULARY,
)

NO_LITRES = error(
    "fuel_without_litres",
    Filled(),
    "This trip has no litres. Give litres, or distance_km with litres_per_km or km_per_litre.",
    "Este viaje no tiene litros. Indique los litros, o la distancia con litros por km o km por litro.",
)
ZERO_LITRES = warning(
    "fuel_zero_litres",
    Holds(),
    "{column} is 0 for a trip of {distance_km} km, so it emits nothing. Give its litres, or leave them blank and "
    "give a consumption.",
    "{column} es 0 en un viaje de {distance_km} km, que así no emite nada. Indique los litros, o déjelos en blanco e "
    "indique un consumo.",
)
BEFORE_START = warning(
    "fuel_before_start",
    Holds(),
    "This trip is dated {date}, before the project's start. It is charged to the first period; check its date.",
    "Este viaje tiene fecha {date}, anterior al inicio del proyecto. Se carga al primer periodo; revise su fecha.",
)
NO_FUEL_LOG = warning(
    "no_fuel_log",
    Holds(),
    "The project was measured but has no fuel log, so its emissions count as zero. Add a fuel table.",
    "El proyecto se midió pero no tiene registro de combustible; sus emisiones cuentan como cero. Añada la tabla fuel.",
)


def fuel_emissions(project: Project[UccConfig], measured: bool) -> Events:
    """Work out each trip's gases and tCO2e. A project that was `measured` should have a fuel log."""
    table = project.tables["fuel"]
    unread = not table.origins and any(file.table == "fuel" for file in project.files)
    project.observe(NO_FUEL_LOG, len(table) > 0 or unread or not measured)
    litres_per_km = table.numbers("litres_per_km", 1 / table.numbers("km_per_litre"))
    trips = {"distance_km": table.numbers("distance_km"), "vehicles": table.numbers("vehicles", 1)}
    litres = table.numbers("litres", equations.LITRES(litres_per_km=litres_per_km, **trips))
    no_rate = table.left_empty("litres_per_km") & table.left_empty("km_per_litre")
    project.observe(
        NO_LITRES, table.left_empty("litres") & (table.left_empty("distance_km") | no_rate), table, "litres"
    )
    project.observe(
        ZERO_LITRES, ~((table.numbers("litres") == 0) & (table.numbers("distance_km") > 0)), table, "litres"
    )
    project.observe(BEFORE_START, ~(table.dates("date") < np.datetime64(project.config.start_date)), table, "date")
    inputs = {"litres": litres} | {column.name: _factor_of_trips(project, table, column) for column in _FACTOR_COLUMNS}
    gases = Gases(*(gas(**inputs) for gas in _GASES))
    return Events.worked(table, "emissions", "fuel", _TRIP, inputs, gases, fuel=table.labels("fuel"))


def _factor_of_trips(project: Project[UccConfig], trips: InputTable, column: Column) -> Floats:
    """Give each trip the published factor, or the latest in `emission_factors` for its fuel up to its year."""
    name, overrides = column.name, project.tables["emission_factors"]
    fuel, values = trips.labels("fuel"), np.full(len(trips), np.nan)
    for kind in (kind for kind in fuel.names if kind in _FACTORS):
        if name in _FACTORS[kind]:
            default = float(_FACTORS[kind][name])
            record(project, Used(f"fuel.{kind}.{name}", default, column.unit, _FACTORS[kind]["source"]))
        else:
            default = getattr(project.config.parameters, name)
        rows = fuel.is_in(kind)
        values[rows] = default
        if name in overrides:
            given = overrides.take(overrides.labels("fuel").is_in(kind) & ~overrides.blank(name))
            given = given.take(np.argsort(given.numbers("year")))
            years, factors = given.numbers("year"), given.numbers(name)
            in_force = np.searchsorted(years, years_of(trips.dates("date")[rows]), side="right")
            values[rows] = np.append(default, factors)[in_force]
            for year, factor, file in zip(years, factors.tolist(), given.files().strings(), strict=True):
                record(project, Used(f"fuel.{kind}.{year:.0f}.{name}", factor, column.unit, file, overridden=True))
    return values
