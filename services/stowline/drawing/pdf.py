"""The crew's PDF: for each leg its figures, the lists of its first call and a page for each deck."""

from __future__ import annotations

from itertools import zip_longest

from stowline.domain.plan import Finding, LeftBehind, Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork, WorkList
from stowline.drawing.deck_page import paint_deck
from stowline.drawing.figure import INK, MUTED
from stowline.drawing.gauges import Gauge
from stowline.drawing.palette import BLUE, RED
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
from stowline.sheets.export import Value
from stowline.sheets.lists import WORK_HEADER, manifest_table, work_steps
from stowline.stowage.results.manifest import CAUTION

BOOKINGS_A_LINE = 24
CLEARANCES_LISTED = 5
"""A ship whose units are reported to the centimetre has hundreds of these warnings."""


def ship_pdf(ship: Ship) -> bytes:
    sheet = ship_sheet(ship)
    paper = Paper(sheet.title, ship.id)
    for deck in sheet.decks:
        paper.start(deck.title, deck.facts, outline=0)
        paint_deck(paper, sheet, deck)
    return paper.finish()


def plan_pdf(ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork], leg: int | None = None) -> bytes:
    """Of one leg, counted from 1, or of the leg under way and all that follow."""
    require_drawable(ship, voyage, plan, 1 if leg is None else leg)
    legs = len(plan.legs)
    chosen = range(current_leg(voyage), legs + 1) if leg is None else range(leg, leg + 1)
    crew = _CrewPlan(ship, voyage, plan, work, Paper(f"{ship.name or ship.id} · {voyage.id}", plan_name(plan)))
    for number in chosen:
        crew.leg(number)
    if legs in chosen:
        crew.work_list(legs, "discharge")
    crew.manifest(chosen)
    return crew.paper.finish()


class _CrewPlan:
    def __init__(self, ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork], paper: Paper) -> None:
        self.ship, self.voyage, self.plan, self.paper = ship, voyage, plan, paper
        self.work = {call.call: call for call in work}
        self.cargo = voyage.cargo()

    def leg(self, leg: int) -> None:
        turns = {move.key: str(turn) for turn, move in enumerate(self._list(leg - 1, "load").moves, 1)}
        sheet = leg_sheet(self.ship, self.voyage, self.plan, leg, turns or None)
        self._summary(sheet, leg)
        self.work_list(leg - 1, "discharge")
        remark = f"Numbers are turns in the load list of {call_name(self.voyage.calls[leg - 1])}." if turns else ""
        for deck in sheet.decks:
            self.paper.start(f"{deck.title} · {leg_name(self.voyage, leg)}", deck.facts, outline=1)
            paint_deck(self.paper, sheet, deck, remark)
        self.work_list(leg - 1, "load")

    def _summary(self, sheet: Sheet, leg: int) -> None:
        paper, stow = self.paper, self.plan.legs[leg - 1]
        paper.start(leg_name(self.voyage, leg), f"{len(stow.placements):,} units aboard", outline=0)
        if self.plan.status == "unsafe":
            paper.paragraph("This plan is UNSAFE. Do not sail with it until its violations are mended.", RED, bold=True)
        self._findings("Violations", self.plan.violations, leg, RED)
        groups = list(sheet.gauges.items())
        for start in range(0, len(groups), 3):
            self._gauges(groups[start : start + 3])
        if panels := [panel.id for deck in self.ship.decks for panel in deck.panels]:
            levels = ((panel, stow.panels.get(panel)) for panel in panels)
            paper.section("Panels")
            paper.paragraph(
                " · ".join(f"{name} " + ("stowed" if at is None else f"at {at:g} m") for name, at in levels)
            )
        self._findings("Warnings", self.plan.warnings, leg, INK)
        self._left_ashore(leg - 1)

    def _gauges(self, groups: list[tuple[str, list[Gauge]]]) -> None:
        """Side by side."""
        self.paper.gap(40 + 15 * max(len(group) for _, group in groups))
        lines = list(zip_longest(*(group for _, group in groups)))
        self.paper.table(
            [word for heading, _ in groups for word in (heading, "", "Limit")],
            [[cell for gauge in line for cell in _gauge_cells(gauge)] for line in lines],
            [INK if all(gauge.sound for gauge in line if gauge) else RED for line in lines],
        )

    def _findings(self, title: str, findings: list[Finding], leg: int, colour: str) -> None:
        if here := [finding for finding in findings if finding.leg in (None, leg)]:
            self.paper.section(title)
            close = [finding for finding in here if finding.code == "clearance"]
            for finding in [finding for finding in here if finding.code != "clearance"] + close[:CLEARANCES_LISTED]:
                self.paper.paragraph(f"{finding.code}: {finding.detail} {finding.suggestion or ''}", colour)
            if (more := len(close) - CLEARANCES_LISTED) > 0:
                self.paper.paragraph(f"clearance: and {more:,} more, which the plan lists.", colour)

    def _left_ashore(self, call: int) -> None:
        """Bookings with the same cause share a line."""
        alike: dict[tuple[bool, str, str], list[LeftBehind]] = {}
        for left in self.plan.left_behind:
            if (cargo := self.cargo.get(left.booking)) and cargo.load == call:
                alike.setdefault((not cargo.booking.contracted, cargo.booking.category, left.detail), []).append(left)
        rows: list[list[Value]] = [
            [category + ", contracted" * (not optional), sum(left.count for left in part), why, _bookings(part)]
            for (optional, category, why), group in sorted(alike.items())
            for part in (group[start : start + BOOKINGS_A_LINE] for start in range(0, len(group), BOOKINGS_A_LINE))
        ]
        if rows:
            self.paper.section(f"Left ashore at {call_name(self.voyage.calls[call])}")
            self.paper.table(["Cargo", "Units", "Why", "Bookings"], rows)

    def _list(self, call: int, kind: str) -> WorkList:
        work = self.work.get(self.voyage.calls[call].id)
        return WorkList() if work is None else work.load if kind == "load" else work.discharge

    def work_list(self, call: int, kind: str) -> None:
        work = self._list(call, kind)
        if not (steps := list(work_steps(self.voyage, work))):
            return
        unneeded = ("Call", "Work", "Distance (m)", "Position", kind.capitalize())
        header = [
            name for name in WORK_HEADER if name not in unneeded and any(step.get(name) is not None for step in steps)
        ]
        below = f"{len(work.moves):,} units, in this order. x is forward and y to port of the centre line."
        self.paper.start(f"{kind.capitalize()} list · {call_name(self.voyage.calls[call])}", below, outline=1)
        colours = [RED if step.get("Dangerous goods") else INK if "No" in step else BLUE for step in steps]
        rows: list[list[Value]] = [["☐", *(step.get(name) for name in header)] for step in steps]
        self.paper.table(["", *header], rows, colours)

    def manifest(self, legs: range) -> None:
        table = manifest_table(self.ship, self.voyage, self.plan, legs)
        if table.rows:
            self.paper.start(table.title, "Each substance, with the place of its unit", outline=0)
            self.paper.table(table.header, table.rows)
            self.paper.gap(30)
            self.paper.paragraph(CAUTION, MUTED)


def _bookings(left: list[LeftBehind]) -> str:
    return ", ".join(entry.booking + f" ({entry.count})" * (entry.count > 1) for entry in left)


def _gauge_cells(gauge: Gauge | None) -> list[Value]:
    return ["", "", ""] if gauge is None else [gauge.name, gauge.shown + " ⚠" * (not gauge.sound), gauge.limit]
