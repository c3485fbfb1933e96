"""`fonafifo-ucc` once more, as plainly as it can be put: row by row and day by day, with nothing from Rodal."""

import calendar
import statistics
from collections import defaultdict
from datetime import date, timedelta
from math import exp, inf, log, sqrt

from scipy.special import stdtrit

from tests.accounting.made_up import plot_key, stratum_of

DAY = timedelta(1)
PUBLISHED = {
    "Tectona grandis": {
        "equation": "chave2014",
        "wood_density": 0.5,
        "bef": 1.3,
        "root_ratio": 0.16,
        "increment_m3_ha_yr": 11.4,
    },
    "Gmelina arborea": {"equation": "burbano_melina", "root_ratio": 0.24},
}
FUELS = {
    "gasoline": (2.231, 0.907, 0.283),
    "gasoline_no_catalyst": (2.231, 1.176, 0.116),
    "diesel": (2.613, 0.149, 0.154),
}
MASS_T = {
    "chave2014": lambda d, h, rho, bef: 0.0673 * (rho * d * d * h()) ** 0.976 / 1000,
    "burbano_melina": lambda d, h, rho, bef: exp(-11.64243 + 2.2441 * log(d) + 1.12492 * log(h())) * rho * bef,
    "alvarez2012_moist": lambda d, h, rho, bef: (
        exp(2.406 - 1.289 * log(d) + 1.169 * log(d) ** 2 - 0.122 * log(d) ** 3 + 0.445 * log(rho)) / 1000
    ),
    "hughes1999_palm": lambda d, h, rho, bef: exp(3.627 + 0.5768 * log(d * d * h())) * 1.02 / 1e6,
    "0.00004 * d^2 * h": lambda d, h, rho, bef: 0.00004 * d * d * h() * rho * bef,
    "0.11 * rho * d^2.62": lambda d, h, rho, bef: 0.11 * rho * d**2.62 / 1000,
}
TERMS = {"removals": 1, "uncertainty_discount": -1, "baseline": -1, "emissions": -1, "leakage": -1}


def discount(value, half_width):
    u = 100 * half_width / abs(value) if value else inf
    return half_width * (0 if u <= 10 else 0.25 if u <= 15 else 0.5 if u <= 20 else 0.75 if u <= 30 else 1)


def days(first, last):
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


class Reference:
    """`tables[name][key]` holds the columns of each expected row."""

    def __init__(self, project):
        self.project, self.settings = project, project.settings
        self.parameters = self.settings.get("parameters", {})
        self.tables = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
        self.buffer = self.parameters.get("buffer_pct", 12.2) / 100
        pasture = 0.099 * 0.52 * self.parameters.get("baseline_bef", 1.7) * 1.26 * 0.5 * 44 / 12
        self.baseline = self.parameters.get("baseline_tco2e_ha_yr", pasture)
        self.strata = defaultdict(list)
        for row in project["contracts"]:
            first = max(row.get("start_date") or date(row["planting_year"], 1, 1), self.settings["start_date"])
            self.strata[stratum_of(row)].append(row | {"first": first, "last": row.get("end_date") or date.max})
        self.select()
        self.weigh()
        self.estimate()
        self.credit()
        self.project_growth()

    def species(self, name):
        own = self.settings["species"]
        entry = PUBLISHED.get(name, {}) | own.get(name, {}) or own["default"]
        return {"bef": 1.15, "carbon_fraction": 0.5} | entry

    def brought(self, contract):
        of_stratum = self.settings["strata"].get(stratum_of(contract), {}).get("initial_stock_tco2e_ha", 0)
        return contract["area_ha"] * (contract.get("initial_stock_tco2e_ha") or of_stratum)

    def select(self):
        self.as_of = self.project.as_of or date.max
        excluded = {(*plot_key(row), row["tree_id"]) for row in self.project["exclusions"]}
        plots = [plot for plot in self.project["plots"] if (*plot_key(plot), None) not in excluded]
        closing = {plot["campaign"]: plot["date"] for plot in sorted(plots, key=lambda plot: plot["date"])}
        self.campaigns = {
            name: closing[name] for name in sorted(closing, key=closing.get) if closing[name] <= self.as_of
        }
        self.plots = {plot_key(plot): plot for plot in plots if plot["campaign"] in self.campaigns}
        self.dates = {(p["campaign"], p["stratum"]): p["date"] for p in sorted(plots, key=lambda plot: plot["date"])}
        last, start = (
            max(c["last"] for of_stratum in self.strata.values() for c in of_stratum),
            self.settings["start_date"],
        )
        years = self.settings["crediting_years"]
        if self.campaigns and last < min(
            date(start.year + years, 1, 1) + (start - date(start.year, 1, 1)) - DAY, self.as_of
        ):
            self.campaigns["closing"] = last + DAY
        self.stems = []
        for tree in self.project["trees"]:
            plot = self.plots.get(plot_key(tree))
            if not plot or (*plot_key(tree), tree["tree_id"]) in excluded or tree["status"] not in (None, "alive"):
                continue
            if tree["dbh_cm"] > self.parameters.get("min_dbh_cm", 0):
                contract = next(c for c in self.strata[plot["stratum"]] if c["contract_id"] == plot["contract_id"])
                self.stems.append(tree | plot | {"species": tree["species"] or contract["species"]})

    def height(self, stem):
        if stem["height_m"]:
            return stem["height_m"]
        fits = []
        for group in (("campaign", "stratum", "species"), ("campaign", "species"), ("campaign", "stratum")):
            alike = [s for s in self.measured if all(s[name] == stem[name] for name in group)]
            if len(alike) >= 8 and len({s["dbh_cm"] for s in alike}) >= 3:
                fits.append(
                    statistics.linear_regression([log(s["dbh_cm"]) for s in alike], [log(s["height_m"]) for s in alike])
                )
                if fits[-1].slope > 0:
                    break
        b, a = fits[-1] if fits[-1].slope > 0 else fits[0]
        return exp(a + b * log(stem["dbh_cm"]))

    def weigh(self):
        self.measured, masses = [stem for stem in self.stems if stem["height_m"]], defaultdict(list)
        for stem in self.stems:
            species = self.species(stem["species"])
            named = species["equation"]
            equation = MASS_T[named if isinstance(named, str) else next(iter(named.values()))]
            density = stem["wood_density"] or species.get("wood_density")
            mass = equation(stem["dbh_cm"], lambda stem=stem: self.height(stem), density, species["bef"])
            self.tables["tree_stocks"][*plot_key(stem), stem["tree_id"], stem["stem_id"]] = {"above_ground_t": mass}
            masses[plot_key(stem)].append((mass * 10_000 / (stem["subplot_m2"] or stem["plot_area_m2"]), species))
        for key in self.plots:
            b = sum(mass for mass, _ in masses[key])
            stock = sum(
                mass * (1 + s.get("root_ratio", exp(-1.085 + 0.9256 * log(b)) / b)) * s["carbon_fraction"] * 44 / 12
                for mass, s in masses[key]
            )
            self.tables["plot_stocks"][key] = {"above_ground_t_ha": b, "stock_tco2e_ha": stock}

    def area(self, stratum, day):
        return sum(c["area_ha"] for c in self.strata[stratum] if c["first"] <= day <= c["last"])

    def parts(self, stratum, day, sample, by_area):
        """The weight, area, plots and deviation of the whole stratum, or of each sampled contract."""
        s = statistics.stdev(sample.values())
        if not by_area:
            return [(1, self.area(stratum, day), sample, s)]
        farms = [
            (c["area_ha"], {k: v for k, v in sample.items() if k[0] == c["contract_id"]}) for c in self.strata[stratum]
        ]
        whole = sum(area for area, plots in farms if plots)
        return [
            (a / whole, a, plots, statistics.stdev(plots.values()) if len(plots) > 1 else s)
            for a, plots in farms
            if plots
        ]

    def estimate(self):
        self.by_area, self.own = self.parameters.get("plot_weights") == "area", defaultdict(dict)
        z = statistics.NormalDist().inv_cdf(0.5 + self.parameters.get("confidence_pct", 90) / 200)
        self.samples, self.half_widths = defaultdict(dict), {}
        for key, plot in self.plots.items():
            self.samples[key[0], plot["stratum"]][key[1:]] = self.tables["plot_stocks"][key]["stock_tco2e_ha"]
        for (campaign, stratum), sample in self.samples.items():
            day = self.dates[campaign, stratum]
            area, mean, variance = self.area(stratum, day), 0, 0
            for weight, part_ha, plots, s in self.parts(stratum, day, sample, self.by_area):
                sampled_ha = sum(self.plots[campaign, *plot]["plot_area_m2"] for plot in plots) / 10_000
                mean += weight * statistics.mean(plots.values())
                variance += weight**2 * s**2 / len(plots) * (1 - sampled_ha / part_ha)
            se, farms = sqrt(variance), self.parts(stratum, day, sample, by_area=True)
            for c in (c for c in self.strata[stratum] if c["first"] <= day <= c["last"]):
                own = [value for (contract, _), value in sample.items() if contract == c["contract_id"]]
                self.own[campaign, stratum][c["contract_id"]] = c["area_ha"] * (statistics.mean(own) if own else mean)
                self.tables["contract_stocks"][campaign, stratum, c["contract_id"]] = {"plots": len(own)} | (
                    {"stock_tco2e": c["area_ha"] * statistics.mean(own)} if own else {}
                )
            self.half_widths[campaign, stratum] = area * z * se
            self.tables["stratum_stocks"][campaign, stratum] = {
                "area_ha": area,
                "plots": len(sample),
                "mean_tco2e_ha": mean,
                "weighted_mean_tco2e_ha": sum(w * statistics.mean(plots.values()) for w, _, plots, _ in farms),
                "se_tco2e_ha": se,
                "uncertainty_pct": 100 * z * se / mean,
                "stock_tco2e": area * mean,
            }

    def stock(self, campaign, stratum):
        return self.tables["stratum_stocks"].get((campaign, stratum), {}).get("stock_tco2e", 0)

    def remeasured_discounts(self, campaign, previous, changes):
        pairs = {}
        for stratum in changes:
            old, new = self.samples.get((previous.get(stratum), stratum)), self.samples.get((campaign, stratum))
            if old and new and old.keys() == new.keys():
                area = self.area(stratum, self.dates[campaign, stratum])
                if area == self.area(stratum, self.dates[previous[stratum], stratum]):
                    pairs[stratum] = area, {plot: (old[plot], new[plot]) for plot in new}
        every = [pair for _, of_stratum in pairs.values() for pair in of_stratum.values()]
        if (
            self.settings["plots"] != "permanent"
            or not every
            or statistics.correlation(*zip(*every, strict=True)) <= 0.77
        ):
            return {}
        variance, freedom = 0, len(every)
        for stratum, (area, of_stratum) in pairs.items():
            gains = {plot: new - old for plot, (old, new) in of_stratum.items()}
            parts = self.parts(stratum, self.dates[campaign, stratum], gains, self.by_area)
            variance += sum((area * weight * s) ** 2 / len(plots) for weight, _, plots, s in parts)
            freedom -= sum(len(part[2]) > 1 for part in parts) + any(len(part[2]) == 1 for part in parts)
        total = discount(sum(changes[s] for s in pairs), stdtrit(freedom, 0.95) * sqrt(variance))
        return {stratum: total * abs(changes[stratum]) / sum(abs(changes[s]) for s in pairs) for stratum in pairs}

    def credit(self):
        previous, credited = {}, defaultdict(float)
        self.hectare_days, self.amounts = defaultdict(lambda: defaultdict(float)), defaultdict(float)
        self.measured_nets, self.own_amounts = defaultdict(float), defaultdict(float)
        for campaign, closes in self.campaigns.items():
            changes, intervals, own = {}, {}, {}
            for stratum, contracts in self.strata.items():
                day = self.dates.setdefault((campaign, stratum), closes)
                since = self.dates.get((previous.get(stratum), stratum), date.min)
                joined = [c for c in contracts if since < c["first"] <= day]
                was_open = (previous.get(stratum), stratum) in self.samples
                waits = (campaign, stratum) not in self.samples and self.area(stratum, day) > 0
                if not waits and (was_open or joined):
                    brought = sum(map(self.brought, joined))
                    credited[stratum] += brought
                    changes[stratum] = (
                        self.stock(campaign, stratum) - self.stock(previous.get(stratum), stratum) - brought
                    )
                    intervals[stratum] = days(since + DAY if was_open else min(c["first"] for c in joined), day)
                    now, before = self.own[campaign, stratum], self.own[previous.get(stratum), stratum]
                    own[stratum] = {
                        (key := c["contract_id"]): now.get(key, 0)
                        - before.get(key, 0)
                        - (c in joined) * self.brought(c)
                        for c in contracts
                    }
            shared = self.remeasured_discounts(campaign, previous, changes)
            for stratum, change in changes.items():
                stock = self.stock(campaign, stratum)
                safe = stock - discount(stock, self.half_widths.get((campaign, stratum), 0))
                taken = shared.get(stratum, change - (safe - credited[stratum]))
                credited[stratum] += change - taken
                previous[stratum] = campaign
                self.tables["stock_changes"][campaign, stratum] = {
                    "method": "remeasured" if stratum in shared else "independent",
                    "change_tco2e": change,
                    "discount_tco2e": taken,
                }
                self.spread(campaign, stratum, intervals[stratum], change, taken)
                for contract, amount in own[stratum].items():
                    self.measured_nets[campaign, contract] += amount
                for day in intervals[stratum]:
                    self.own_amounts[campaign, day.year, stratum] += sum(own[stratum].values()) / len(
                        intervals[stratum]
                    )
        self.charge_events()
        self.close()

    def post(self, period, vintage, stratum, term, amount):
        self.tables["credits"][period, vintage][f"{term}_tco2e"] += amount
        self.amounts[period, vintage, stratum] += TERMS[term] * amount

    def spread(self, period, stratum, interval, change, taken):
        for day in interval:
            self.post(period, day.year, stratum, "removals", change / len(interval))
            self.post(period, day.year, stratum, "uncertainty_discount", taken / len(interval))
            self.tables["pool_changes"][period, day.year, stratum, "trees"]["change_tco2e"] += change / len(interval)
            for c in self.strata[stratum]:
                if c["first"] <= day <= c["last"]:
                    self.post(period, day.year, stratum, "baseline", self.baseline * c["area_ha"] * year_share(day))
                    for whose in (stratum, None):
                        self.hectare_days[period, day.year, whose][c["contract_id"]] += c["area_ha"]
                        self.hectare_days[period, None, whose][c["contract_id"]] += c["area_ha"] * year_share(day)

    def charge_events(self):
        events = [(trip["date"], "emissions", self.fuel(trip)) for trip in self.project["fuel"]]
        events += [(row["date"], "leakage", leakage(row)) for row in self.project["displacements"]]
        for day, term, amount in (event for event in events if event[0] <= self.as_of):
            if term == "emissions":
                self.tables["emissions"][day.year, "fuel"]["emissions_tco2e"] += amount
            if period := next((name for name, closes in self.campaigns.items() if closes >= day), None):
                self.post(period, day.year, None, term, amount)

    def fuel(self, trip):
        (co2, ch4, n2o), gwp_ch4, gwp_n2o = FUELS[trip["fuel"]], 21, self.parameters.get("gwp_n2o", 310)
        for row in sorted(self.project["emission_factors"], key=lambda row: row["year"]):
            if row["fuel"] == trip["fuel"] and row["year"] <= trip["date"].year:
                co2, ch4, n2o, gwp_ch4, gwp_n2o = (
                    row[n] for n in ("co2_kg_l", "ch4_g_l", "n2o_g_l", "gwp_ch4", "gwp_n2o")
                )
        litres = trip.get("litres")
        if litres is None:
            litres = (
                trip["distance_km"] * (trip.get("litres_per_km") or 1 / trip["km_per_litre"]) * (trip["vehicles"] or 1)
            )
        return litres * (co2 / 1e3 + (ch4 * gwp_ch4 + n2o * gwp_n2o) / 1e6)

    def close(self):
        credits, period_nets = self.tables["credits"], defaultdict(float)
        for (period, _), row in credits.items():
            row["net_tco2e"] = sum(sign * row[f"{term}_tco2e"] for term, sign in TERMS.items())
            period_nets[period] += row["net_tco2e"]
        for (period, vintage, stratum), amount in self.amounts.items():
            weights = self.hectare_days[period, vintage, stratum] or self.hectare_days[period, None, stratum]
            for contract, weight in weights.items() if amount or self.hectare_days[period, vintage, stratum] else ():
                self.tables["contract_credits"][period, vintage, contract]["net_tco2e"] += (
                    amount * weight / sum(weights.values())
                )
                remains = amount - self.own_amounts[period, vintage, stratum]
                self.measured_nets[period, contract] += remains * weight / sum(weights.values())
        for key, row in (*credits.items(), *self.tables["contract_credits"].items()):
            gains, net = period_nets[key[0]] > 0, row["net_tco2e"]
            row["buffer_tco2e"] = self.buffer * net if gains else 0
            row["tradable_tco2e"] = net - row["buffer_tco2e"] if gains else 0
            row["reversal_tco2e"] = 0 if gains else -net

    def project_growth(self):
        standing, first_year = defaultdict(float), self.settings["start_date"].year
        last_day = date(first_year + self.settings["crediting_years"] - 1, 12, 31)
        removed = {(row["stratum"], row["year"]): row["removed_pct"] / 100 for row in self.project["thinnings"]}
        for year in range(first_year, first_year + self.settings["crediting_years"]):
            row = self.tables["projections"][year,]
            for stratum, contracts in self.strata.items():
                for c in contracts:
                    s = self.species(c["species"])
                    lived = days(max(c["first"], date(year, 1, 1)), min(c["last"], date(year, 12, 31)))
                    hectare_years = c["area_ha"] * len(lived) * year_share(date(year, 1, 1))
                    mass = s["increment_m3_ha_yr"] * s["wood_density"] * s["bef"] * (1 + s["root_ratio"])
                    growth = mass * s["carbon_fraction"] * 44 / 12 * hectare_years
                    held = standing[stratum, c["contract_id"]] + growth + (c["first"].year == year) * self.brought(c)
                    leaves = c["last"].year == year and c["last"] < last_day
                    lost = held * (1 if leaves else removed.get((stratum, year), 0))
                    standing[stratum, c["contract_id"]] = held - lost
                    row["removals_tco2e"] += growth - lost
                    row["emissions_tco2e"] += growth / 100
                    row["baseline_tco2e"] += self.baseline * hectare_years
            row["net_tco2e"] = row["removals_tco2e"] - row["emissions_tco2e"] - row["baseline_tco2e"]
            row["buffer_tco2e"] = self.buffer * max(row["net_tco2e"], 0)


def year_share(day):
    return 1 / (365 + calendar.isleap(day.year))


def leakage(row):
    void = row.get("animals", 0) > row.get("carrying_capacity", inf) or row.get("abandoned_years", 0) > 5
    if row.get("exemption") and not void:
        return 0
    biomass = 1.1 * row["tree_biomass_t_ha"] * 1.25 + (row["shrub_biomass_t_ha"] or 0) * 1.40
    return 44 / 12 * row["area_ha"] * (0.47 * biomass + row["soil_loss_tc_ha"])
