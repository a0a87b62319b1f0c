"""The model by brute force, in plain Python. It shares no code with the package."""

from itertools import combinations, product


def unit_onward(costs, hubs, first, end, beta, delta):
    seconds = [end] if end in hubs else hubs
    return min(beta * costs[first][second] + delta * costs[second][end] for second in seconds)


def network_value(costs, flows, volumes, weights, beta, delta, first_hub, opening=None):
    sites, hubs = range(len(costs)), sorted(set(first_hub))
    ranked = sorted(volumes[j] * costs[j][first_hub[j]] for j in sites)
    onward = sum(flows[j][m] * unit_onward(costs, hubs, first_hub[j], m, beta, delta) for j in sites for m in sites)
    opened = sum(opening[hub] for hub in hubs) if opening is not None else 0
    return sum(weight * cost for weight, cost in zip(weights, ranked, strict=True)) + onward + opened


def hub_set_optima(
    costs, flows, volumes, weights, beta, delta, hub_count, must=(), may_not=(), opening=None, reach=None
):
    """The best objective of every set of hubs that the rules allow. `reach[j]` limits site j's first leg."""
    sites, optima = range(len(costs)), {}
    for hubs in combinations([site for site in sites if site not in may_not], hub_count):
        if not set(must) <= set(hubs):
            continue
        unit = {k: [unit_onward(costs, hubs, k, m, beta, delta) for m in sites] for k in hubs}
        options = [
            [
                (volumes[j] * costs[j][k], sum(flows[j][m] * unit[k][m] for m in sites))
                for k in ([j] if j in hubs else hubs)
                if reach is None or costs[j][k] <= reach[j]
            ]
            for j in sites
        ]
        values = [
            sum(weight * leg + onward for weight, (leg, onward) in zip(weights, sorted(chosen), strict=True))
            for chosen in product(*options)
        ]
        if values:
            optima[hubs] = min(values) + (sum(opening[hub] for hub in hubs) if opening is not None else 0)
    return optima
