"""Records that other people's clients write."""

import asyncio

from tests.plain_client import ODD_HEADERS, produce
from tests.production.traffic import as_record, booked, registered, scheduled


def test_header_names_that_are_not_utf8_and_a_schema_registrys_framing_lose_no_event(terminal):
    terminal.env["STOWLINE_KAFKA_PARTITIONS"] = "12"
    terminal.create_topics()
    terminal.send([registered(), scheduled("V1")])
    records = [as_record(terminal.topics, booked("V1", f"B{n}")) | {"partition": n % 12} for n in range(120)]
    for n in (0, 41, 118):
        records[n]["headers"] = ODD_HEADERS
    records[7]["value"] = b"\0\0\0\1\x7b" + records[7]["value"]
    terminal.produce(records[:60])
    asyncio.run(produce(terminal.broker.address, records[60:], compression_type="gzip"))

    service = terminal.start("voyages", "board").wait_ready()

    service.wait_until(lambda: terminal.uncommitted() == 0, "all was committed")
    stored = {booking["id"] for booking in service.get("/v1/voyages/V1")["bookings"]}
    assert stored == {f"B{n}" for n in range(120)}
