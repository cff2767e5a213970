// The column beside the drawing.
import { get, voyagePath, withQuery } from "../api.js";
import { standingInstructions } from "../call/closures.js";
import { button, h } from "../dom.js";
import { age, count, goodsName, number, signed, someOf, unitName, withPortNames, words } from "../format.js";
import { unpinAll, unpinUnit } from "../pins.js";
import { approvalPanel } from "../record/approval.js";
import { errorOf, reworded } from "../refusals.js";
import { describeUnit } from "../unit.js";
import { dismissButton, isDismissed } from "./dismissed.js";
import { ballast, laneMetres, margin, reversing } from "./figures.js";
import { breached, gauge } from "./gauges.js";
import { history } from "./history.js";
import { panel, shortList } from "./panel.js";
import { selection } from "./selection.js";
import { strength } from "./strength.js";

const PANELS = [
  "selected",
  "approval",
  "ballast",
  "violations",
  "events",
  "changes",
  "stability",
  "lanes",
  "reversing",
  "ashore",
  "warnings",
  "instructions",
  "strength",
  "afloat",
  "weights",
  "dangerous",
  "history",
];
const SIGNS = { added: "+ ", moved: "↔ ", removed: "− " };
const MOST_NAMED = 100;
const FINDING = { gm: "GM" };

export function sidePanels(state, { showUnit, showBooking }) {
  const panels = Object.fromEntries(PANELS.map((name) => [name, panel(name)]));
  const element = h(
    "aside.side",
    PANELS.map((name) => panels[name].element),
  );
  const unitLink = (unit, leg) => button(unitName(unit), () => showUnit(unit, leg), ".link");
  const plain = (text) => withPortNames(reworded(text), state.voyage.calls);
  let drawnPlan;

  function draw() {
    drawGauges();
    panels.approval.show(...approvalPanel(state, showUnit));
    if (state.plan === drawnPlan) return;
    drawnPlan = state.plan;
    drawEvents();
    if (!state.plan) return;
    const { violations } = state.plan;
    const warnings = state.plan.warnings.filter(({ code }) => !["ballast", "approval"].includes(code));
    panels.violations.show("Violations", violations.length, shortList(violations, finding), "bad");
    panels.warnings.show("Warnings", warnings.length, shortList(warnings, finding, 3), "warn");
    drawChanges();
    drawAshore();
    drawInstructions();
    drawFetched().catch(() => (drawnPlan = undefined));
  }

  function drawGauges() {
    const { Stability: stability = [], Weights: weights = [], ...afloat } = state.sheet.gauges;
    const tone = (figures) => (figures.some(breached) ? "bad" : "");
    const groups = Object.entries(afloat).map(([name, figures]) => [h("h3", name), figures.map(gauge)]);
    const leg = state.plan?.legs[state.leg - 1];
    const estimated =
      state.ship.meta?.estimated_figures &&
      h("p.answer.warn", "The ship's weights and tables are estimates, and so are these figures.");
    panels.stability.show(
      "Stability",
      `leg ${state.leg}`,
      leg && [estimated, stability.map(gauge), margin(leg)],
      tone(stability),
    );
    panels.ballast.show(...ballast(state, leg));
    panels.lanes.show("Lane metres", `leg ${state.leg}`, laneMetres(state, leg));
    panels.reversing.show("Reversing", `leg ${state.leg}`, reversing(state));
    panels.strength.show("Hull strength", `leg ${state.leg}`, ...strength(leg));
    panels.afloat.show(
      "Draught and ballast",
      `leg ${state.leg}`,
      groups.length > 0 && [groups, h("small", "A planning aid. The approved loading computer has the last word.")],
      tone(Object.values(afloat).flat()),
    );
    panels.weights.show("Deck weights", `leg ${state.leg}`, weights.map(gauge), tone(weights));
  }

  function finding(found) {
    const where = h("span.muted", found.leg && `leg ${found.leg}`);
    return [
      h(
        "div.line",
        h("strong.code", FINDING[found.code] ?? words(found.code)),
        found.unit && unitLink(found, found.leg),
        where,
      ),
      h("p", plain(found.detail)),
      found.units?.length > 1 && shortList(found.units, (unit) => unitLink(unit, found.leg), 3, "units"),
      found.suggestion && h("p", h("b", plain(found.suggestion))),
    ];
  }

  function drawChanges() {
    const entry = (change) => {
      const kinds = ["added", "moved", "removed"].filter((kind) => change[kind].length);
      const units = kinds.flatMap((kind) => change[kind].map((unit) => [unit, kind]));
      return [
        h(
          "div.line",
          h("strong", kinds.map((kind) => `${number(change[kind].length)} ${kind}`).join(", ") || "No unit moved"),
          h("span.muted", change !== state.changes[0] && `v${change.version}`),
        ),
        change.causes.length > 0 && h("p", `${someOf(change.causes, ". ", 3)}.`),
        change.earned ? h("p", `Revenue ${signed(change.earned)}`) : null,
        units.length <= MOST_NAMED &&
          shortList(units, ([unit, kind]) => [h("span.muted", SIGNS[kind]), unitLink(unit)], 2, "units"),
      ];
    };
    panels.changes.show(
      "What changed",
      `version ${state.changes[0]?.version}`,
      shortList(state.changes, entry, 1),
      state.changes[0]?.seen ? "new" : "",
    );
  }

  /** Bookings of one category with the same cause share an entry, and contracted ones come first. */
  function drawAshore() {
    const groups = new Map();
    for (const left of state.plan.left_behind) {
      const { category = "unit", contracted = false } = state.bookings.get(left.booking) ?? {};
      const key = JSON.stringify([category, contracted, left.detail]);
      if (!groups.has(key)) groups.set(key, { ...left, category, contracted, count: 0, bookings: [] });
      groups.get(key).count += left.count;
      groups.get(key).bookings.push(left.booking);
    }
    const all = [...groups.values()].sort((a, b) => b.contracted - a.contracted || b.count - a.count);
    const entry = (group) => [
      h(
        "div.line",
        h("strong", `${number(group.count)} × ${group.category}`),
        group.contracted && h("span.chip.warn", "contracted"),
        h("span.muted", words(group.reason)),
      ),
      h("p", plain(group.detail)),
      shortList(group.bookings, (id) => button(id, () => showBooking(id), ".link"), 3, "units"),
    ];
    const units = all.reduce((sum, group) => sum + group.count, 0);
    const contracted = all.filter((group) => group.contracted).length;
    const content = shortList(all, entry, Math.max(2, contracted)) ?? h("p.muted", "Every booked unit is carried.");
    panels.ashore.show("Left ashore", count(units, "unit"), content, contracted ? "warn" : "");
  }

  function drawInstructions() {
    const { pins = [] } = state.voyage.instructions ?? {};
    const undo = (label, about, run) =>
      Object.assign(button(label, run, ".link.end"), { ariaLabel: `${label} ${about}` });
    const lines = [
      ...standingInstructions(state).map(({ text, name, label, lift }) => [text, undo(label, name, lift)]),
      ...pins.map((pin) => [
        unitLink(pin),
        `pinned ${pin.x == null ? "to" : "on"} deck ${pin.deck}`,
        undo("Unpin", unitName(pin), () => unpinUnit(state, pin)),
      ]),
    ];
    panels.instructions.show("Officer's instructions", lines.length, [
      shortList(lines, (line) => h("div.line", line)),
      pins.length > 1 &&
        h(
          "div.tools",
          button("Unpin all", () => unpinAll(state)),
        ),
    ]);
  }

  async function drawFetched() {
    const { plan } = state;
    const dangerous = state.voyage.bookings.some((booking) => booking.dangerous_goods?.length);
    const [plans, goods] = await Promise.all([
      get(voyagePath(state.id, "/plans")),
      dangerous ? get(voyagePath(state.id, "/manifest", { version: plan.version })) : [],
    ]);
    if (plan !== state.plan) return;
    const entry = (row) => [
      h("div.line", unitLink(row), h("strong", goodsName(row))),
      h(
        "p",
        `Deck ${row.deck} (${row.on_deck ? "on deck" : "under deck"}), x ${number(row.x, 1)} m, y ${number(row.y, 1)} m · ${plain(`${row.load} › ${row.discharge}`)}`,
      ),
    ];
    panels.dangerous.show(
      "Dangerous goods",
      goods.length,
      goods.length > 0 && [
        shortList(goods, entry),
        h("small", "Segregated by class only. This replaces neither the IMDG Code nor the officer."),
      ],
    );
    panels.history.show("Versions", plans.length, history(plans));
  }

  /** What the service could not yet, or not at all, take into the plan. */
  async function drawEvents() {
    const { summary } = state;
    const list = (kind) => get(withQuery(`v1/events/${kind}`, { voyage: state.id, limit: 200 })).catch(() => []);
    const [waiting, rejected] = await Promise.all([summary.waiting ? list("waiting") : [], list("rejected")]);
    if (summary !== state.summary) return;
    const event = (kind) => (entry) => [
      h("div.line", h("strong", kind), entry.type?.replace("stowline.", ""), h("span.muted", age(entry.received_at))),
      h("p", errorOf(entry.detail).message),
    ];
    const content = [
      summary.failure &&
        h("p.fault", `Planning failed${summary.plan ? ", and the last good plan is shown" : ""}: ${summary.failure}`),
      shortList(waiting, event("Waiting"), 3),
      shortList(
        rejected.filter((entry) => !isDismissed(entry)),
        (entry) => [event("Rejected")(entry), dismissButton(entry, drawEvents)],
        1,
      ),
    ];
    panels.events.show("Not in the plan", "", content, summary.failure ? "bad" : waiting.length ? "warn" : "");
  }

  function select(unit, way) {
    if (unit && panels.selected.element.hidden) element.scrollTop = 0;
    panels.selected.show(
      unit && describeUnit(state, unit).title,
      "",
      unit && selection(state, unit, way, showBooking),
      "selected",
    );
  }

  return { element, draw, drawEvents, select };
}
