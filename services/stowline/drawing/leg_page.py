"""A leg's first page: what must be done before sailing, its figures, and what stays ashore."""

from __future__ import annotations

from stowline.domain.plan import Finding, LeftBehind, Leg, Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Voyage
from stowline.drawing.curves import strength_charts
from stowline.drawing.figure import INK
from stowline.drawing.gauges import gauges
from stowline.drawing.palette import RED
from stowline.drawing.paper import Paper
from stowline.drawing.sheet import call_name, leg_name, with_port_names
from stowline.stowage.checker import grouped

OPTIONAL_NAMED = 30
"""Of the optional bookings that stay ashore for one cause. Contracted ones are all named."""


def leg_page(paper: Paper, ship: Ship, voyage: Voyage, plan: Plan, leg: int) -> None:
    stow, call = plan.legs[leg - 1], call_name(voyage.calls[leg - 1])
    paper.start(leg_name(voyage, leg), _units(voyage, stow), outline=0)
    if plan.cancelled:
        paper.paragraph("This voyage is CANCELLED. Load nothing more.", RED, bold=True)
    if plan.status == "unsafe":
        paper.paragraph("This plan is UNSAFE. Do not sail with it until its violations are mended.", RED, bold=True)
    warnings = grouped([warning for warning in plan.warnings if warning.leg in (None, leg)])
    for warning in warnings:
        if warning.code == "ballast":
            paper.paragraph(with_port_names(warning.detail, voyage), bold=True)
    if leg > len((voyage.actuals or Actuals()).legs):
        _pump_order(paper, stow, call)
    findings(paper, voyage, "Violations", [found for found in plan.violations if found.leg in (None, leg)], RED)
    figures(paper, ship, stow)
    findings(paper, voyage, "Warnings", [warning for warning in warnings if warning.code != "ballast"], INK)
    _left_ashore(paper, voyage, plan, leg - 1)


def figures(paper: Paper, ship: Ship, stow: Leg) -> None:
    paper.tables(
        {
            heading: [[gauge.name, gauge.shown + " ⚠" * (not gauge.sound), gauge.limit] for gauge in group]
            for heading, group in gauges(ship, stow).items()
        }
    )
    if stow.margin:
        paper.paragraph(stow.margin.detail)
    strength_charts(paper, stow.stability)
    if panels := [(panel.id, stow.panels.get(panel.id)) for deck in ship.decks for panel in deck.panels]:
        paper.section("Panels")
        paper.paragraph(" · ".join(f"{name} " + ("stowed" if at is None else f"at {at:g} m") for name, at in panels))


def _units(voyage: Voyage, stow: Leg) -> str:
    actuals, planned = voyage.actuals or Actuals(), len(stow.placements)
    boarded = {at.key for at in actuals.loaded} | {at.key for leg in actuals.legs for at in leg.placements}
    aboard = sum(at.key in boarded for at in stow.placements)
    units = f"{planned:,} unit{'s' * (planned != 1)}"
    return f"{units} aboard" if aboard == planned else f"{units} planned, {aboard:,} of them aboard"


def _pump_order(paper: Paper, stow: Leg, call: str) -> None:
    orders = [
        f"☐ {tank}: {'take in' if t > 0 else 'pump out'} {abs(t):,.1f} t, to {stow.ballast.get(tank, 0):,.1f} t"
        for tank, t in (stow.pump or {}).items()
    ]
    orders += ["☐ Sound the tanks"] * (stow.ballast_sounded is False)
    if orders:
        paper.section(f"Pump order at {call}")
        paper.paragraph("     ".join(order.replace(" ", "\N{NO-BREAK SPACE}") for order in orders))


def findings(paper: Paper, voyage: Voyage, title: str, found: list[Finding], colour: str) -> None:
    if found:
        paper.section(title)
    for finding in found:
        paper.paragraph(with_port_names(f"{finding.detail} {finding.suggestion or ''}", voyage), colour)


def _left_ashore(paper: Paper, voyage: Voyage, plan: Plan, call: int) -> None:
    """Bookings with the same cause share a paragraph."""
    booked = voyage.cargo()
    alike: dict[tuple[bool, str, str], list[LeftBehind]] = {}
    for left in plan.left_behind:
        if (cargo := booked.get(left.booking)) and cargo.load == call:
            alike.setdefault((not cargo.booking.contracted, cargo.booking.category, left.detail), []).append(left)
    if alike:
        paper.section(f"Left ashore at {call_name(voyage.calls[call])}")
    for (optional, category, why), group in sorted(alike.items()):
        named = group[:OPTIONAL_NAMED] if optional else group
        names = ", ".join(left.booking + f" ({left.count})" * (left.count > 1) for left in named)
        more = f" and {len(group) - len(named):,} more" * (len(group) > len(named))
        cargo_left = f"{category}{', CONTRACTED' * (not optional)}, {sum(left.count for left in group):,}"
        paper.paragraph(f"{cargo_left}: {with_port_names(why, voyage)} {names}{more}.", bold=not optional)
