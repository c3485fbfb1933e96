"""From tonnes to whole credits. This is the only rounding in Rodal, and it never favours the project."""

import math
from collections.abc import Mapping
from fractions import Fraction

from rodal.warehouse.journal.records import Claim

NOISE_TCO2E = 1e-6
"""A gram. Terms that cancel out, as under a cap, leave less than this, which is no loss."""


def whole_credits(net_tco2e: float, buffer_rate: str) -> dict[str, int]:
    """Split a period's net into whole `buffer`, `tradable` and `reversal` credits.

    A gain rounds down, with no tolerance, and its buffer is ceil(credits × buffer_rate). A loss rounds up.
    """
    whole = max(math.floor(net_tco2e), 0)
    buffer = math.ceil(whole * Fraction(buffer_rate))
    reversal = math.ceil(-net_tco2e) if net_tco2e < -NOISE_TCO2E else 0
    return {"buffer": buffer, "tradable": whole - buffer, "reversal": reversal}


def largest_remainder(quantity: int, weights: Mapping[int, float]) -> dict[int, int]:
    """Share a quantity among the vintages of positive weight, exactly. A tie goes to the earlier one."""
    positive = {vintage: Fraction(weight) for vintage, weight in sorted(weights.items()) if weight > 0}
    total = sum(positive.values())
    quotas = {vintage: quantity * weight / total for vintage, weight in positive.items()}
    shares = {vintage: math.floor(quota) for vintage, quota in quotas.items()}
    by_remainder = sorted(quotas, key=lambda vintage: shares[vintage] - quotas[vintage])
    for vintage in by_remainder[: quantity - sum(shares.values())]:
        shares[vintage] += 1
    return {vintage: share for vintage, share in shares.items() if share}


def at_zero(claim: Claim) -> Claim:
    """A copy of a claim with no net and no credits, marked `vanished`: a period that the calculation lacks."""
    nothing = {"net_tco2e": 0.0, "vintage_nets_tco2e": {}, "buffer": 0, "tradable": 0, "reversal": 0}
    return claim.model_copy(update={**nothing, "vanished": True})
