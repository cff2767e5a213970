"""The crew's PDF: for each leg its figures, a page for each deck, and the lists of its first call."""

from __future__ import annotations

import re

from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.drawing.deck_page import DeckPage, page_extents
from stowline.drawing.figure import INK, MUTED
from stowline.drawing.leg_page import leg_page
from stowline.drawing.list_page import ListPages
from stowline.drawing.palette import RED
from stowline.drawing.paper import Paper
from stowline.drawing.sheet import (
    Sheet,
    call_name,
    current_leg,
    leg_name,
    leg_sheet,
    plan_name,
    require_drawable,
    ship_sheet,
)
from stowline.sheets.fal7 import fal7_table, omissions
from stowline.stowage.checker import positions
from stowline.stowage.results.directions import described
from stowline.stowage.results.manifest import CAUTION, ManifestRow, manifest


def ship_pdf(ship: Ship) -> bytes:
    return sheet_pdf(ship, ship_sheet(ship, page_extents(ship)), ship.id)


def sheet_pdf(ship: Ship, sheet: Sheet, stamp: str, words: str = "") -> bytes:
    """A page for each deck of a sheet that was made with `page_extents`. Any `words` head a page of their own."""
    paper = Paper(sheet.title, stamp)
    for deck in sheet.decks:
        paper.start(deck.title, deck.facts, outline=0)
        DeckPage(paper, ship, sheet).paint(deck)
    if words:
        paper.start("Directions", outline=0)
        for sentence in re.split(r"(?<=\.) | · ", words):
            paper.paragraph(sentence)
    return paper.finish()


def plan_pdf(ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork], leg: int | None = None) -> bytes:
    """Of one leg, counted from 1, or of the leg under way and all that follow."""
    require_drawable(ship, voyage, plan, 1 if leg is None else leg)
    legs = len(plan.legs)
    chosen = range(current_leg(voyage), legs + 1) if leg is None else range(leg, leg + 1)
    paper, extents = Paper(f"{voyage.id} · {ship.name or ship.id}", plan_name(plan)), page_extents(ship)
    at_call = {call.call: call for call in described(ship, voyage, plan, work)}
    lists = [at_call.get(call.id) or CallWork(call=call.id) for call in voyage.calls]
    for number in chosen:
        paper.approval = plan.legs[number - 1].approval
        leg_page(paper, ship, voyage, plan, number)
        sheet = leg_sheet(ship, voyage, plan, number, extents)
        turns = {move.key: turn for turn, move in enumerate(lists[number - 1].load.moves, 1)}
        remark = f"Numbers are turns in the load list of {call_name(voyage.calls[number - 1])}." if turns else ""
        for deck in sheet.decks:
            paper.start(f"{deck.title} · {leg_name(voyage, number)}", deck.facts, outline=1)
            DeckPage(paper, ship, sheet, turns or None).paint(deck, remark)
        _lists(paper, ship, voyage, plan, number - 1, lists[number - 1])
    # The crew of a ship at sea needs the next call's discharge list, even if no later leg is printed.
    if (last := chosen[-1]) == legs or last == len(voyage.actuals.legs if voyage.actuals else []):
        _lists(paper, ship, voyage, plan, last, CallWork(call=lists[last].call, discharge=lists[last].discharge))
    approvals = [plan.legs[number - 1].approval for number in chosen]
    lapsed = next((approval for approval in approvals if approval and not approval.current), None)
    paper.approval = approvals[0] if len(chosen) == 1 else lapsed
    calls = [call.id for call in voyage.calls]
    rows = manifest(ship, voyage, plan)
    manifest_pages(paper, [r for r in rows if any(calls.index(r.load) < n <= calls.index(r.discharge) for n in chosen)])
    return paper.finish()


def manifest_pages(paper: Paper, rows: list[ManifestRow]) -> None:
    """None if there are no dangerous goods."""
    if rows:
        table = fal7_table(rows)
        paper.start(table.title, "In the order of IMO FAL form 7", outline=0)
        paper.table(table.header, table.rows)
        paper.gap(70)
        for sentence in omissions(rows):
            paper.paragraph(sentence, RED)
        paper.paragraph(CAUTION, MUTED)
        paper.gap(30)
        paper.paragraph(f"Master, officer or agent: {'_' * 40}   Date and signature: {'_' * 40}", INK)


def _lists(paper: Paper, ship: Ship, voyage: Voyage, plan: Plan, call: int, work: CallWork) -> None:
    both = {"Discharge": work.discharge, "Load": work.load}
    if lists := {kind: each for kind, each in both.items() if each.moves or each.panel_moves or each.stuck}:
        legs = [plan.legs[call - (kind == "Discharge")] for kind, each in lists.items() if each.stuck]
        places = {key: at.words for leg in reversed(legs) for key, at in positions(ship, voyage, leg).items()}
        ListPages(voyage, lists, places).print(paper, call_name(voyage.calls[call]))
