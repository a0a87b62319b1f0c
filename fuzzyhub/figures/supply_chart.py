"""Who makes what for which hub, as a flow diagram."""

from collections import Counter
from itertools import cycle

import plotly.graph_objects as go

from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.figures import frame
from fuzzyhub.figures.labels import shortened, site_names
from fuzzyhub.figures.numbers import volume
from fuzzyhub.figures.palette import palette, translucent

# The rest are drawn as one, since there are no more colours to tell them apart.
_MOST_PRODUCTS = 5
_OTHERS = "Other products"


def supply_chart(solution: Solution, plan: Plan, units: Units, *, dark: bool = False) -> go.Figure:
    """Plants on the left and hubs on the right, with a band for each product, as wide as its expected volume."""
    colours, names = palette(dark), site_names(solution.problem.dataset.sites)
    if not plan.supply:
        return frame.empty_chart("No plant supplies this network.", colours)
    bands = _bands(plan)
    products = list(dict.fromkeys(product for _, product, _ in bands))
    hues = colours.blue, colours.orange, colours.green, colours.purple, colours.red, colours.grey
    hue_of = dict(zip(products, cycle(hues)))
    plants, hubs = (list(dict.fromkeys(band[end] for band in bands)) for end in (0, 2))
    diagram = {
        "type": "sankey",
        "node": {
            "label": [frame.safe(shortened(names[site], 32)) for site in (*plants, *hubs)],
            "color": colours.muted,
            "line": {"width": 0},
            "thickness": 10,
            "hoverinfo": "none",
        },
        "link": {
            "source": [plants.index(plant) for plant, _, _ in bands],
            "target": [len(plants) + hubs.index(hub) for _, _, hub in bands],
            "value": list(bands.values()),
            "color": [translucent(hue_of[product], 0.55) for _, product, _ in bands],
            "customdata": [
                frame.safe(f"{names[plant]} → {names[hub]}: {volume(carried, units)}{product and f', {product}'}")
                for (plant, product, hub), carried in bands.items()
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        "textfont": {"color": colours.text, "size": 13, "shadow": f"0 0 3px {colours.paper}, 0 0 3px {colours.paper}"},
    }
    # The diagram has no legend of its own.
    keys = [
        frame.points([None], [None], [""], hue_of[name], name, symbol="square", size=12) for name in products if name
    ]
    hidden, height = {"visible": False}, max(340, 80 + 26 * max(len(plants), len(hubs)))
    return frame.chart([diagram, *keys], colours, height=height, xaxis=hidden, yaxis=hidden)


def _bands(plan: Plan) -> dict[tuple[str, str, str], float]:
    """By plant, product and hub, the largest product first."""
    totals: Counter[str] = Counter()
    for one in plan.supply:
        totals[one.product or ""] += round(1e6 * one.volume)
    ranks = {product: rank for rank, (product, _) in enumerate(totals.most_common(_MOST_PRODUCTS))}
    bands: dict[tuple[str, str, str], float] = {}
    for one in sorted(plan.supply, key=lambda one: ranks.get(one.product or "", len(ranks))):
        key = one.plant, (one.product or "") if (one.product or "") in ranks else _OTHERS, one.hub
        bands[key] = bands.get(key, 0.0) + one.volume
    return bands
