"""Made-up FONAFIFO projects as plain rows, and working many of them out in one validation."""

import copy
import math
import random
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from rodal.intake.files import InputStore
from rodal.tasks.compute import evaluate
from rodal.tasks.pull import pull_project
from rodal.tasks.runners.process_setup import load_validator
from tests.support.projects import Evaluated, configure, write_rows

TEAK, MELINA = "Tectona grandis", "Gmelina arborea"
PLOT_KEY = ("campaign", "contract_id", "plot_id")


@dataclass
class MadeUp:
    settings: dict
    tables: dict = field(default_factory=dict)
    """Rows by table, or the text of a file. A name such as trees/a is one file of a folder."""
    as_of: date | None = None

    def __getitem__(self, table):
        return self.tables.setdefault(table, [])

    def __setitem__(self, table, rows):
        self.tables[table] = rows

    def copy(self):
        tables = {
            name: rows if isinstance(rows, str) else [dict(r) for r in rows] for name, rows in self.tables.items()
        }
        return MadeUp(copy.deepcopy(self.settings), tables, self.as_of)

    def write(self, folder):
        folder.mkdir(parents=True)
        configure(folder, **self.settings)
        for name, rows in self.tables.items():
            path = folder / f"{name}.csv"
            path.parent.mkdir(exist_ok=True)
            if isinstance(rows, str):
                path.write_text(rows, encoding="utf-8")
            elif rows:
                write_rows(path, rows)
        return folder

    def with_plots_in_trees(self):
        merged = self.copy()
        plots = {plot_key(plot): plot for plot in merged.tables.pop("plots")}
        merged["trees"] = [tree | plots[plot_key(tree)] for tree in merged["trees"]]
        return merged


def plot_key(row):
    return tuple(row[name] for name in PLOT_KEY)


class _Result(Evaluated):
    def __init__(self, outcome):
        self.outcome = outcome

    @property
    def rules(self):
        return {finding.rule for finding in self.outcome.findings}


def work_out(parent, *projects):
    """One result for each project."""
    load_validator()
    store, taken = InputStore(parent / ".inputs", keep_local=False), len(list(parent.glob("project-*")))
    folders = [project.write(parent / f"project-{taken + index}") for index, project in enumerate(projects)]
    snapshots = [replace(pull_project(f, store), as_of=p.as_of) for f, p in zip(folders, projects, strict=True)]
    return [_Result(outcome) for outcome in evaluate(snapshots)]


def height_m(dbh_cm):
    return 2.2 * dbh_cm**0.7


def clean_project(seed=0):
    """Two strata of one contract, with five permanent plots of ten stems in two campaigns. It gives no finding."""
    chance = random.Random(seed)
    project = MadeUp(
        {
            "id": "clean",
            "methodology": "fonafifo-ucc",
            "start_date": date(2015, 1, 1),
            "crediting_years": 12,
            "plots": "permanent",
            "species": {MELINA: {"wood_density": 0.38, "bef": 1.3, "increment_m3_ha_yr": 20}},
        }
    )
    first_dbh_cm = {}
    for contract, species in (("C1", TEAK), ("C2", MELINA)):
        project["contracts"].append({"contract_id": contract, "species": species, "planting_year": 2015, "area_ha": 20})
    for year, growth in ((2018, 1), (2021, 1.4)):
        for contract in ("C1", "C2"):
            for plot in "12345":
                key = dict(zip(PLOT_KEY, (str(year), contract, plot), strict=True))
                project["plots"].append(key | {"date": date(year, 6, 20), "plot_area_m2": 500})
                for tree in range(1, 11):
                    start = first_dbh_cm.setdefault((contract, plot, tree), 8 + tree * 0.6 + chance.random())
                    dbh_cm = round(start * growth, 1)
                    height = round(height_m(dbh_cm) * chance.uniform(0.95, 1.05), 1) if tree in (1, 10) else None
                    project["trees"].append(key | {"tree_id": str(tree), "dbh_cm": dbh_cm, "height_m": height})
    project["fuel"] = [
        {"date": date(2018, 6, 19), "fuel": "diesel", "litres": 120},
        {"date": date(2021, 6, 19), "fuel": "gasoline", "distance_km": 300, "litres_per_km": 0.12, "vehicles": 2},
    ]
    return project


_SPECIES = {
    MELINA: {"wood_density": 0.37, "bef": 1.25, "increment_m3_ha_yr": 22},
    "Cordia alliodora": {"equation": "alvarez2012_moist", "wood_density": 0.44, "carbon_fraction": 0.46},
    "Bactris gasipaes": {"equation": "hughes1999_palm", "root_ratio": 0.3},
    "Cedrela odorata": {"equation": {"volume_m3": "0.00004 * d^2 * h"}, "wood_density": 0.41, "root_ratio": 0.2},
    "default": {"equation": {"above_ground_kg": "0.11 * rho * d^2.62"}, "wood_density": 0.55},
}
_COMPANIONS = (TEAK, MELINA, "Cordia alliodora", "Bactris gasipaes", "Cedrela odorata", "Inga vera")


def random_project(seed):
    """It has no error, but any of the turns that a project can take."""
    chance = random.Random(seed)
    start = date(2008, 1, 1) + timedelta(chance.choice([0, chance.randrange(365)]))
    parameters = {
        "buffer_pct": chance.choice([5, 33.3]),
        "confidence_pct": 95,
        "min_dbh_cm": 6,
        "baseline_tco2e_ha_yr": chance.uniform(0, 3),
        "baseline_bef": 1.4,
        "gwp_n2o": 265,
    }
    project = MadeUp(
        {
            "id": f"random-{seed}",
            "methodology": "fonafifo-ucc",
            "start_date": start,
            "crediting_years": chance.randint(5, 15),
            "plots": chance.choice(["permanent", "permanent", "temporary"]),
            "parameters": {name: value for name, value in parameters.items() if chance.random() < 0.3},
            "species": copy.deepcopy(_SPECIES),
            "strata": {},
        }
    )
    _add_contracts(project, chance)
    day = date(2011, 1, 1)
    for name in chance.sample(["first", "2020", "9", "dry season"], chance.randint(2, 4)):
        day += timedelta(chance.randint(200, 1200))
        _add_campaign(project, chance, name, day)
    _add_events(project, chance, day)
    if chance.random() < 0.25:
        project.as_of = day - timedelta(chance.randint(1, 900))
    project.settings["parameters"] |= chance.choice([{}, {"plot_weights": "area"}])
    for contract in project["contracts"]:
        contract["initial_stock_tco2e_ha"] = chance.choice([None, None, round(chance.uniform(0, 12), 2)])
    return project


def _add_contracts(project, chance):
    for index, year in enumerate(chance.sample(range(2006, 2011), chance.randint(1, 4))):
        species, named = chance.choice([TEAK, MELINA]), chance.random() < 0.3
        name, ends = f"Block {index}" if named else f"{species} {year}", chance.random() < 0.3
        for number in range(chance.randint(1, 3)):
            contract = {"contract_id": f"C{index}{number}", "species": species, "planting_year": year}
            contract |= {"area_ha": round(chance.uniform(1, 30), 1), "stratum": name if named else None}
            if number and chance.random() < 0.5:
                contract["start_date"] = date(2011, 1, 1) + timedelta(chance.randrange(2500))
            if ends or (number and chance.random() < 0.3):
                first_day = contract.get("start_date", date(2012, 1, 1))
                contract["end_date"] = first_day + timedelta(chance.randrange(1500))
            if (
                named
                and not number
                and project["contracts"]
                and project["contracts"][-1]["contract_id"][1] != str(index)
            ):
                contract["contract_id"] = project["contracts"][-1]["contract_id"]
            project["contracts"].append(contract)
        if year < 2008 or chance.random() < 0.3:
            project.settings["strata"][name] = {"initial_stock_tco2e_ha": round(chance.uniform(0, 12), 2)}
        for thinned in chance.sample(range(2009, 2013), chance.randint(0, 2)):
            project["thinnings"].append({"stratum": name, "year": thinned, "removed_pct": chance.randint(5, 60)})


def stratum_of(contract):
    return contract.get("stratum") or f"{contract['species']} {contract['planting_year']}"


def _add_campaign(project, chance, name, day):
    skipped = {stratum_of(contract) for contract in project["contracts"] if chance.random() < 0.1}
    shaken = chance.choice([0.03, 0.03, 0.5])

    def sampled(stratum):
        return any((plot["campaign"], plot["stratum"]) == (name, stratum) for plot in project["plots"])

    for contract in project["contracts"]:
        stratum = stratum_of(contract)
        first, last = contract.get("start_date", date.min), contract.get("end_date", date.max)
        if stratum in skipped or not first <= day - timedelta(20) <= day <= last:
            continue
        ground = random.Random(f"{project.settings['id']} {contract['contract_id']} {stratum}")
        count = ground.randint(3, 5) + (chance.random() < 0.1)
        for number in range(
            1 if contract["contract_id"][2] != "0" and ground.random() < 0.3 and sampled(stratum) else count
        ):
            key = dict(zip(PLOT_KEY, (name, contract["contract_id"], f"{stratum[-1]}-{number}"), strict=True))
            plot = key | {"date": day - timedelta(chance.randrange(20)), "stratum": stratum}
            project["plots"].append(plot | {"plot_area_m2": ground.choice([500, 500, 400])})
            size_cm = (day.year - 2003) * math.exp(ground.gauss(0, 0.15) + chance.gauss(0, shaken))
            felled = number == 2 and chance.random() < 0.1
            for tree in range(8):
                project["trees"] += _stems(chance, key | {"tree_id": str(tree)}, size_cm, tree < 4, felled)
            if number == 3 and chance.random() < 0.15:
                project["exclusions"].append(key | {"tree_id": chance.choice([None, "7"]), "reason": "made up"})


def _stems(chance, key, size_cm, measured, felled):
    for stem_id in [None] if chance.random() < 0.9 else ["a", "b"]:
        dbh_cm = round(max(size_cm * chance.uniform(0.7, 1.3), 6.1 if measured else 3), 1)
        status = (
            "harvested" if felled else None if measured else chance.choice([None] * 6 + ["alive", "dead", "missing"])
        )
        yield key | {
            "stem_id": stem_id,
            "species": chance.choice(_COMPANIONS) if chance.random() < 0.2 else None,
            "dbh_cm": None if status == "missing" else dbh_cm,
            "height_m": round(height_m(dbh_cm) * chance.uniform(0.85, 1.15), 1) if measured else None,
            "status": status,
            "wood_density": round(chance.uniform(0.3, 0.7), 2) if chance.random() < 0.1 else None,
            "subplot_m2": 250 if chance.random() < 0.1 else None,
        }


def _add_events(project, chance, last_day):
    def some_day():
        closing_days = [plot["date"] for plot in project["plots"]]
        if closing_days and chance.random() < 0.3:
            return max(closing_days[: chance.randint(1, len(closing_days))])
        return last_day + timedelta(chance.randint(-1000, 300))

    fuels = ("diesel", "gasoline", "gasoline_no_catalyst")
    for _ in range(chance.randint(1, 8)):
        driven = {"distance_km": chance.randint(50, 900), "vehicles": chance.choice([None, 3])}
        amount = chance.choice(
            [{"litres": chance.randint(20, 900)}, driven | {"litres_per_km": 0.13}, driven | {"km_per_litre": 9.5}]
        )
        project["fuel"].append({"date": some_day(), "fuel": chance.choice(fuels), **amount})
    factors = {"co2_kg_l": 2.5, "ch4_g_l": 0.5, "n2o_g_l": 0.2, "gwp_ch4": 28, "gwp_n2o": 280}
    for year in chance.sample(range(last_day.year - 4, last_day.year + 2), chance.randint(0, 4)):
        drawn = {name: round(value * chance.uniform(0.9, 1.1), 2) for name, value in factors.items()}
        project["emission_factors"].append({"year": year, "fuel": chance.choice(fuels), **drawn})
    for _ in range(chance.randint(0, 3)):
        excuse = chance.choice(
            [
                {},
                {"exemption": "zero_grazing"},
                {"exemption": "existing_grazing_land", "animals": chance.choice([30, 31]), "carrying_capacity": 30},
                {"exemption": "abandoned_cropland", "abandoned_years": chance.choice([5, 6])},
            ]
        )
        losses = {"tree_biomass_t_ha": 12, "shrub_biomass_t_ha": chance.choice([None, 4]), "soil_loss_tc_ha": 1.5}
        project["displacements"].append({"date": some_day(), "area_ha": chance.randint(1, 4), **losses, **excuse})
