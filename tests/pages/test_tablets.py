"""Two tablets at one call, against PostgreSQL and Kafka with tokens on."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

from tests.builders import booking
from tests.pages.driving import BUDGETS, Board
from tests.pages.tallying import aboard, moves, one_lane, open_tally, show, tap
from tests.plain_client import read_all
from tests.servers import wait_for

READ, WRITE = "r" * 24, "w" * 24
PLATES = [f"AB {number}" for number in range(101, 107)]


@pytest.fixture
def terminal(tmp_path, postgres_url, kafka_env):
    server = Board(tmp_path, WRITE, STOWLINE_READ_TOKEN=READ, STOWLINE_WRITE_TOKEN=WRITE, **BUDGETS, **kafka_env)
    server.database = postgres_url
    yield server.up()
    server.stop()


def test_no_tap_is_lost_or_doubled_by_a_second_tablet_a_stall_or_a_reload(
    terminal, broker, kafka_settings, name, visit
):
    terminal.schedule(name, booking(count=6, references=PLATES), vessel=one_lane(31))
    order, marks = moves(terminal, name)
    one, other = tablets = [open_tally(visit, terminal, name) for _ in range(2)]
    for view in tablets:
        view.page.get_by_label("Token").fill(WRITE)
        view.press("Continue")
        expect(view.cards).to_have_text(order)

    # Both have chosen the deepest mark before the service hears from either.
    with one.stalled(times=1) as first, other.stalled(times=1) as second:
        for view, plate in zip(tablets, order, strict=False):
            with view.page.expect_request("**/v1/events*"):
                view.press(f"Loaded: {plate}")
        for view in tablets:
            expect(view.progress).to_have_text("0 of 6 loaded + 1 not sent")
        for held in (first, second):
            held.pop().continue_()
        for view in tablets:
            expect(view.progress).to_have_text("2 of 6 loaded")
    assert sorted(aboard(terminal, name).values(), reverse=True) == marks[:2]

    with one.stalled() as held:
        with one.page.expect_request("**/v1/events*"):
            one.press(f"Loaded: {order[2]}")
        one.press(f"Loaded: {order[3]}")
        expect(one.unsent).to_contain_text("2 changes not sent yet")
        expect(one.page.locator("#connection")).to_have_text("Offline")
        expect(one.progress).to_have_text("2 of 6 loaded + 2 not sent")
        # The service stores the first, and the answer is lost. Then the other tablet takes that report back.
        assert held[0].fetch().status == 202
        show(other, "Done")
        tap(other, f"Take back: {order[2]}", "not loaded after all")
        held.clear()
        one.page.reload()
        show(one, "Done")
        expect(one.page.locator(".cards li", has_text="not sent yet")).to_have_count(2)
        one.inspect("unsent")
    expect(one.unsent).to_be_empty()
    expect(one.page.locator("#connection")).to_have_text("Live")
    for view in tablets:
        # The fourth car may shut in the mark that was taken back, and the next plan then has room for only five.
        expect(view.progress).to_have_text(re.compile("^3 of [56] loaded$"))
    assert set(aboard(terminal, name)) == {*order[:2], order[3]}
    assert len(set(aboard(terminal, name).values())) == 3
    plan = terminal.plan(name)

    def published():
        # Playwright has this thread's event loop.
        with ThreadPoolExecutor(1) as thread:
            records = thread.submit(asyncio.run, read_all(broker.address, kafka_settings.topics.plans)).result()
        return [json.loads(record.value)["data"] for record in records]

    wait_for(lambda: plan in published(), "the plan on its topic")
