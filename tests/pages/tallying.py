"""A ship with one lane, so that the order of her marks is plain, and the tally of her call."""

from playwright.sync_api import expect

from tests.builders import deck, ramp, ship
from tests.pages.driving import TABLET

PLATES = ["AB 123", "CD 456", "EF 789", "GH 012"]


def one_lane(length=21, id="one lane", **fields):
    """She takes four cars. Her deck bears 3 t/m², or 21 t under one of them."""
    return ship([deck(length=length, width=3, lanes=[{"y": 0, "width": 3}])], [ramp(width=3)], id=id, **fields)


def moves(board, name, kind="load", call=0):
    """The plates of a call's list in their order, and their marks' x."""
    listed = board.get(name, "/work").json()[call][kind]["moves"]
    return [move["reference"] for move in listed], [move["x"] for move in listed]


def aboard(board, name):
    return {at["reference"]: at["x"] for at in board.actuals(name).get("loaded", [])}


def open_tally(visit, board, name, viewport=TABLET):
    view = visit(board, name, {"view": "tally"}, viewport=viewport, has_touch=True)
    view.cards, view.progress = view.page.locator(".cards h2"), view.page.locator(".progress")
    return view


def tap(view, label, says):
    view.press(label)
    expect(view.toast).to_contain_text(says)


def show(view, tab):
    view.page.get_by_role("tab", name=tab).click()
