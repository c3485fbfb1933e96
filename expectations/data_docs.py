"""Great Expectations' Data Docs: a page for each project, with every rule that was judged."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import great_expectations as gx
import numpy as np
from great_expectations.core import ExpectationSuiteValidationResult, ExpectationValidationResult, RunIdentifier
from great_expectations.data_context.types.base import DataContextConfig, InMemoryStoreBackendDefaults
from great_expectations.data_context.types.resource_identifiers import (
    ExpectationSuiteIdentifier,
    ValidationResultIdentifier,
)

from rodal.core.columns import Between
from rodal.core.findings import SEVERITIES
from rodal.core.rules import Observation, OneOf
from rodal.expectations.custom import FAILING_POSITIONS
from rodal.expectations.findings import findings_of
from rodal.expectations.suites import judge, split_positions

_EXAMPLES_PER_RULE = 5
# The site's templates read Markdown, HTML and $variables in any text, so users' text loses those signs.
_MARKUP = re.compile(r"[<>&$`*\[\]\\\"{}]")


def write_data_docs(folder: Path, projects: Iterable[tuple[str, Sequence[Observation]]]) -> None:
    """Judge each project's observations and write the site, from folder/index.html. Names must be safe in a path."""
    site: Any = {
        "class_name": "SiteBuilder",
        "show_how_to_buttons": False,
        "store_backend": {"class_name": "TupleFilesystemStoreBackend", "base_directory": str(folder.resolve())},
        "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
    }
    settings = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        data_docs_sites={"rodal": site},
        analytics_enabled=False,
    )
    context = gx.get_context(settings, mode="ephemeral")
    run = RunIdentifier("rodal check", datetime.now(UTC))
    for name, observations in projects:
        worst_first = sorted(observations, key=lambda seen: list(SEVERITIES).index(seen.rule.severity))
        results = [_described(seen, result) for seen, result in judge(worst_first).results]
        passed = sum(bool(result.success) for result in results)
        validation = ExpectationSuiteValidationResult(
            success=passed == len(results),
            results=results,
            suite_name=name,
            statistics={
                "evaluated_expectations": len(results),
                "successful_expectations": passed,
                "unsuccessful_expectations": len(results) - passed,
                "success_percent": 100 * passed / len(results) if results else None,
            },
            meta={
                "great_expectations_version": gx.__version__,
                "expectation_suite_name": name,
                "run_id": run,
                "validation_time": f"{run.run_time:%Y%m%dT%H%M%S.%fZ}",
                "active_batch_definition": {"data_asset_name": name},
            },
        )
        expectations = [result.expectation_config for result in results if result.expectation_config]
        context.suites.add(gx.ExpectationSuite(name, expectations))
        key = ValidationResultIdentifier(ExpectationSuiteIdentifier(name), run, name)
        context.validation_results_store.set(key, validation)
    context.build_data_docs()


def _described(observations: list[Observation], result: ExpectationValidationResult) -> ExpectationValidationResult:
    """Edit a result for the site: name its rule and bounds, and give example messages in place of positions."""
    rule = observations[0].rule
    positions = np.array(result.result.pop(FAILING_POSITIONS)[:_EXAMPLES_PER_RULE], int)
    failing = split_positions(positions, observations)
    examples = [_MARKUP.sub(" ", str(finding.message)) for finding in findings_of(observations, failing)]
    result.result["partial_unexpected_list"] = examples
    result.success = result.success or rule.severity == "note"  # a note tells, and fails nothing
    bounds = ""
    if isinstance(rule.expect, Between):
        low, high = ("…" if bound is None else f"{bound:.6g}" for bound in (rule.expect.low, rule.expect.high))
        bounds = f": {low} – {high}"
    elif isinstance(rule.expect, OneOf):
        bounds = f": {', '.join(rule.expect.words)}"
    if configuration := result.expectation_config:
        configuration.description = f"`{rule.name}` ({SEVERITIES[rule.severity]}){bounds}"
        configuration.kwargs["column"] = _MARKUP.sub(" ", configuration.kwargs["column"])
        configuration.kwargs.pop("batch_id", None)
    return result
