"""Charts as Vega-Lite specifications. Users' text goes in as data alone, never as a field name or an expression."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from rodal.core.language import Language
from rodal.reports.monitoring.formats import DECIMAL, THOUSANDS

Spec = dict[str, Any]

WIDTH_PX = 680
INK, MUTED, RULE = "#1f2a26", "#5f6b66", "#e1e6e3"
GREEN, PALE_GREEN, RUST, SLATE = "#2c6249", "#8fb8a0", "#b8694d", "#7d8f9e"
SERIES = (GREEN, "#c8963e", "#4c7ba6", RUST, "#86659c", "#56a6a0", "#8a8f4a", "#6b6b6b")
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"  # vl-convert measures text in the first, which it carries.
_LEGEND_CHARACTERS = 100
_LABELS = {"labelColor": MUTED, "labelFontSize": 11, "titleColor": MUTED, "titleFontSize": 11, "titleFontWeight": 400}
_CONFIG = {
    "font": FONT,
    "aria": False,
    "view": {"stroke": None},
    "axis": {
        **_LABELS,
        "gridColor": RULE,
        "domain": False,
        "ticks": False,
        "labelPadding": 6,
        "titlePadding": 8,
        "labelLimit": 0,
    },
    "legend": {**_LABELS, "orient": "bottom", "title": None, "labelLimit": 0, "symbolOpacity": 1, "columnPadding": 16},
    "text": {"color": INK, "fontSize": 11},
}


def to_svg(spec: Spec, language: Language) -> str:
    """Render a specification in the reports' style, with the language's number format and no network access."""
    import vl_convert

    signs = {"decimal": DECIMAL[language], "thousands": THOUSANDS[language], "grouping": [3], "currency": ["", ""]}
    whole = {"width": WIDTH_PX, "autosize": "fit-x", "padding": 4, "background": None, "config": _CONFIG, **spec}
    return vl_convert.vegalite_to_svg(whole, format_locale={**signs, "minus": "-"}, allowed_base_urls=[])


def amount(field: str, title: str | None = None, **more: object) -> Spec:
    """Return the encoding of a numeric field. Keyword arguments add to or replace its settings."""
    return {"field": field, "type": "quantitative", "title": title, "axis": {"tickCount": 6, "format": ",~f"}, **more}


def category(field: str, **more: object) -> Spec:
    """Return the encoding of a text field, untitled and in the order of the data."""
    return {"field": field, "type": "nominal", "sort": None, "title": None, **more}


def colours(names: Sequence[str], palette: Sequence[str] = SERIES) -> Spec:
    """Return the encoding that colours the field `series`, with as many legend columns as the names allow."""
    scale = {"domain": list(names), "range": list(palette[: len(names)])}
    return category("series", scale=scale, legend={"columns": _LEGEND_CHARACTERS // (4 + max(map(len, names)))})


def layer(mark: Spec, rows: Sequence[Spec] | None = None, /, **encoding: Spec) -> Spec:
    """Return one layer of a chart. Without `rows`, the layer uses the chart's data."""
    return {"mark": mark, "encoding": encoding, **({} if rows is None else {"data": {"values": list(rows)}})}


class Step(NamedTuple):
    """A bar of a waterfall: a total drawn from zero, or a change from the bar before. `shown` is its printed value."""

    label: str
    change: float
    shown: str
    is_total: bool


def waterfall(steps: Sequence[Step], unit: str) -> Spec:
    """Chart steps as horizontal bars, each change starting where the bar before it ended."""
    bars, level = [], 0.0
    for step in steps:
        start, level = (0.0, step.change) if step.is_total else (level, level + step.change)
        colour = (GREEN if step.change >= 0 else RUST) if step.is_total else PALE_GREEN if step.change >= 0 else SLATE
        right = max(start, level)
        bars.append(
            {"label": step.label, "shown": step.shown, "from": start, "to": level, "right": right, "colour": colour}
        )
    y = category("label", axis={"labelColor": INK, "labelFontSize": 12})
    fill = {"field": "colour", "type": "nominal", "scale": None}
    return {
        "height": 25 * len(bars),
        "data": {"values": bars},
        "layer": [
            layer({"type": "bar", "height": 16}, y=y, x=amount("from", unit), x2={"field": "to"}, color=fill),
            layer({"type": "text", "align": "left", "dx": 5}, y=y, x=amount("right", unit), text={"field": "shown"}),
        ],
    }


def intervals(rows: Sequence[Spec], series: Sequence[str], unit: str) -> Spec:
    """Chart means with their intervals. Each row has label, series, mean, low and high."""
    shared = {
        "y": category("label", axis={"grid": True, "tickBand": "extent"}),
        "yOffset": category("series", scale={"domain": list(series)}),
        "color": colours(series),
    }
    return {
        "height": len({row["label"] for row in rows}) * (16 + 8 * len(series)),
        "data": {"values": list(rows)},
        "layer": [
            layer({"type": "rule", "strokeWidth": 2}, x=amount("low", unit), x2={"field": "high"}, **shared),
            layer({"type": "circle", "size": 50, "opacity": 1}, x=amount("mean", unit), **shared),
        ],
    }


def yearly_lines(rows: Sequence[Spec], series: Sequence[str], unit: str) -> Spec:
    """Chart one line over the years for each of at most two series. Each row has year, series and value."""
    years = {"format": "d", "tickMinStep": 1, "grid": False, "tickCount": 10}
    x = amount("year", axis=years, scale={"zero": False, "nice": False, "padding": 12})
    mark = {"type": "line", "strokeWidth": 2, "point": {"size": 22}}
    return {"height": 190, **layer(mark, rows, x=x, y=amount("value", unit), color=colours(series, (SLATE, GREEN)))}


def curves(lines: Sequence[Spec], points: Sequence[Spec], series: Sequence[str], x_title: str, y_title: str) -> Spec:
    """Chart fitted lines over measured points. Each row of either has series, x and y."""
    scale = {"zero": False}
    shared = {"x": amount("x", x_title, scale=scale), "y": amount("y", y_title, scale=scale), "color": colours(series)}
    return {
        "height": 220,
        "layer": [
            layer({"type": "circle", "size": 16, "opacity": 0.45}, points, **shared),
            layer({"type": "line", "strokeWidth": 1.8}, lines, **shared),
        ],
    }


def quadrants(points: Sequence[Spec], means: tuple[float, float], x_title: str, y_title: str) -> Spec:
    """Chart labelled points, split by a dashed line at each axis's mean. Each point has label, x and y."""
    x = amount("x", x_title, scale={"zero": False, "padding": 70})
    y = amount("y", y_title, scale={"zero": False, "padding": 30})
    for axis in (x, y):
        axis["axis"]["grid"] = False
    split, centre = {"type": "rule", "color": SLATE, "strokeDash": [4, 3]}, [{"x": means[0], "y": means[1]}]
    return {
        "height": 300,
        "view": {"stroke": RULE},
        "layer": [
            layer(split, centre, x=x),
            layer(split, centre, y=y),
            layer({"type": "circle", "size": 70, "opacity": 1, "color": GREEN}, points, x=x, y=y),
            layer({"type": "text", "dy": -11}, points, x=x, y=y, text={"field": "label"}),
        ],
    }
