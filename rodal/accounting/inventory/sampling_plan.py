"""What a methodology asks of a field campaign."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class SamplingProtocol:
    """The precision, plot size and minimums by which `rodal plan` sizes a campaign."""

    confidence_pct: float = 90
    target_error_pct: float = 10
    each_stratum_alone: bool = False
    """True where the discount is on each stratum's stock."""
    large_sample: bool = False
    """Size it as n = (t Σ w s / E)² at infinite degrees of freedom, with no finite population."""
    plot_area_m2: float = 500
    min_plots_per_contract: int = 0
    min_sampled_pct: float = 0
    """Of each contract's area."""
    pilot_intensity_pct: float | None = None
    """The share of the area that a first campaign samples."""
    plot_checks_pct: float = 0
    """The share of plots that a second crew measures again."""
    entry_checks_pct: float = 0
    """The share of rows that are typed twice."""
