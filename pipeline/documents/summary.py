"""The few lines that sum a design up, for the terminal, the report and the review page."""

from pipeline.documents.language import Language
from pipeline.documents.tables import flow_unit
from pipeline.model.design import Design


def summary(design: Design, say: Language) -> list[tuple[str, str]]:
    rows, sizing, station = [], design.sizing, design.station
    if design.takeoff is None:
        return []
    if sizing:
        network, sizes = sizing.network, sorted(set(sizing.sizes), key=lambda size: size.inner_mm)
        span = " – ".join(dict.fromkeys((sizes[0].label, sizes[-1].label)))
        length_m, mass_kg = sum(run.length_m for run in network.runs), sizing.mass_kg(tuple(range(len(network.runs))))
        is_weighed = all(size.mass_kg_m for size in sizes)
        rows.append(
            (
                say("word.network"),
                say(
                    "text.network" if is_weighed else "text.network-unweighed",
                    runs=len(network.runs),
                    length=length_m,
                    sizes=span,
                    mass=mass_kg,
                ),
            )
        )
        for case in sizing.cases:
            tightest = min(range(len(case.consumers)), key=lambda index: case.consumers[index].margin_mbar)
            text = say(
                "text.load",
                gas=say(f"gas.{case.gas.key}"),
                consumers=len(case.consumers),
                flow=sum(case.supply_m3h),
                unit=flow_unit(case.gas.reference_c),
                pressure=case.supply_mbar[0],
                name=network.consumers[tightest].name,
                margin=case.consumers[tightest].margin_mbar,
            )
            rows.append((say("word.load"), text))
        if sizing.least_factor < 1 - 1e-9:
            rows.append((say("topic.simultaneity"), say("text.factor", factor=sizing.least_factor)))
    if station:
        line = station.lines[0]
        models = [
            f"{s.model} DN {s.dn}" for s in (line.filter, line.regulator, line.relief, station.meter) if s and s.model
        ]
        heater = station.thermal and station.thermal.heater
        models += [f"{say(f'part.{heater.kind}')} {say.number(heater.duty_kw, 1)} kW"] if heater else []
        pipes = " / ".join(station.sections[side].size.label for side in ("inlet", "outlet"))
        rows.append((say("word.station"), "; ".join((pipes, *models))))
    return rows
