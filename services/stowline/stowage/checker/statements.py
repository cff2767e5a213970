"""Whether what a plan says of itself is true."""

from __future__ import annotations

from collections import Counter

from stowline.domain.approval import approval_of
from stowline.domain.plan import Condition, Stability
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.weight_rules.afloat import stated_strength

MONEY = 0.5
"""By how much a stated revenue may be out, so that a plan may give it in whole units of the currency."""
OPTIMAL_GAP = 1e-4


def statements(case: Case, stability: list[Stability]) -> None:
    outcome(case)
    for leg in range(case.under_way, len(case.legs)):
        figures(case, leg, stability[leg])
    approvals(case)


def outcome(case: Case) -> None:
    """Its status, its revenue and what it leaves ashore."""
    left = _left_ashore(case)
    missed = Counter(
        booking
        for booking, unit in case.missed - case.numbers.keys()
        if booking in left and 1 <= unit <= case.booked[booking].booking.count
    )
    status(case, Counter() if case.voyage.cancelled else left - missed)
    declared_violations(case)
    revenue(case)
    if case.plan.status is not None:
        left_behind(case, left, missed)
        cancellation(case)


def _left_ashore(case: Case) -> Counter[str]:
    booked = Counter({name: cargo.booking.count for name, cargo in case.booked.items() if not cargo.booking.cancelled})
    return booked - Counter(booking for booking, unit in case.numbers if unit <= booked[booking])


def status(case: Case, left: Counter[str]) -> None:
    """`left` has the units ashore that could have come."""
    plan = case.plan
    short = [name for name in left if case.booked[name].booking.contracted and case.booked[name].load >= case.sailed]
    for name in short if plan.status not in ("unsafe", "incomplete") else ():
        cargo = case.booked[name]
        detail = f"Booking {name} is contracted, and {left[name]} of its {cargo.booking.count} units are left ashore"
        case.fault("contracted", cargo.load, detail, booking=name, value=left[name], limit=0)
    if case.violations and plan.status != "unsafe":
        case.fault("status", None, f"The plan is unsafe, but its status is {plan.status or 'not given'}")
    elif plan.status == "unsafe" and not case.violations:
        case.fault("status", None, "The status is unsafe, but neither cargo aboard nor the empty ship breaks a rule")
    elif plan.status == "incomplete" and not short:
        case.fault("status", None, "The status is incomplete, but no contracted cargo that can still load is ashore")
    elif plan.status == "optimal" and (plan.bound is None or plan.revenue < plan.bound - OPTIMAL_GAP * abs(plan.bound)):
        case.fault(
            "status", None, "The status is optimal, but revenue meets no bound", value=plan.revenue, limit=plan.bound
        )


def cancellation(case: Case) -> None:
    if case.voyage.cancelled and not case.plan.cancelled:
        case.fault("status", None, "The voyage is cancelled, and the plan does not say so")
    elif case.plan.cancelled and not case.voyage.cancelled:
        case.fault("status", None, "The plan says that the voyage is cancelled, and it is not")


def approvals(case: Case) -> None:
    for index, leg in enumerate(case.plan.legs[case.sailed :], case.sailed):
        true = approval_of(case.voyage, index, leg, case.violations)
        if leg.approval and leg.approval.current and not (true and true.current):
            why = true.detail.removesuffix(".") if true else "The voyage has no approval of it"
            case.fault("approval", index, f"The leg is shown as approved. {why}")


def declared_violations(case: Case) -> None:
    """One that the plan does not own up to is a fault."""
    declared = {(violation.code, violation.leg) for violation in case.plan.violations}
    case.faults += [violation for violation in case.violations if (violation.code, violation.leg) not in declared]


def revenue(case: Case) -> None:
    plan = case.plan
    shifts = sum(len(case.shifted(call)) for call in range(len(case.legs)))
    earned = sum(case.booked[booking].revenue for booking, _ in case.numbers) - shifts * case.rules.shift_cost
    slack = MONEY + 1e-12 * abs(earned)
    if (plan.status or "revenue" in plan.model_fields_set) and abs(plan.revenue - earned) > slack:
        detail = f"The revenue is given as {plan.revenue:,.2f}, and the units carried earn {earned:,.2f}"
        case.fault("revenue", None, detail, value=plan.revenue, limit=earned)
    if plan.bound is not None and plan.bound < earned - slack:
        detail = f"The bound is {plan.bound:,.2f}, and this very plan earns {earned:,.2f}"
        case.fault("bound", None, detail, value=plan.bound, limit=earned)


def left_behind(case: Case, left: Counter[str], missed: Counter[str]) -> None:
    listed: Counter[str] = Counter()
    not_loaded: Counter[str] = Counter()
    for entry in case.plan.left_behind:
        listed[entry.booking] += entry.count
        not_loaded[entry.booking] += entry.count * (entry.reason == "not_loaded")
    for name in sorted(left.keys() | listed.keys()):
        if listed[name] != left[name]:
            detail = f"left_behind lists {listed[name]} units of booking {name}, and {left[name]} are left"
            case.fault("left_behind", None, detail, booking=name)
        elif not_loaded[name] < missed[name]:
            detail = (
                f"left_behind has {not_loaded[name]} of booking {name} as not_loaded, and {missed[name]} are missed"
            )
            case.fault("left_behind", None, detail, booking=name)


def figures(case: Case, leg: int, true: Stability) -> None:
    given, calls = case.plan.legs[leg], case.calls[leg : leg + 2]
    if [given.from_ or calls[0], given.to or calls[1]] != calls:
        case.fault("figures", leg, f"The leg is from {calls[0]} to {calls[1]}, not from {given.from_} to {given.to}")
    if given.stability:
        _compare(case, leg, "", given.stability, true)


def _compare(case: Case, leg: int, prefix: str, given: Stability | Condition, true: Stability | Condition) -> None:
    for name, value in true:
        stated = getattr(given, name)
        if stated is None or value is None or name == "curves":
            continue
        if isinstance(value, Condition):
            _compare(case, leg, f"{name}.", stated, value)
        elif name == "strength":
            stated_strength(case, leg, prefix + name, stated, value)
        elif abs(stated - value) > (10 if "moment" in name else 0.5 if name == "displacement" else 0.006):
            detail = f"stability.{prefix}{name} is given as {stated:g}, and is {value:g}"
            case.fault("figures", leg, detail, value=stated, limit=value)
