"""Forests of known carbon, calm and troubled, under each methodology that measures trees."""

import os
import random
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

import pytest

from tests.accounting.made_up import work_out
from tests.safeguards.forests import ALONE, EVENTS, KINDS, calm

ROUNDS = int(os.environ.get("RODAL_SIMULATION_ROUNDS", "2"))
"""Each gives every kind of project 10 calm forests, one for each event, and 10 with two or three events."""


@dataclass
class Trial:
    name: str
    forest: object
    result: object

    def free_periods(self):
        """The periods before the first that a hold stops. A loss is measured only by a campaign that is not held."""
        if self.result.outcome.errors:
            return []
        first = min((hold.holds_from or date.min for hold in self.result.findings(severity="hold")), default=date.max)
        periods = self.result.rows("periods")
        free = [period for period in periods if period["end_date"] < first]
        measured_by = max((period["end_date"] for period in free), default=date.min)
        waiting = {
            row["period"]
            for row in self.result.rows("period_holds")
            if (row["measured_again"] or date.min) > measured_by
        }
        return list(takewhile(lambda period: period["period"] not in waiting, free))

    def issued_and_true_tco2e(self):
        free = self.free_periods()
        return (sum(p["net_tco2e"] for p in free), self.forest.truth_tco2e(free[-1]["end_date"])) if free else (0, 0)


@pytest.fixture(scope="module", params=KINDS)
def trials(request, tmp_path_factory):
    chance, forests = random.Random(request.param), {}
    for turn in range(ROUNDS):
        combined = [chance.sample(EVENTS, chance.randint(2, 3)) for _ in range(10)]
        for number, events in enumerate([[]] * 10 + [[event] for event in ALONE] + combined):
            name = f"{turn}-{number} " + (", ".join(event.__name__ for event in events) or "calm")
            forests[name] = calm(request.param, name)
            for event in events:
                event(forests[name])
    projects = [forest.files(name.split()[0]) for name, forest in forests.items()]
    results = work_out(tmp_path_factory.mktemp("forests"), *projects)
    assert not any("internal_error" in result.rules for result in results)
    return list(map(Trial, forests, forests.values(), results))


def test_nothing_that_is_free_to_issue_is_over_110_percent_of_its_truth(trials):
    figures = {trial.name: trial.issued_and_true_tco2e() for trial in trials}
    assert {name: pair for name, pair in figures.items() if pair[0] > max(1.1 * pair[1], 0)} == {}


def test_calm_forests_issue_with_no_hold_and_near_their_truth(trials):
    calm_ones = [trial for trial in trials if trial.name.endswith("calm")]
    assert sum(not trial.result.findings(severity="hold") for trial in calm_ones) >= 0.95 * len(calm_ones)
    for trial in calm_ones:
        undiscounted = trial.result.total("net_tco2e") + trial.result.total("uncertainty_discount_tco2e")
        assert undiscounted == pytest.approx(trial.forest.truth_tco2e(date(2021, 11, 30)), rel=0.05)


def test_the_holds_are_what_stops_the_troubled_ones(trials):
    troubled = [trial for trial in trials if not trial.name.endswith("calm") and not trial.result.outcome.errors]
    last_day = date(2021, 11, 30)
    assert sum(t.result.total("net_tco2e") > 1.1 * t.forest.truth_tco2e(last_day) for t in troubled) >= 5
    assert sum(len(t.free_periods()) == len(t.result.rows("periods")) for t in troubled) >= 5
