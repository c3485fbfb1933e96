"""The warehouse's tables: its own, those that methodologies share, and those that each adds."""

from functools import cache

from rodal.accounting.result_tables import PERIOD, PLACE, SHARED_RESULTS, tco2e
from rodal.core.columns import Field, ResultSpec
from rodal.methodologies import all_methodologies

PROJECT_ID = Field("project_id", "text", "The project")
RUN_ID = Field("run_id", "text", "The run that wrote the row")

FINDINGS = ResultSpec(
    "findings",
    "One row for each problem in a project's latest inputs",
    (
        Field("severity", "text", "error, which blocks the project; hold, which stops issuing; warning; or note"),
        Field("rule", "text", "The rule's name"),
        *PLACE,
        Field("column", "text", "The standard column, or the key of project.yaml"),
        Field("value", "text", "What the cell holds"),
        Field("message", "text", "Where, what and what to do, in the language of the latest run"),
        Field("message_en", "text", "The same in English"),
        Field("message_es", "text", "The same in Spanish"),
        Field("total_rows", "integer", "How many rows broke the rule; at most 1,000 are listed"),
        Field("scope", "text", "project, or portfolio for a rule across projects"),
        Field("contract_id", "text", "The farm that it is about, if one"),
        Field("plot_id", "text", "The plot, if one"),
        Field("tree_id", "text", "The tree, if one"),
        tco2e("at_stake", "The tonnes that rest on it, where they can be worked out"),
        Field("holds_from", "date", "A hold stops the periods that end on or after this day; if null, all"),
        Field("fingerprint", "text", "The hash of what a hold or warning says, by which the ledger knows it"),
        Field("waived", "boolean", "Whether a waiver covers it. Null in a run's own files, which never change"),
        Field("cause", "text", "What the rows of one mistake share where their words differ; lists give them one line"),
        Field("extent", "number", "What a waiver weighs: the tonnes at stake, or hectares for a hold of no campaign"),
    ),
)

INPUT_FILES = ResultSpec(
    "input_files",
    "The files behind each project's results, or its latest files if it has none. Each is kept under inputs/",
    (
        Field("input_table", "text", "The table that it feeds; project for project.yaml"),
        Field("file", "text", "Its name, relative to the project, or its URL"),
        Field("sha256", "text", "The hash of its bytes"),
        Field("size_bytes", "integer", "Its size", "bytes"),
        Field("source_index", "integer", "Which of the table's entries under sources gave it, from 0"),
    ),
)

PROJECTS = ResultSpec(
    "projects",
    "One row for each project, as the latest run left it",
    (
        Field("name", "text", "Its name, or else its id"),
        Field("methodology", "text", "Its methodology"),
        Field("start_date", "date", "Its first day"),
        Field("status", "text", "current; stale (blocked now, last good results kept); or blocked (no results)"),
        Field("folder", "text", "Where it was last read from"),
        Field("errors", "integer", "Errors in its own latest inputs"),
        Field("results_run_id", "text", "The run that computed its results"),
        Field("checked_run_id", "text", "The run that last checked its inputs"),
        Field("as_of", "date", "The --as-of of its results"),
        Field("code_sha256", "text", "The hash of the code and factors that computed its results"),
        Field("fingerprint", "text", "The hash of its inputs, settings and code; a run skips it while this stays"),
        Field("expires_on", "date", "The day from which it is checked again even so"),
        Field("edition", "integer", "The edition of the rules that computed its results; null is 1"),
        Field("calculated_on", "date", "The day that its calculation took as today"),
    ),
)

_LEDGER_HEAD = (
    Field("ledger_transactions", "integer", "How many transactions the ledger had"),
    Field("ledger_sha256", "text", "The hash of the last of them"),
)

RUNS = ResultSpec(
    "runs",
    "One row for each run",
    (
        Field("started_at", "timestamp", "When it began, in UTC"),
        Field("finished_at", "timestamp", "When its results were complete, in UTC"),
        Field("portfolio", "text", "The folder that it was given"),
        Field("as_of", "date", "Its --as-of"),
        Field("language", "text", "The language of its messages"),
        Field("runner", "text", "direct, prefect or dask"),
        Field("flow_run_id", "text", "Its id in Prefect"),
        Field("rodal_version", "text", "The release of Rodal"),
        Field("code_sha256", "text", "The hash of the code and factors"),
        Field("projects", "integer", "Projects in the portfolio"),
        Field("recomputed", "integer", "Those whose inputs were read and checked"),
        Field("skipped", "integer", "Those that had not changed"),
        Field("blocked", "integer", "Those with errors"),
        *_LEDGER_HEAD,
        Field("edition", "integer", "The edition of the rules; null is 1"),
    ),
)

WAREHOUSE_INFO = ResultSpec(
    "warehouse_info",
    "One row on the warehouse itself. run_id is the latest run",
    (Field("format_version", "integer", "The version of its layout"), *_LEDGER_HEAD),
)

RECALCULATIONS = ResultSpec(
    "recalculations",
    "One row for each issued period, from its project's latest recalculation",
    (
        PERIOD,
        Field("recalculated_at", "timestamp", "When, in UTC"),
        Field("issued_run_id", "text", "The run that the period was last issued or adjusted from"),
        tco2e("issued_net", "The net at which it stood in the ledger"),
        tco2e("current_net", "The net from that day's inputs, factors and code; zero if the period has vanished"),
        tco2e("difference", "Current less issued"),
        Field("difference_pct", "number", "The difference over the issued net's size; null if that is zero", "%"),
        Field("materiality_pct", "number", "The project's threshold", "%"),
        Field("material", "boolean", "Whether the difference is over the threshold"),
        Field("needs_adjustment", "boolean", "Whether `rodal adjust` would move credits"),
        Field("causes", "text", "The terms, files, rows and parameters that changed, in the language of that run"),
        Field("causes_en", "text", "The same in English"),
        Field("causes_es", "text", "The same in Spanish"),
    ),
)

DATES_DUE = ResultSpec(
    "dates_due",
    "A view of what is due: each stratum's next measurement, and each period that waits to be verified and issued",
    (
        Field("kind", "text", "monitoring or verification"),
        Field("stratum", "text", "The stratum to measure"),
        Field("period", "text", "The period to verify"),
        Field("due_date", "date", "The last day allowed; for a period, a year after its end, or its end if a loss"),
        Field("overdue", "boolean", "Whether that day has passed; under parquet/, on the day of publication"),
    ),
)

_EX_ANTE = Field("ex_ante", "boolean", "Whether the credits are for a forecast, not a measurement")
_ISSUED_EARLY = Field(
    "issued_early", "boolean", "Whether --as-of issued the credits before their period's end; none retires until then"
)
_VERIFIER = Field("verifier", "text", "Who verified the period")
_ACCOUNTS = "tradable, buffer, retired, cancelled or deficit"
LEDGER = ResultSpec(
    "ledger",
    "One row for each movement of whole credits between two accounts. It only grows",
    (
        Field("entry_id", "integer", "Its place in the ledger, from 1"),
        Field("transaction_id", "integer", "The command that posted it; also its line in ledger.jsonl"),
        Field("recorded_at", "timestamp", "When, in UTC"),
        Field("recorded_by", "text", "Who: RODAL_USER, or else the system's user"),
        Field("command", "text", "issue, retire or adjust"),
        Field("movement", "text", "issuance, adjustment, reversal, restitution, repayment or retirement"),
        Field("period", "text", "The period that causes it; null for a retirement"),
        Field("from_account", "text", "tradable, buffer or deficit; issuance for new credits; shortfall for a debt"),
        Field("to_account", "text", f"{_ACCOUNTS}; shortfall when a deficit is repaid"),
        Field("quantity", "integer", "Credits, each of one tonne", "tCO2e"),
        Field("serial_start", "integer", "The first serial number; null for a deficit"),
        Field("serial_end", "integer", "The last serial number"),
        Field("vintage", "integer", "The year of these serials"),
        Field("origin_period", "text", "The period that earned these serials"),
        _EX_ANTE,
        Field("reason", "text", "Why"),
        _VERIFIER,
        Field("beneficiary", "text", "For whom credits were retired"),
        Field("reference", "text", "The retirement's reference"),
        Field("previous_sha256", "text", "The hash of the transaction before"),
        Field("sha256", "text", "The hash of its transaction"),
        _ISSUED_EARLY,
    ),
)
BALANCES = ResultSpec(
    "balances",
    "One row for each account of each project that has issued a period",
    (
        Field("account", "text", _ACCOUNTS),
        Field("quantity", "integer", "Credits in it; for deficit, credits owed", "tCO2e"),
    ),
)
ISSUANCES = ResultSpec(
    "issuances",
    "One row for each issued period, as it stands. run_id is the run that it was last issued or adjusted from",
    (
        PERIOD,
        Field("first_run_id", "text", "The run that it was first issued from"),
        Field("start_date", "date", "The first day that it covers"),
        Field("end_date", "date", "The last day that it covers"),
        tco2e("first_net", "Its net when first issued"),
        tco2e("net", "Its net as it stands"),
        Field("whole", "integer", "Buffer plus tradable; for a loss, minus the reversal", "tCO2e"),
        Field("buffer", "integer", "Credits issued to the buffer", "tCO2e"),
        Field("tradable", "integer", "Credits issued as tradable, before any repaid a deficit", "tCO2e"),
        Field("reversal", "integer", "Credits that its loss takes", "tCO2e"),
        Field("buffer_rate", "text", "The buffer's share, as an exact fraction"),
        _EX_ANTE,
        Field("vanished", "boolean", "Whether it was adjusted to zero because the calculation no longer has it"),
        _VERIFIER,
        Field("accepted_warnings", "integer", "Warnings accepted when it was issued"),
        Field("issued_at", "timestamp", "When it was first issued, in UTC"),
        Field("issued_by", "text", "Who issued it"),
        Field("adjusted_at", "timestamp", "When it was last adjusted, in UTC; null if never"),
        Field("code_sha256", "text", "The hash of the code and factors behind it, as it stands"),
        Field("edition", "integer", "The edition of the rules behind it, as it stands"),
        _ISSUED_EARLY,
    ),
)
WAIVERS = ResultSpec(
    "waivers",
    "One row for each hold that `rodal waive` covered, even if it has since gone. It only grows",
    (
        Field("rule", "text", "The hold's rule"),
        Field("reason", "text", "Why it was waived"),
        Field("waived_by", "text", "Who: RODAL_USER, or else the system's user"),
        Field("waived_at", "timestamp", "When, in UTC"),
        Field("fingerprint", "text", "The finding's fingerprint"),
        Field("message_en", "text", "What the finding said, in English"),
        Field("message_es", "text", "The same in Spanish"),
        Field("extent", "number", "The finding's extent. The waiver covers up to a tenth more"),
    ),
)


def fields_of(spec: ResultSpec) -> tuple[Field, ...]:
    """A table's columns as stored: `project_id` where rows belong to a project, `run_id`, then its own fields."""
    return (RUN_ID, *spec.fields) if spec in (RUNS, WAREHOUSE_INFO) else (PROJECT_ID, RUN_ID, *spec.fields)


@cache
def result_specs() -> dict[str, ResultSpec]:
    """The tables that runs write, by name, with those of every installed methodology."""
    own = (spec for methodology in all_methodologies() for spec in methodology.results)
    return {spec.name: spec for spec in (PROJECTS, RUNS, FINDINGS, INPUT_FILES, RECALCULATIONS, *SHARED_RESULTS, *own)}


def published_specs() -> dict[str, ResultSpec]:
    """Every table and view that a reader finds. `fields_of` gives the columns of each."""
    derived = (LEDGER, BALANCES, ISSUANCES, WAIVERS, DATES_DUE, WAREHOUSE_INFO)
    return result_specs() | {spec.name: spec for spec in derived}
