"""Facts are stored as JSON, where mypy cannot follow them, so their types are compared with what is really written."""

from stowline.domain import fact_data
from stowline.store.facts import VoyageFacts
from tests.builders import CAR, booking

TYPES = {
    "schedule": fact_data.ScheduleData,
    "call": fact_data.CallData,
    "carried": fact_data.CarriedData,
    "departure": fact_data.DepartureData,
    "gated": fact_data.GatedData,
    "missed": fact_data.UnitData,
    "weight": fact_data.WeightData,
    "start": fact_data.StartData,
    "load": fact_data.LoadData,
    "discharge": fact_data.DischargeData,
    "panel": fact_data.PanelData,
}


def test_each_fact_has_the_keys_of_its_type(terminal, monkeypatch):
    written, put = [], VoyageFacts.put
    monkeypatch.setattr(VoyageFacts, "put", lambda *given: (written.append(given[2]), put(*given)))
    unit, place = {"booking": "B1", "unit": 1}, {"deck": "main", "x": 25, "y": 0}
    terminal.schedule(booking(count=2), meta={"line": "north"})
    terminal.send("cargo.carried", id="R", ship="tiny", booking=booking("R"), category=CAR, units=[{"unit": 1}])
    terminal.send("panel.held", panel="P1", level=2.0)
    terminal.send("unit.gated", **unit, call="A", weight=1.6)
    terminal.send("unit.weighed", **unit, weight=1.7)
    terminal.send("unit.missed", booking="B1", unit=2)
    terminal.send("unit.started", **unit, **place, call="A", by="tug 1")
    terminal.send("unit.loaded", **unit, **place, call="A")
    terminal.send("port.departed", call="A", loaded="as_reported")
    terminal.send("unit.discharged", **unit, call="B")
    typed = [(fact.thing[0], set(fact.data)) for fact in written if fact and fact.thing[0] in TYPES]
    assert {kind for kind, _ in typed} == TYPES.keys()
    for kind, keys in typed:
        assert TYPES[kind].__required_keys__ <= keys <= TYPES[kind].__annotations__.keys(), kind
