"""The input tables that methodologies share."""

from rodal.core.columns import NOT_NEGATIVE, POSITIVE, YEAR, Between, Column, TableSpec
from rodal.core.language import Text

CAMPAIGN = Column("campaign", "text", Text("Name of the field campaign", "Nombre de la campaña"), required=True)
CONTRACT_ID = Column("contract_id", "text", Text("The contract", "El contrato"), required=True)
PLOT_ID = Column("plot_id", "text", Text("The plot, within its contract", "La parcela del contrato"), required=True)
TREE_ID = Column("tree_id", "text", Text("The tree, within its plot", "El árbol de la parcela"), required=True)
STRATUM = Column("stratum", "text", Text("Name of the stratum", "Nombre del estrato"), required=True)
SPECIES = Column("species", "text", Text("Scientific or common name", "Nombre científico o común"), required=True)
DATE = Column("date", "date", Text("The day on which it took place", "El día en que ocurrió"), required=True)
AREA_HA = Column("area_ha", "number", Text("Area", "Superficie"), "ha", required=True, limits=POSITIVE)
CADASTRAL_REFERENCE = Column(
    "cadastral_reference", "text", Text("The parcel in the cadastre or SIGPAC", "La parcela en el catastro o el SIGPAC")
)
PLOT_KEY = (CAMPAIGN, CONTRACT_ID, PLOT_ID)
PLOT_KEY_NAMES = tuple(column.name for column in PLOT_KEY)

CONTRACTS = TableSpec(
    "contracts",
    Text(
        "The registry: one row for each contract and stratum, and another from each day on which its area changes",
        "El registro: una fila por contrato y estrato, y otra desde cada día en que cambia su superficie",
    ),
    (
        CONTRACT_ID,
        SPECIES,
        Column("planting_year", "integer", Text("Year of planting", "Año de plantación"), required=True, limits=YEAR),
        AREA_HA,
        Column("stratum", "text", Text("If blank, species and planting year", "En blanco: especie y año de siembra")),
        Column("start_date", "date", Text("First day; else 1 January of planting", "Primer día; si no, 1 de enero")),
        Column("end_date", "date", Text("Last day, if it has one", "Último día, si lo tiene")),
        Column(
            "registry_id", "text", Text("Names the same land in any project", "Identifica la tierra entre proyectos")
        ),
        CADASTRAL_REFERENCE,
        Column(
            "initial_stock_tco2e_ha",
            "number",
            Text("The trees' stock on the day it joins", "Existencias de los árboles el día en que entra"),
            "tCO2e/ha",
            limits=Between(0, 100_000),
        ),
    ),
    required=True,
    keeps_further_columns=True,
    measured="area_ha",
)

PLOT_DETAILS = (
    Column("date", "date", Text("Day of measurement", "Día de la medición"), required=True),
    Column("plot_area_m2", "number", Text("Area of the plot", "Área de la parcela"), "m2", True, POSITIVE),
    Column("latitude", "number", Text("Centre, WGS 84", "Centro, WGS 84"), "degrees", limits=Between(-90, 90)),
    Column("longitude", "number", Text("Centre, WGS 84", "Centro, WGS 84"), "degrees", limits=Between(-180, 180)),
    Column("stratum", "text", Text("Needed where the contract has several", "Necesario si el contrato tiene varios")),
)

PLOTS = TableSpec(
    "plots",
    Text(
        "One row for each plot in each campaign. Without this table, trees carries its columns",
        "Una fila por parcela y campaña. Sin esta tabla, sus columnas van en la de árboles",
    ),
    (*PLOT_KEY, *PLOT_DETAILS),
    key=PLOT_KEY_NAMES,
    measured="plot_area_m2",
)

STATUSES = ("alive", "dead", "missing", "harvested")
WOOD_DENSITY_LIMITS = Between(0.08, 1.4)

TREES = TableSpec(
    "trees",
    Text("One row for each stem in each campaign", "Una fila por fuste y campaña"),
    (
        *PLOT_KEY,
        TREE_ID,
        Column("stem_id", "text", Text("The stem, if a tree has several", "El fuste, si el árbol tiene varios")),
        Column("species", "text", Text("If blank, the contract's", "En blanco: la del contrato")),
        Column(
            "dbh_cm",
            "number",
            Text("Diameter at breast height; a living stem needs one", "Diámetro a 1,3 m; todo fuste vivo lo necesita"),
            "cm",
            limits=Between(0, 400, above_low=True),
        ),
        Column("height_m", "number", Text("Total height", "Altura total"), "m", limits=Between(1.3, 120)),
        Column("status", "text", Text("If blank, alive", "En blanco: vivo"), choices=STATUSES),
        Column(
            "wood_density",
            "number",
            Text("The stem's own; else the species'", "La del fuste; si no, la de la especie"),
            "t/m3",
            limits=WOOD_DENSITY_LIMITS,
        ),
        Column(
            "subplot_m2",
            "number",
            Text("Area in which such stems were counted, if not the plot", "Área en que se contó, si no es la parcela"),
            "m2",
            limits=POSITIVE,
        ),
    ),
    key=(*PLOT_KEY_NAMES, "tree_id", "stem_id"),
    measured="dbh_cm",
)

TREES_WITH_PLOTS = TREES.with_columns(*PLOT_DETAILS)
"""How `trees` is read in a project that has no `plots` table."""

EXCLUSIONS = TableSpec(
    "exclusions",
    Text("Plots or trees set aside on purpose", "Parcelas o árboles apartados a propósito"),
    (
        *PLOT_KEY,
        Column("tree_id", "text", Text("If blank, the whole plot", "En blanco: toda la parcela")),
        Column("reason", "text", Text("Why it is set aside", "Por qué se aparta"), required=True),
    ),
    measured="reason",
)

REMOTE_STOCKS = TableSpec(
    "remote_stocks",
    Text("Biomass estimated by remote sensing", "Biomasa estimada por teledetección"),
    (
        CAMPAIGN,
        STRATUM,
        Column("above_ground_t_ha", "number", Text("Dry biomass", "Biomasa aérea seca"), "t/ha", True, NOT_NEGATIVE),
        Column(
            "uncertainty_pct", "number", Text("Half-width of its interval", "Semiamplitud"), "%", True, NOT_NEGATIVE
        ),
        Column("source", "text", Text("Product and method", "Producto y método"), required=True),
        Column(
            "date",
            "date",
            Text("Day of the image; needed if the campaign has no plots", "Día de la imagen, si no hay parcelas"),
        ),
    ),
    key=("campaign", "stratum"),
    measured="above_ground_t_ha",
)
