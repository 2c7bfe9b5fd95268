"""The Portuguese formulas, written out again from the source, to check results against."""

ATMOSPHERE = 1013.25


def outlet_mbar(inlet, flow, length, bore, rise, medium):
    friction = 1.2 * length * 0.62 * flow**1.82 / bore**4.82
    after = (
        max(0.0, (inlet + ATMOSPHERE) ** 2 - 48.6e6 * friction) ** 0.5 - ATMOSPHERE
        if medium
        else inlet - 23200 * friction
    )
    return after + 0.1293 * (1 - 0.65) * rise


def velocity_m_s(inlet, outlet, flow, bore):
    return 354 * flow * ATMOSPHERE / (bore**2 * ((inlet + outlet) / 2 + ATMOSPHERE))


def tree_complies(rows, loads_kw, supply_mbar, bores):
    """`rows` are from, to, length and rise, upstream first."""
    medium, flows = supply_mbar > 50, {node: kw * 3.6 / 37.91 for node, kw in loads_kw.items()}
    for start, end, *_ in reversed(rows):
        flows[start] = flows.get(start, 0) + flows[end]
    pressures, heights = {rows[0][0]: supply_mbar}, {rows[0][0]: 0}
    for (start, end, length, rise), bore in zip(rows, bores, strict=True):
        heights[end] = heights[start] + rise
        pressures[end] = outlet_mbar(pressures[start], flows[end], length, bore, rise, medium)
        if pressures[end] <= 0 or velocity_m_s(pressures[start], pressures[end], flows[end], bore) > (
            15 if medium else 10
        ):
            return False
    air = 1.293 * 273.15 / 288.15
    gas = 0.65 * air * (1 + supply_mbar / ATMOSPHERE) / (1 - 0.002 * supply_mbar / 1000)
    overstated_mbar_m = 0.1293 * (1 - 0.65) - (air - gas) * 9.80665 / 100
    worse = {node: pressures[node] - max(0, overstated_mbar_m * heights[node]) for node in loads_kw}
    return min(worse.values()) >= supply_mbar - (30 if medium else 1.5) - 1e-9
