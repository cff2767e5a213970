"""Saving, renaming and retiring a ship."""

from urllib.parse import quote

from playwright.sync_api import expect

from tests.builders import booking, deck, ship
from tests.stability.barge import FUEL, barge


def stored(board, name):
    return board.http.get(f"/v1/ships/{quote(name, safe='')}").json()


def test_an_older_draft_never_overwrites_a_colleague_also_if_both_save_at_once(board, name, visit):
    def colleague_saves(revision, **fields):
        board.post("ship.registered", ship(id=name, **fields).to_data() | {"revision": revision})

    colleague_saves(1)
    view = visit(board, query={"view": "ship", "ship": name})
    view.enter({"Clear height (m)": 4.8, "Most weight (t)": 300})
    colleague_saves(2, decks=[deck(max_weight=400)])
    view.page.reload()
    expect(view.toast).to_contain_text("She has been saved since")
    view.press("Save ship")
    view.press("Go back")
    assert stored(board, name)["decks"][0]["clear_height"] == 5
    view.press("Save ship")
    view.dialog.get_by_role("combobox").select_option(label="Theirs: 400")

    def just_before(route):
        colleague_saves(3, decks=[deck(max_weight=400)], max_cargo_weight=900)
        route.continue_()

    view.page.route("**/v1/events*", just_before, times=1)
    view.press("Save with their changes")
    expect(view.dialog).to_contain_text("Their changes are kept: max cargo weight.")
    view.press("Save with their changes")
    expect(view.toast).to_contain_text("is saved")
    saved = stored(board, name)
    (main,) = saved["decks"]
    assert (main["clear_height"], main["max_weight"], saved["max_cargo_weight"]) == (4.8, 400, 900)

    colleague_saves(5, max_cargo_weight=800)
    view.press("Undo")
    expect(view.toast).to_contain_text("changed elsewhere")
    assert stored(board, name)["max_cargo_weight"] == 800


def test_smaller_tanks_are_questioned_and_leave_her_voyages_their_passengers_and_the_fuel_that_fits(board, name, visit):
    vessel = barge(id=name, passengers={"lcg": 25, "vcg": 5})
    calls = [{"id": "A", "port": "SEGOT", "departure": {"fuel": 50, "passengers": 12}}, "B"]
    board.schedule(name, booking(), vessel=vessel, calls=calls)

    def aboard():
        supplies = board.get(name).json()["calls"][0]["departure"]
        return supplies["fuel"], supplies["passengers"]

    view = visit(board, query={"view": "ship", "ship": name})
    view.page.get_by_role("tab", name="Tables").click()
    view.press("Edit Tanks")
    view.enter(
        {"Pasted cells": "Tank\tContents\tWeight\tLCG (m from midships)\tVCG\nfuel\tVLSFO\t30,500\t-20,000\t1,000"}
    )
    expect(view.dialog).to_contain_text("LCG: read as from midships at x 25 m, with forward positive.")
    view.inspect("from-midships")
    view.press("Use this table")
    view.press("Save ship")
    expect(view.dialog).to_contain_text("50 t of fuel on leaving counts as 30.5 t")
    view.press("Save her anyway")
    expect(view.toast).to_contain_text("is saved")
    assert (aboard(), stored(board, name)["tanks"][0]["lcg"]) == ((30.5, 12), FUEL["lcg"])
    assert any("tanks hold 30.5 t" in warning["detail"] for warning in board.plan(name)["warnings"])
    view.press("Undo")
    expect(view.toast).to_contain_text("Undone")
    assert aboard() == (50, 12)


def test_a_renamed_ship_is_the_same_ship_and_a_retired_one_gets_no_new_voyage(board, name, visit):
    board.schedule(name, vessel=ship(id=name))
    board.post("ship.registered", ship().to_data())
    fleet, renamed = len(board.http.get("/v1/ships").json()), f"Aurora {name}"
    view = visit(board, query={"view": "ship", "ship": name})
    view.page.get_by_role("tab", name="Particulars").click()
    view.enter({"Name": renamed})
    view.press("Save ship")
    expect(view.page.get_by_role("row", name=name)).to_contain_text(renamed)
    assert len(board.http.get("/v1/ships").json()) == fleet
    view.press(f"Retire {renamed}")
    expect(view.dialog).to_contain_text(f"She still has to sail {name}")
    view.press("Retire her")
    view.page.get_by_text("Retired (").click()
    view.inspect("retired")
    view.press("New voyage")
    expect(view.page.get_by_role("combobox", name="Ship")).to_contain_text("tiny")
    expect(view.page.get_by_role("combobox", name="Ship")).not_to_contain_text(renamed)
    view.page.go_back()
    view.page.get_by_text("Retired (").click()
    view.press(f"Bring back {renamed}")
    expect(view.page.get_by_role("link", name=f"Schedule {renamed}")).to_be_visible()
