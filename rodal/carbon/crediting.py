"""From the terms of a period to its net, buffer and tradable credits."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from rodal.core.arrays import Bools, Floats

TermName = Literal["removals", "uncertainty_discount", "avoided", "baseline", "emissions", "leakage", "above_cap"]
SIGNS: dict[TermName, int] = {
    "removals": 1,
    "uncertainty_discount": -1,
    "avoided": 1,
    "baseline": -1,
    "emissions": -1,
    "leakage": -1,
    "above_cap": -1,
}


def net_tco2e(terms: Mapping[TermName, Floats]) -> Floats:
    return np.asarray(sum(sign * terms[name] for name, sign in SIGNS.items() if name in terms))


def above_cap_tco2e(uncapped_net_tco2e: Floats, cap_tco2e: float) -> Floats:
    """What each row gives up so that the running net never passes the cap; negative when the total falls back."""
    return np.asarray(np.diff(np.maximum(np.cumsum(uncapped_net_tco2e) - cap_tco2e, 0), prepend=0.0))


def split_net(net: Floats, period_gains: Bools, buffer_share: float) -> dict[str, Floats]:
    """Rows of a period with a positive net feed the buffer, even a negative vintage; any other is a reversal."""
    buffer = np.where(period_gains, buffer_share * net, 0.0)
    return {
        "net_tco2e": net,
        "buffer_tco2e": buffer,
        "tradable_tco2e": np.where(period_gains, net - buffer, 0.0),
        "reversal_tco2e": np.where(period_gains, 0.0, 0.0 - net),
    }
