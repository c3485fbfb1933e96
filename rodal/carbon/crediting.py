"""From the terms of a period to its net, buffer and tradable credits."""

from collections.abc import Mapping
from typing import Literal, get_args

import numpy as np

from rodal.carbon import shared_equations as shared
from rodal.core.arrays import Bools, Floats

TermName = Literal["removals", "uncertainty_discount", "avoided", "baseline", "emissions", "leakage", "above_cap"]
SIGNS: dict[TermName, int] = {
    term: int(shared.NET.number(**{name: name == term for name in get_args(TermName)})) for term in get_args(TermName)
}
"""Each term's sign in the equation of the net."""


def net_tco2e(terms: Mapping[TermName, Floats]) -> Floats:
    """Add up the terms with their signs (`shared_equations.NET`). A term that is left out is zero."""
    return np.asarray(sum(sign * terms[name] for name, sign in SIGNS.items() if name in terms))


def above_cap_tco2e(uncapped_net_tco2e: Floats, cap_tco2e: Floats | float) -> Floats:
    """What each row gives up so that the running net never passes its cap; negative when the total falls back."""
    before, caps = (
        np.append(0.0, np.cumsum(uncapped_net_tco2e))[:-1],
        np.broadcast_to(cap_tco2e, len(uncapped_net_tco2e)),
    )
    values = {"uncapped_before_tco2e": before, "uncapped_net_tco2e": uncapped_net_tco2e, "cap_tco2e": caps}
    further = shared.OVER_LOWER_CAP(**values, earlier_cap_tco2e=np.roll(caps, 1))
    return np.append(shared.OVER_CAP(**values)[:1], further[1:])


def split_net(net: Floats, period_gains: Bools, buffer_share: float) -> dict[str, Floats]:
    """Split a row's net into buffer and tradable if its period gains, even in a negative vintage; else reverse it."""
    buffer = np.where(period_gains, shared.BUFFER(buffer_share=buffer_share, net=net), 0.0)
    return {
        "net_tco2e": net,
        "buffer_tco2e": buffer,
        "tradable_tco2e": np.where(period_gains, shared.TRADABLE(net=net, buffer=buffer), 0.0),
        "reversal_tco2e": np.where(period_gains, 0.0, shared.REVERSAL(net=net)),
    }
