"""The record of a departure on paper: how she left, her decks, every unit's weight, the manifest and corrections."""

from __future__ import annotations

from datetime import UTC, datetime

from stowline.drawing.deck_page import DeckPage, page_extents
from stowline.drawing.figure import INK, MUTED
from stowline.drawing.leg_page import figures, findings
from stowline.drawing.palette import RED
from stowline.drawing.paper import Paper
from stowline.drawing.pdf import manifest_pages
from stowline.drawing.sheet import call_name, leg_name, leg_sheet
from stowline.stowage.checker import positions
from stowline.stowage.results.departure import Departure


def record_pdf(record: Departure) -> bytes:
    ship, voyage, plan, number = record.ship, record.state, record.as_plan(), record.number
    marks = ["reconstructed"] * record.reconstructed + ["corrected"] * bool(record.corrections)
    paper = Paper(f"{voyage.id} · {ship.name or ship.id}", ", ".join(["Record of departure", *marks]))
    paper.approval = record.approval
    _first_page(paper, record)
    sheet = leg_sheet(ship, voyage, plan, number, page_extents(ship))
    for deck in sheet.decks:
        paper.start(f"{deck.title} · {leg_name(voyage, number)}", deck.facts, outline=0)
        DeckPage(paper, ship, sheet).paint(deck)
    _units(paper, record)
    manifest_pages(paper, record.manifest)
    if record.corrections:
        paper.start("Corrections", "Reports about this call that came after the record was made", outline=0)
        rows = [
            [_utc(each.received_at), each.source, each.type.removeprefix("stowline."), " ".join(each.changes)]
            for each in record.corrections
        ]
        paper.table(["Received", "Source", "Report", "What changed"], rows)
    return paper.finish()


def _first_page(paper: Paper, record: Departure) -> None:
    voyage, ship, count = record.state, record.ship, len(record.units)
    cargo = f"{count:,} unit{'s' * (count != 1)} of {sum(unit.weight for unit in record.units):,.1f} t"
    call = call_name(voyage.calls[record.number - 1])
    paper.start(f"Departure from {call}", f"{leg_name(voyage, record.number)} · {cargo}", outline=0)
    if record.violations:
        paper.paragraph("She sailed UNSAFE, with the violations below.", RED, bold=True)
    paper.paragraph(_how(record))
    if record.reconstructed:
        doubt = "The ship's description and the weights may be from after she left."
        paper.paragraph(f"This record was reconstructed afterwards, from what was still stored. {doubt}", bold=True)
    if not record.approval:
        paper.paragraph("No approval of this leg is recorded.", bold=True)
    elif not record.approval.current:
        paper.paragraph(record.approval.detail, RED, bold=True)
    findings(paper, voyage, "Violations", record.violations, RED)
    figures(paper, ship, record.leg)
    lightship = ship.lightship
    paper.section("Ship and cargo")
    centre = f"LCG {lightship.lcg:g} m, VCG {lightship.vcg:g} m, TCG {lightship.tcg:g} m"
    weighed = sum(unit.weighed for unit in record.units)
    paper.paragraph(f"Lightship {lightship.weight:,g} t, {centre}. Units weighed: {weighed:,} of {count:,}.")
    if not record.manifest:
        paper.paragraph("No dangerous goods were declared.")
    findings(paper, voyage, "Warnings", [each.model_copy(update={"suggestion": None}) for each in record.warnings], INK)
    if record.tanks:
        paper.section("Tanks")
        rows = [[t.tank, t.contents, t.tonnes, "sounded" if t.sounded else "not sounded"] for t in record.tanks]
        paper.table(["Tank", "Contents", "Tonnes", "Source"], rows)
    paper.gap(12)
    paper.paragraph(f"Recorded at {_utc(record.recorded_at)}.", MUTED)


def _how(record: Departure) -> str:
    plan = f"plan version {record.plan_version}" if record.plan_version else "the schedule"
    when = f"She left at {_utc(record.time)}" if record.time else "The time at which she left is not known"
    cargo = {
        "as_planned": f"Her cargo is as {plan} had it, but for the reports of single units.",
        "as_reported": "Her cargo is as it was tallied.",
        "assumed": "Nobody reported this departure, so her cargo is "
        + (f"taken from {plan}." if record.plan_version else "as it was tallied."),
    }
    return f"{when}{f', as reported by {record.source}' * bool(record.source and record.time)}. {cargo[record.loaded]}"


def _units(paper: Paper, record: Departure) -> None:
    if not record.units:
        return
    where = positions(record.ship, record.state, record.leg)
    decks = [deck.id for deck in record.ship.decks]
    both = zip(record.leg.placements, record.units, strict=True)
    paper.start("Units aboard", "By deck, from aft. x and y are of the unit's centre", outline=0)
    paper.table(
        ["Booking", "Unit", "Reference", "Category", "Weight (t)", "Source", "From", "To", "Place", "x (m)", "y (m)"],
        [
            [
                *(at.booking, at.unit, at.reference, unit.category, float(unit.weight)),
                *("weighed" if unit.weighed else "booked", unit.load, unit.discharge, where[at.key].words, at.x, at.y),
            ]
            for at, unit in sorted(both, key=lambda pair: (decks.index(pair[0].deck), pair[0].x, pair[0].y))
        ],
    )


def _utc(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
