"""The warehouse's tables: its own, those that methodologies share, and those that each adds."""

from functools import cache

from rodal.core.columns import Field, ResultSpec
from rodal.methodologies import all_methodologies
from rodal.methodologies.shared.result_tables import PERIOD, PLACE, SHARED_RESULTS, tco2e

PROJECT_ID = Field("project_id", "text", "The project")
RUN_ID = Field("run_id", "text", "The run that wrote the row")

FINDINGS = ResultSpec(
    "findings",
    "One row for each problem in a project's latest inputs",
    (
        Field("severity", "text", "error, which blocks the project, or warning"),
        Field("rule", "text", "The rule's name"),
        *PLACE,
        Field("column", "text", "The standard column, or the key of project.yaml"),
        Field("value", "text", "What the cell holds"),
        Field("message", "text", "Where, what and what to do, in the language of the latest run"),
        Field("message_en", "text", "The same in English"),
        Field("message_es", "text", "The same in Spanish"),
        Field("total_rows", "integer", "How many rows broke the rule; at most 1,000 are listed"),
        Field("scope", "text", "project, or portfolio for a rule across projects"),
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


def fields_of(spec: ResultSpec) -> tuple[Field, ...]:
    return (RUN_ID, *spec.fields) if spec in (RUNS, WAREHOUSE_INFO) else (PROJECT_ID, RUN_ID, *spec.fields)


@cache
def result_specs() -> dict[str, ResultSpec]:
    """The tables that runs write."""
    own = (spec for methodology in all_methodologies() for spec in methodology.results)
    return {spec.name: spec for spec in (PROJECTS, RUNS, FINDINGS, INPUT_FILES, RECALCULATIONS, *SHARED_RESULTS, *own)}


def published_specs() -> dict[str, ResultSpec]:
    """Every table and view that a reader finds. `fields_of` gives the columns of each."""
    from rodal.warehouse.ledger.tables import BALANCES, ISSUANCES, LEDGER

    return result_specs() | {spec.name: spec for spec in (LEDGER, BALANCES, ISSUANCES, DATES_DUE, WAREHOUSE_INFO)}
