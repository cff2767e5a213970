// @ts-check
// Approving the leg on show, after a look at all that the plan says against it.
import { perform } from "../actions/perform.js";
import { findingText } from "../actions/worse.js";
import { attempt, button, dialog, facts, h, steady } from "../dom.js";
import { callName, count, inWords, number, plateOf, unitKey } from "../format.js";
import { check, checkbox, field, outcome, textInput } from "../forms/fields.js";
import { shortList } from "../panels/panel.js";
import { refusal } from "../refusals.js";
import { openRecord } from "./departure.js";

const OFFICER = "stowline officer";

const hasSailed = ({ voyage, leg }) => leg <= (voyage.actuals?.legs?.length ?? 0);
const legName = ({ calls }, leg) => `${callName(calls[leg - 1])} › ${callName(calls[leg])}`;

/** The button beside the legs' tabs: Approve until the leg sails, and then its record. */
export function approvalButton(state) {
  const element = h("div.tools");
  const show = steady(element);

  function draw() {
    const approval = state.plan?.legs[state.leg - 1]?.approval;
    const offered = !state.plan ? null : hasSailed(state) ? "Record" : approval?.current ? null : "Approve";
    const open = () => (offered === "Record" ? openRecord(state.id, state.voyage, state.leg) : openApproval(state));
    const kind = offered === "Approve" ? ".while-live" : "";
    const isOffered = offered === "Record" || (offered && !state.voyage.cancelled);
    show([offered, isOffered], () => isOffered && button(offered, () => attempt(open), kind));
  }

  return { element, draw };
}

/** What the side column shows of the leg's approval: a heading, an aside, the content and its tone. */
export function approvalPanel(state, showUnit) {
  const { id, voyage, leg } = state;
  const approval = state.plan?.legs[leg - 1]?.approval;
  if (!approval) return ["Approval", "", null];
  const units = ["added", "moved", "removed"].flatMap((kind) => (approval[kind] ?? []).map((unit) => [kind, unit]));
  const entry = ([kind, unit]) => [button(plateOf(voyage, unit), () => showUnit(unit), ".link"), ` ${kind}`];
  const withdraw = () =>
    confirm(`Withdraw the approval of ${legName(voyage, leg)}? The planner may then change any of its marks.`) &&
    perform({
      voyage: id,
      events: [["plan.approved", { call: voyage.calls[leg - 1].id, withdrawn: true }]],
      done: `The approval of ${legName(voyage, leg)} is withdrawn.`,
    });
  const content = [
    h("p", inWords(approval.detail, voyage)),
    shortList(units, entry, 4),
    !hasSailed(state) &&
      h(
        "div.tools",
        approval.current && approval.heavier_by && button("Approve again", () => attempt(() => openApproval(state))),
        button("Withdraw approval", () => attempt(withdraw)),
      ),
  ];
  return [approval.current ? "Approved" : "Approval lapsed", `leg ${leg}`, content, approval.current ? "" : "bad"];
}

/** It approves the version whose warnings it shows, even if a newer plan comes while it is open. */
function openApproval({ id, plan, voyage, leg, sheet, bookings }) {
  const [stow, call] = [plan.legs[leg - 1], voyage.calls[leg - 1]];
  const ofLeg = (found) => (found.leg ?? leg) === leg && found.code !== "approval";
  const [violations, warnings] = [plan.violations.filter(ofLeg), plan.warnings.filter(ofLeg)];
  const isOwed = ({ booking, reason }) =>
    reason !== "not_loaded" && bookings.get(booking)?.contracted && bookings.get(booking).load === call.id;
  const owed = plan.left_behind.filter(isOwed);
  const lines = (kind, texts) => texts.map((text) => h(kind, text));
  const said = (found) => `${findingText(found, voyage)} ${inWords(found.suggestion ?? "", voyage)}`;
  const concerns = [
    violations.length > 0 && h("p.notice", h("strong", "This leg is unsafe.")),
    lines("p.notice", violations.map(said)),
    lines(
      "p.answer.warn",
      owed.map((left) => `${count(left.count, "contracted unit")} of ${left.booking} will stay ashore. ${left.detail}`),
    ),
    lines("p.answer.warn", warnings.map(said)),
  ];
  const hasConcerns = violations.length + owed.length + warnings.length > 0;
  const weighed = new Set(voyage.actuals?.units?.filter((unit) => unit.weight).map(unitKey));
  const tonnes = stow.decks.reduce((sum, deck) => sum + deck.weight, 0);
  const dangerous = stow.placements.filter((at) => bookings.get(at.booking).dangerous_goods?.length).length;
  const name = textInput("by", localStorage.getItem(OFFICER) ?? "", { required: true });
  const read = Object.assign(checkbox("read", false), { required: true });
  const result = outcome();

  async function approve() {
    const by = name.value.trim();
    if (!by) throw refusal(["by"], "Give your name.");
    const data = { call: call.id, plan_version: plan.version, by };
    const done = `${legName(voyage, leg)} is approved, as plan version ${plan.version} has it.`;
    await perform({ voyage: id, events: [["plan.approved", data]], done }, { opened: voyage });
    localStorage.setItem(OFFICER, by);
    box.close();
  }

  const box = dialog(
    `Approve ${legName(voyage, leg)}`,
    h(
      "form",
      { onsubmit: (event) => (event.preventDefault(), result.run("Sending…", approve)) },
      stow.approval && !stow.approval.current && h("p.answer", inWords(stow.approval.detail, voyage)),
      hasConcerns ? concerns : h("p.answer", "The plan has no warnings for this leg."),
      facts([
        ["Plan", `version ${plan.version}`],
        ["Cargo", `${count(stow.placements.length, "unit")}, ${number(tonnes, 1)} t`],
        ["Weighed", count(stow.placements.filter((at) => weighed.has(unitKey(at))).length, "unit")],
        ["Dangerous", dangerous ? count(dangerous, "unit") : "none"],
        ...(sheet.gauges.Stability ?? []).map((gauge) => [gauge.name, gauge.shown]),
        ["Room for error", stow.margin?.detail],
      ]),
      h("p.muted", "Its marks then change only for a report, a pin, a closure, a broken rule or contracted cargo."),
      field("Your name", name),
      hasConcerns && check("I have read the warnings", read),
      result.element,
      h("footer", h(violations.length ? "button.danger" : "button.primary", `Approve version ${plan.version}`)),
    ),
  );
  // The warnings come first, so the dialog must not open scrolled down to the name.
  box.scrollTop = 0;
}
