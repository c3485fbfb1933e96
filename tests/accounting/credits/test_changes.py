"""The discount on the difference, which FONAFIFO does not use, on figures small enough to redo by hand."""

import math
from datetime import date

import numpy as np
import pytest

from rodal.accounting.credits.changes import Change, Span, discount_changes
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.strata import StratumStock

T_90 = {4: 2.131847, 13: 1.770933}
"""Student's t by degrees of freedom, from a table."""


def stock(year, stratum, area_ha, mean, deviation, plots):
    return StratumStock(Campaign(str(year), date(year, 1, 1)), stratum, area_ha, mean, 0, np.arange(plots), deviation)


def change(before, now):
    known = now or before
    span = Span(now.campaign.name if now else "end", known.stratum, date(2000, 1, 1), known.campaign.day)
    return Change(span, before, now, 0, 0)


def test_both_occasions_add_their_errors_and_the_strata_share_the_discount():
    a1, a2 = stock(2020, "a", 10, 50, 8, 5), stock(2024, "a", 10, 110, 20, 5)
    b1, b2 = stock(2020, "b", 30, 40, 6, 10), stock(2024, "b", 30, 35, 9, 10)
    changes = [change(None, a1), change(None, b1), change(a1, a2), change(b1, b2)]
    discount_changes(changes, "difference")
    first = T_90[13] * math.sqrt(80**2 / 5 + 180**2 / 10)
    second = T_90[13] * math.sqrt(200**2 / 5 + 270**2 / 10)
    # The first interval has U = 119 / 1700, so nothing; the second 249 / 450, so all of it.
    whole = math.sqrt(first**2 + second**2)
    assert [c.change_tco2e for c in changes] == [500, 1200, 600, -150]
    assert [c.half_width_tco2e for c in changes] == pytest.approx([first, first, whole, whole])
    assert [c.discount_tco2e for c in changes] == pytest.approx([0, 0, whole * 600 / 750, whole * 150 / 750])


def test_the_next_interval_opens_on_the_undiscounted_estimate():
    first, second = stock(2020, "a", 10, 50, 9, 5), stock(2024, "a", 10, 250, 9, 5)
    changes = [change(None, first), change(first, second)]
    discount_changes(changes, "difference")
    assert changes[0].discount_tco2e == pytest.approx(0.5 * T_90[4] * 90 / math.sqrt(5))
    assert (changes[1].change_tco2e, changes[1].discount_tco2e) == (2000, 0)


def test_a_closing_stratum_loses_its_stock_and_its_error_deepens_the_loss():
    closing = change(stock(2020, "a", 10, 50, 9, 5), None)
    discount_changes([closing], "difference")
    assert closing.change_tco2e == -500
    assert closing.discount_tco2e == pytest.approx(0.5 * T_90[4] * 90 / math.sqrt(5))
