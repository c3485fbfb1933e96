"""The warehouse tables that methodologies share."""

from rodal.core.columns import Field, ResultSpec


def tco2e(name: str, meaning: str) -> Field:
    """Define the column `NAME_tco2e`, an amount in tonnes of CO2 equivalent."""
    return Field(f"{name}_tco2e", "number", meaning, "tCO2e")


CAMPAIGN = Field("campaign", "text", "The field campaign")
CONTRACT_ID = Field("contract_id", "text", "The contract")
PLOT_ID = Field("plot_id", "text", "The plot, within its contract")
STRATUM = Field("stratum", "text", "The stratum")
SPECIES = Field("species", "text", "The species, by the name that its entry has")
PERIOD = Field("period", "text", "The crediting period, named after the campaign that closes it")
VINTAGE = Field("vintage", "integer", "The calendar year in which it accrued")
YEAR = Field("year", "integer", "The calendar year")
AREA_HA = Field("area_ha", "number", "Area", "ha")
CADASTRAL_REFERENCE = Field("cadastral_reference", "text", "The parcel in the cadastre, which names the land too")
PLACE = (
    Field("file", "text", "The user's file"),
    Field("sheet", "text", "The sheet, in a workbook"),
    Field("row", "integer", "The row, as numbered in the user's file"),
)
WORKING = (
    Field("formula", "text", "The arithmetic that gives tco2e"),
    Field("inputs", "text", "The numbers that the formula names, as a JSON object"),
    Field("equation_sources", "text", "Where the equations in the formula are published"),
)

TREE_STOCKS = ResultSpec(
    "tree_stocks",
    "One row for each stem that counts: alive, over the least diameter and not excluded",
    (
        CAMPAIGN,
        CONTRACT_ID,
        PLOT_ID,
        Field("tree_id", "text", "The tree, within its plot"),
        Field("stem_id", "text", "The stem, where a tree has several"),
        *PLACE,
        SPECIES,
        Field("dbh_cm", "number", "Diameter at breast height", "cm"),
        Field("height_m", "number", "Total height, measured or estimated; null if neither was needed", "m"),
        Field("height_estimated", "boolean", "Whether the height comes from a curve"),
        Field("height_model_id", "integer", "That curve, in height_models"),
        Field("wood_density", "number", "The stem's own density, where the file gives one", "t/m3"),
        Field("subplot_m2", "number", "The area in which it was counted, if not the whole plot", "m2"),
        Field("equation", "text", "The biomass equation"),
        Field("above_ground_t", "number", "Above-ground dry mass", "t"),
    ),
)

SPECIES_USED = ResultSpec(
    "species",
    "One row for each species measured, with the values that were used for it",
    (
        SPECIES,
        Field("entry", "text", "The entry that serves it: its own, or default"),
        Field("equation", "text", "The biomass equation"),
        Field("formula", "text", "Above-ground tonnes, from d (cm), h (m), rho (t/m3) and bef"),
        Field("wood_density", "number", "Wood density", "t/m3"),
        Field("bef", "number", "Biomass expansion factor"),
        Field("root_ratio", "number", "Roots over above-ground mass; null where the root model gives it"),
        Field("root_coefficient", "number", "k in the root model: roots = k × b^e, b being the plot's t/ha"),
        Field("root_exponent", "number", "e in the root model"),
        Field("carbon_fraction", "number", "Carbon in dry mass"),
    ),
)

HEIGHT_MODELS = ResultSpec(
    "height_models",
    "One row for each height curve that gave a stem its height",
    (
        Field("height_model_id", "integer", "Numbers the curve within its project"),
        CAMPAIGN,
        Field("stratum", "text", "Null if it was fitted across strata"),
        Field("species", "text", "Null if it was fitted across species"),
        Field("model", "text", "log_linear, curtis, michaelis or weibull"),
        Field("formula", "text", "Height in m, from d (cm) and the coefficients"),
        *(Field(name, "number", f"Coefficient {name}") for name in "abc"),
        Field("n", "integer", "Measured stems in the fit"),
        Field("rmse_m", "number", "Root mean square error of the heights", "m"),
    ),
)

PLOT_STOCKS = ResultSpec(
    "plot_stocks",
    "One row for each plot in each campaign",
    (
        CAMPAIGN,
        CONTRACT_ID,
        PLOT_ID,
        STRATUM,
        Field("date", "date", "The day of measurement"),
        Field("plot_area_m2", "number", "Area of the plot", "m2"),
        Field("latitude", "number", "Its centre, in WGS 84", "degrees"),
        Field("longitude", "number", "Its centre, in WGS 84", "degrees"),
        *PLACE,
        Field("stems", "integer", "Stems that count"),
        Field("stems_not_alive", "integer", "Dead, missing and harvested stems, which are left out"),
        Field("stems_too_small", "integer", "Living stems at or under min_dbh_cm, which are left out"),
        Field("above_ground_t_ha", "number", "The stems' above-ground dry mass", "t/ha"),
        Field("trees_tco2e_ha", "number", "The stems' stock, with roots", "tCO2e/ha"),
        Field("stock_tco2e_ha", "number", "The stock of every pool that the plot measures", "tCO2e/ha"),
        Field("counts_for", "text", "The contract in force on its stratum's date: its own, or a renewal of that"),
        Field("ground", "integer", "A number that a permanent plot keeps in every campaign, through renewals too"),
    ),
)

STRATUM_STOCKS = ResultSpec(
    "stratum_stocks",
    "One row for each stratum measured in each campaign",
    (
        CAMPAIGN,
        STRATUM,
        Field("date", "date", "The stratum's date in the campaign: that of its own latest plot"),
        Field("basis", "text", "plots, or remote for an estimate from remote sensing"),
        Field("area_ha", "number", "Area of the contracts alive on that date", "ha"),
        Field("plots", "integer", "Plots measured"),
        Field("mean_tco2e_ha", "number", "Mean stock", "tCO2e/ha"),
        Field("sd_tco2e_ha", "number", "Sample standard deviation of the plots", "tCO2e/ha"),
        Field("finite_population", "boolean", "Whether the standard error has the finite population correction"),
        Field("se_tco2e_ha", "number", "Standard error of the mean", "tCO2e/ha"),
        Field("confidence_pct", "number", "Confidence level of the interval", "%"),
        Field("degrees_of_freedom", "integer", "Of Student's t; null where the normal quantile is used"),
        Field("half_width_tco2e_ha", "number", "Half-width of the interval", "tCO2e/ha"),
        Field("uncertainty_pct", "number", "The half-width over the mean", "%"),
        tco2e("stock", "Area × mean"),
        Field("plot_weights", "text", "equal, for the plain mean of the plots, or area"),
        Field("weighted_mean_tco2e_ha", "number", "The mean with each contract counted for its area", "tCO2e/ha"),
    ),
)

CONTRACT_STOCKS = ResultSpec(
    "contract_stocks",
    "One row for each contract that is alive on its stratum's date in a campaign, from that contract's own plots",
    (
        CAMPAIGN,
        CONTRACT_ID,
        STRATUM,
        AREA_HA,
        Field("plots", "integer", "Its own plots"),
        Field("mean_tco2e_ha", "number", "Their mean stock; null with none", "tCO2e/ha"),
        tco2e("stock", "Area × mean; null with no plots"),
    ),
)

STOCK_CHANGES = ResultSpec(
    "stock_changes",
    "One row for each interval of each stratum",
    (
        CAMPAIGN,
        STRATUM,
        Field("previous_campaign", "text", "The campaign that opens the interval; null for the first"),
        Field("start_date", "date", "The interval's first day"),
        Field("end_date", "date", "The interval's last day"),
        Field("method", "text", "independent or remeasured"),
        Field("discount_basis", "text", "What the discount is on: stock, difference, remeasured, model or none"),
        Field("joined_area_ha", "number", "Area that joined in the interval. Of a renewal, only the extra area", "ha"),
        Field("initial_stock_tco2e_ha", "number", "The mean stock that this area brought", "tCO2e/ha"),
        tco2e("opening", "The previous estimate, plus what joining contracts brought"),
        tco2e("closing", "This campaign's estimate; zero if every contract has ended"),
        tco2e("change", "Closing less opening"),
        Field("correlation", "number", "Pearson's r of the remeasured plots, where there are any"),
        tco2e("half_width", "Of the stock, or of the summed change of the strata that share the discount"),
        Field("uncertainty_pct", "number", "That half-width over that stock or change", "%"),
        Field("discount_pct", "number", "The share taken: of the half-width, or of the gain for a model", "%"),
        tco2e("discount", "Negative when a better inventory frees an earlier discount"),
    ),
)

REMOTE_COMPARISONS = ResultSpec(
    "remote_stocks",
    "One row for each estimate from remote sensing, beside that of the plots",
    (
        CAMPAIGN,
        STRATUM,
        Field("above_ground_t_ha", "number", "The remote estimate", "t/ha"),
        Field("uncertainty_pct", "number", "Its half-width", "%"),
        Field("source", "text", "Its product and method"),
        Field("plots_above_ground_t_ha", "number", "The plots' estimate", "t/ha"),
        Field("plots_uncertainty_pct", "number", "Its half-width", "%"),
        Field("intervals_overlap", "boolean", "Whether the two agree; null with no plots"),
    ),
)

_TERM_FIELDS = (
    tco2e("removals", "Change in the project's carbon pools"),
    tco2e("uncertainty_discount", "Taken off for uncertainty"),
    tco2e("avoided", "Emissions avoided"),
    tco2e("baseline", "What the land would have gained anyway"),
    tco2e("emissions", "The project's own emissions"),
    tco2e("leakage", "Emissions displaced elsewhere"),
    tco2e("above_cap", "What a cap holds back; negative when it lets some go"),
)
NET = tco2e("net", "Removals + avoided − discount − baseline − emissions − leakage − above cap")
BUFFER = tco2e("buffer", "The share of the net that is held in reserve")
TRADABLE = tco2e("tradable", "Net less buffer, in a period with a positive net")
REVERSAL = tco2e("reversal", "Minus the net, in a period with no positive net")

CREDITS = ResultSpec(
    "credits",
    "Today's calculation, one row for each period and vintage. What was issued is in the ledger",
    (PERIOD, VINTAGE, *_TERM_FIELDS, NET, BUFFER, TRADABLE, REVERSAL),
)

CONTRACT_CREDITS = ResultSpec(
    "contract_credits",
    "The credits shared among contracts by hectare-days; it sums to credits",
    (
        *(PERIOD, VINTAGE, CONTRACT_ID, NET, BUFFER, TRADABLE, REVERSAL),
        tco2e("measured_net", "The net with each contract given the change of its own stock; it sums to credits too"),
    ),
)

CREDIT_TERMS = ResultSpec(
    "credit_terms",
    "Every amount that goes into credits, with its arithmetic",
    (
        PERIOD,
        VINTAGE,
        Field("stratum", "text", "Null for an amount of the whole project"),
        Field("term", "text", "The column of credits that it adds to, less _tco2e"),
        Field("item", "text", "The pool or source"),
        Field("tco2e", "number", "The amount", "tCO2e"),
        *WORKING,
    ),
)

POOL_CHANGES = ResultSpec(
    "pool_changes",
    "Removals by stratum and carbon pool; it sums to removals_tco2e in credits",
    (PERIOD, VINTAGE, STRATUM, Field("pool", "text", "The carbon pool"), tco2e("change", "The pool's gain")),
)

PERIODS = ResultSpec(
    "periods",
    "One row for each crediting period",
    (
        PERIOD,
        Field("position", "integer", "Its place in time, from 1"),
        Field("series", "text", "Periods of one series follow one another, and are issued in order"),
        Field("start_date", "date", "The first day that it covers"),
        Field("end_date", "date", "The last day that it covers"),
        NET,
        Field("buffer_rate", "text", "The buffer's share of the net, as an exact fraction"),
        Field("ex_ante", "boolean", "Whether it credits a forecast, not a measurement"),
    ),
)

CREDITED_SPANS = ResultSpec(
    "credited_spans",
    "The days of each contract that each period credits",
    (
        PERIOD,
        CONTRACT_ID,
        STRATUM,
        Field("registry_id", "text", "Names the same land in any project"),
        Field("activity", "text", "The contract's activity, where its methodology has several"),
        Field("start_date", "date", "The first day"),
        Field("end_date", "date", "The last day"),
        CADASTRAL_REFERENCE,
    ),
)

PERIOD_HOLDS = ResultSpec(
    "period_holds",
    "Strata, credited earlier, that must be measured before a period can be issued",
    (
        PERIOD,
        STRATUM,
        Field("reason", "text", "overdue; or burnt, which stands for any disturbance"),
        Field("since", "date", "The day on which it fell due, or was harmed"),
        Field("measured_again", "date", "The day on which a later campaign measured the harmed land, lifting the hold"),
    ),
)

DISTURBANCES = ResultSpec(
    "disturbances",
    "One row for each fire, storm or other loss on record, with the wildfires of fires",
    (
        Field("date", "date", "Its day"),
        Field("kind", "text", "fire, wind, flood, drought, pest, illegal_cut or other"),
        Field("contract_id", "text", "The contract that it names"),
        Field("stratum", "text", "The stratum that it names. With neither, it falls on the whole project"),
        AREA_HA,
        Field("loss_pct", "number", "The share of the stock lost on that area", "%"),
        Field("latitude", "number", "Where, in WGS 84", "degrees"),
        Field("longitude", "number", "Where, in WGS 84", "degrees"),
        Field("response", "text", "What was done about it"),
        Field("period", "text", "The first period that closes on or after it"),
        Field("measured_again", "date", "The day by which all its land had been measured after it; null until then"),
        tco2e("at_risk", "Its share of what the land not measured since is credited in today's calculation"),
        *PLACE,
    ),
)

CREDITS_AT_RISK = ResultSpec(
    "credits_at_risk",
    "What each period credits to land that was harmed and is not measured since, times the share that was harmed",
    (PERIOD, CONTRACT_ID, tco2e("at_risk", "Negative where the period took credits back from that land")),
)

MONITORING_SCHEDULE = ResultSpec(
    "monitoring_schedule",
    "When each stratum must next be measured",
    (
        STRATUM,
        Field("last_measured", "date", "Null if it never was"),
        Field("due_date", "date", "The last day that the methodology allows"),
    ),
)

EVENTS = ResultSpec(
    "events",
    "One row for each dated event, such as a trip, a fire or a displacement",
    (
        Field("date", "date", "Its day"),
        Field("period", "text", "The first period that closes on or after it; null while it waits"),
        Field("term", "text", "The column of credits that it adds to, less _tco2e"),
        Field("source", "text", "Its kind, such as fuel or fire"),
        *PLACE,
        Field("tco2e", "number", "The amount", "tCO2e"),
        *WORKING,
    ),
)

EMISSIONS = ResultSpec(
    "emissions",
    "The project's emissions by year and source, with those that still wait for a period",
    (
        YEAR,
        Field("source", "text", "Its kind, such as fuel or fire"),
        tco2e("emissions", "All gases together"),
        Field("co2_t", "number", "Carbon dioxide", "t"),
        Field("ch4_t", "number", "Methane", "t"),
        Field("n2o_t", "number", "Nitrous oxide", "t"),
    ),
)

PROJECTIONS = ResultSpec(
    "projections",
    "The ex ante projection, one row for each year. It is never issued",
    (YEAR, *(f for f in _TERM_FIELDS if f.name != "uncertainty_discount_tco2e"), NET, BUFFER, TRADABLE),
)

CONTRACT_REGISTRY = ResultSpec(
    "contracts",
    "One row for each contract, stratum and change of area. The registry's further columns follow, as text",
    (
        CONTRACT_ID,
        STRATUM,
        SPECIES,
        Field("planting_year", "integer", "Year of planting"),
        AREA_HA,
        Field("start_date", "date", "Its first day in the project"),
        Field("end_date", "date", "Its last day, if it has one"),
        Field("registry_id", "text", "Names the same land in any project"),
        *PLACE,
        CADASTRAL_REFERENCE,
        Field("initial_stock_tco2e_ha", "number", "Its own opening stock, where the registry gives one", "tCO2e/ha"),
        Field("renews", "text", "The contract that it follows on the same land from the next day"),
        Field("joining_area_ha", "number", "The area that joins on its first day: of a renewal, only the extra", "ha"),
    ),
)

OPENING_STOCKS = ResultSpec(
    "opening_stocks",
    "The stock with which each contract's land joins, in the period that first credits it",
    (
        PERIOD,
        CONTRACT_ID,
        STRATUM,
        Field("start_date", "date", "The day on which it joins"),
        Field("area_ha", "number", "The area that joins: of a renewal, only the extra", "ha"),
        Field("initial_stock_tco2e_ha", "number", "The stock that it brings", "tCO2e/ha"),
        Field("basis", "text", "contract, for a stock of its own; stratum; or measured, by its first campaign"),
    ),
)

EXCLUDED = ResultSpec(
    "exclusions",
    "Plots and trees that were set aside on purpose",
    (
        CAMPAIGN,
        CONTRACT_ID,
        PLOT_ID,
        Field("tree_id", "text", "Null for a whole plot"),
        Field("reason", "text", "The user's reason"),
        Field("rows_set_aside", "integer", "Rows of every table that it removed"),
        *PLACE,
    ),
)

PARAMETERS = ResultSpec(
    "parameters",
    "Every value used, with its source",
    (
        Field("name", "text", "Its key in project.yaml, less `parameters.`"),
        Field("value", "text", "The value, as text"),
        Field("number", "number", "The value, where it is a number"),
        Field("unit", "text", "Its unit"),
        Field("source", "text", "Where it comes from"),
        Field("overridden", "boolean", "Whether the project set it"),
    ),
)

FIXED_VALUES = ResultSpec(
    "fixed_values",
    "Values that are fixed for good, each by the first issuance that has it",
    (Field("name", "text", "What it is"), Field("value", "number", "Its value")),
)

CHECKLIST = ResultSpec(
    "checklist",
    "The methodology's conditions of eligibility",
    (
        Field("item", "text", "Its key"),
        Field("state", "text", "met, open (not stated) or failed"),
        Field("condition_en", "text", "The condition, in English"),
        Field("condition_es", "text", "The condition, in Spanish"),
    ),
)

BOUNDARIES = ResultSpec(
    "boundaries",
    "One row for each contract that has a polygon",
    (
        CONTRACT_ID,
        Field("mapped_area_ha", "number", "The polygon's area on the ellipsoid", "ha"),
        Field("registry_area_ha", "number", "The registry's area", "ha"),
        Field("geojson", "text", "The polygon, as a GeoJSON geometry in WGS 84"),
        Field("file", "text", "The user's file"),
    ),
)

SHARED_RESULTS = tuple(value for value in dict(globals()).values() if isinstance(value, ResultSpec))
