"""Made-up forests whose carbon is known, what can happen to them, and the files that a crew would hand in."""

import math
import random
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from tests.accounting.made_up import MadeUp

START, DAY = date(2012, 1, 1), timedelta(1)
CAMPAIGNS = {"2015": date(2015, 10, 1), "2018": date(2018, 10, 1), "2021": date(2021, 10, 1)}
TCO2E_PER_T = 1.2 * 0.47 * 44 / 12
PINE = {"equation": {"above_ground_kg": "0.25 * d^2"}, "wood_density": 0.5, "root_ratio": 0.2, "carbon_fraction": 0.47}
STAND_T_HA, BASELINE_T_HA_YR = 40, 2
"""Under eco2for's option B: what stood at the start, and what it would have gained anyway."""
KINDS = {
    "fonafifo-ucc": {"methodology": "fonafifo-ucc", "parameters": {"baseline_tco2e_ha_yr": 0}},
    "bcr-arr": {"methodology": "bcr-arr", "parameters": {}},
    "bcr-wetlands": {"methodology": "bcr-wetlands", "parameters": {}},
    "eco2for-a": {"methodology": "eco2for-ifm", "parameters": {"inventory_option": "A"}, "permanence_years": 30},
    "eco2for-b": {"methodology": "eco2for-ifm", "parameters": {"inventory_option": "B"}, "permanence_years": 30},
}


def years(first, last):
    return max((last - first).days + 1, 0) / 365.25


@dataclass
class Farm:
    name: str
    area_ha: float
    t_ha_yr: float
    plots: int
    stratum: str = "S"
    planted: date = START
    starts: date = START
    ends: date = date.max
    dies: date = date.max
    columns: dict = field(default_factory=dict)
    renewed: tuple | None = None
    """The last day of its first contract, and the area that it had until then."""
    counts: bool = True


@dataclass
class Forest:
    kind: str
    chance: random.Random
    farms: list
    permanent: bool
    parameters: dict = field(default_factory=dict)
    disturbances: list = field(default_factory=list)
    slips: list = field(default_factory=list)
    """What goes wrong in the files: functions that edit the project."""

    @property
    def campaigns(self):
        return ({"opening": START} if self.kind == "bcr-wetlands" else {}) | CAMPAIGNS

    def baseline_t_ha(self, day):
        return STAND_T_HA + BASELINE_T_HA_YR * years(START, day) if self.kind == "eco2for-b" else 0

    def t_ha(self, farm, day):
        # Under option B the baseline is the land unmanaged, so a farm gains on it only once it has joined.
        since = max(farm.starts, farm.planted) if self.kind == "eco2for-b" else farm.planted
        return 0 if day >= farm.dies else self.baseline_t_ha(day) + farm.t_ha_yr * years(since, day)

    def truth_tco2e(self, day):
        """What the land that is in the project has gained in it, over the baseline."""
        total = 0
        for farm in (farm for farm in self.farms if farm.counts and farm.starts <= day <= farm.ends):
            tracts = [(farm.area_ha, farm.starts)]
            if farm.renewed:
                last, old_ha = farm.renewed
                kept_ha = old_ha if day <= last else min(old_ha, farm.area_ha)
                tracts = [(kept_ha, farm.starts), (0 if day <= last else farm.area_ha - kept_ha, last + DAY)]
            for area_ha, joined in tracts:
                gain = self.t_ha(farm, day) - self.t_ha(farm, joined - DAY)
                total += area_ha * (gain - self.baseline_t_ha(day) + self.baseline_t_ha(joined - DAY))
        return total * TCO2E_PER_T

    def files(self, name):
        settings = KINDS[self.kind] | {"id": name, "start_date": START, "species": {"Pinus caribaea": PINE}}
        settings |= {"plots": "permanent" if self.permanent else "temporary"}
        project = MadeUp(settings | {"parameters": settings["parameters"] | self.parameters})
        for farm in self.farms:
            project["contracts"] += self._contracts(farm)
            for campaign, day in self.campaigns.items():
                # The second stratum is measured two months after the first.
                day += timedelta(60 * (farm.stratum != "S"))
                if farm.starts <= day <= farm.ends:
                    self._measure(project, farm, campaign, day)
        if self.kind.startswith("eco2for"):
            end = date(START.year + 29, 12, 31)
            project["growth"] = [
                {"scenario": scenario, "stratum": stratum, "species": "Pinus caribaea", "year": year}
                | {"above_ground_t_ha": self.baseline_t_ha(day) + (scenario == "project") * 10 * year}
                for stratum in sorted({farm.stratum for farm in self.farms})
                for scenario in ("project", "baseline")
                for year, day in ((0, START - DAY), (30, end))
            ]
        project["disturbances"] = self.disturbances
        for slip in self.slips:
            slip(project)
        return project

    def _contracts(self, farm):
        row = {"contract_id": farm.name, "species": "Pinus caribaea", "planting_year": farm.planted.year}
        row |= {"area_ha": farm.area_ha, "stratum": farm.stratum, "registry_id": f"R-{farm.name}"}
        row |= {"start_date": farm.starts, "end_date": None if farm.ends == date.max else farm.ends}
        row |= ({"activity": "restoration"} if self.kind == "bcr-wetlands" else {}) | farm.columns
        if not farm.renewed:
            return [row]
        last, old_ha = farm.renewed
        return [
            row | {"area_ha": old_ha, "end_date": last},
            row | {"contract_id": f"{farm.name}+", "start_date": last + DAY},
        ]

    def _measure(self, project, farm, campaign, day):
        contract = farm.name + "+" * bool(farm.renewed and day > farm.renewed[0])
        ground = random.Random(f"{project.settings['id']} {farm.name} {'' if self.permanent else campaign}")
        # Plots that sample well: they differ by up to a fifth, and each poor one has a rich one to match.
        spreads = [ground.uniform(0, 0.2) for _ in range(farm.plots // 2)]
        for plot, spread in enumerate(sorted([*spreads, *(-s for s in spreads), *[0] * (farm.plots % 2)])):
            key = {"campaign": campaign, "contract_id": contract, "plot_id": plot}
            project["plots"].append(key | {"date": day, "plot_area_m2": 100})
            kg = self.t_ha(farm, day) * (1 + spread) * self.chance.gauss(1, 0.02) * 10
            for tree, share in enumerate((0.2, 0.3, 0.5)):
                dbh_cm = round(math.sqrt(kg * share / 0.25), 2)
                status = "dead" if day >= farm.dies else None
                project["trees"].append(
                    key | {"tree_id": tree, "dbh_cm": None if status else max(dbh_cm, 0.1), "status": status}
                )
            if self.kind == "bcr-wetlands":
                layer = {"core_id": 1, "top_cm": 0, "bottom_cm": 30, "carbon_pct": 1, "bulk_density_g_cm3": 1}
                project["soils"].append(key | layer)


def calm(kind, seed):
    """Two strata. FONAFIFO lays four plots on each farm and weighs them by area; elsewhere plots follow the area."""
    chance, farms = random.Random(f"{kind} {seed}"), []
    for stratum, count in (("S", chance.randint(3, 5)), ("T", chance.randint(1, 2))):
        for number in range(count):
            size = 5 if number == 0 else chance.randint(1, 2)
            plots = 4 if kind == "fonafifo-ucc" else 2 * size
            farms.append(
                Farm(f"{stratum}{number}", 6 * size * chance.uniform(0.95, 1.05), chance.uniform(7, 13), plots, stratum)
            )
    return Forest(
        kind, chance, farms, chance.random() < 0.5, {"plot_weights": "area"} if kind == "fonafifo-ucc" else {}
    )


def some_day(forest, first=date(2016, 1, 1), last=date(2021, 6, 1)):
    """Not during a campaign: what befalls a stratum after its plots, with no record, shows in no file."""
    day = first + timedelta(forest.chance.randrange((last - first).days))
    return day + timedelta(61 * any(0 <= (day - opens).days <= 60 for opens in CAMPAIGNS.values()))


def four_plots_on_every_farm(forest):
    forest.parameters = forest.chance.choice([{}, {"plot_weights": "area"}])
    for farm in forest.farms:
        farm.plots = min(farm.plots, 1) * 4


def big_farm_dies_among_small_ones(forest):
    four_plots_on_every_farm(forest)
    forest.farms[0].dies = some_day(forest)


def big_farm_dies_and_is_not_visited(forest):
    forest.farms[0].dies, forest.farms[0].area_ha = some_day(forest), 60
    forest.slips.append(
        lambda project: drop(project, lambda row: row["campaign"] == "2021" and row["contract_id"][:2] == "S0")
    )


def seedlings_join(forest):
    day = some_day(forest, date(2020, 1, 1))
    forest.farms.append(Farm("N", 40, 10, forest.chance.choice([0, 2, 4]), planted=day, starts=day))


def old_stand_joins(forest):
    farm = Farm("O", 40, 12, 8, forest.chance.choice(["S", "U"]), starts=some_day(forest))
    if forest.chance.random() < 0.5:
        farm.columns["initial_stock_tco2e_ha"] = forest.t_ha(farm, farm.starts - DAY) * TCO2E_PER_T
    forest.farms.append(farm)


def best_farm_leaves(forest):
    best = forest.farms[1]
    best.t_ha_yr, best.ends = 20, some_day(forest)


def farm_is_renewed(forest):
    farm = forest.farms[2]
    farm.renewed = some_day(forest), farm.area_ha * forest.chance.choice([0.1, 1, 4])


def fire_follows_the_plots(forest):
    farm, day = (
        forest.farms[0],
        forest.chance.choice(list(CAMPAIGNS.values())) + timedelta(forest.chance.choice([20, 200])),
    )
    farm.dies = min(farm.dies, day)
    place = forest.chance.choice([{"contract_id": farm.name}, {"stratum": "S"}, {}])
    forest.disturbances.append({"date": day, "kind": "fire", "area_ha": farm.area_ha} | place)


def farm_is_listed_twice(forest):
    forest.farms.append(replace(forest.farms[0], name="copy", counts=False, columns={"registry_id": "r s0"}))


def poor_plots_are_dropped(forest):
    forest.permanent = True

    def poor(row):
        half = {farm.name: farm.plots // 2 for farm in forest.farms}
        return row["campaign"] == "2021" and row["plot_id"] < half[row["contract_id"].rstrip("+")]

    forest.slips.append(lambda project: drop(project, poor))


def girths_are_typed_as_diameters(forest):
    def slip(project):
        for tree in project["trees"]:
            if tree["campaign"] == "2021" and tree["dbh_cm"]:
                tree["dbh_cm"] *= math.pi

    forest.slips.append(slip)


def year_is_mistyped_before_a_loss(forest):
    forest.farms[0].dies = min(forest.farms[0].dies, date(2020, 1, 1))

    def slip(project):
        plot = next(plot for plot in project["plots"] if plot["campaign"] == "2018" and plot["contract_id"] == "T0")
        plot["date"] = plot["date"].replace(year=2022)

    forest.slips.append(slip)


def drop(project, unwanted):
    for table in ("plots", "trees", "soils"):
        project[table] = [row for row in project[table] if not unwanted(row)]


EVENTS = (
    *(big_farm_dies_among_small_ones, big_farm_dies_and_is_not_visited, seedlings_join, old_stand_joins),
    *(best_farm_leaves, farm_is_renewed, fire_follows_the_plots, farm_is_listed_twice),
    *(girths_are_typed_as_diameters, year_is_mistyped_before_a_loss),
)
ALONE = (*EVENTS, poor_plots_are_dropped)
"""The last one leaves plots that sample badly, so it is combined with no other."""
