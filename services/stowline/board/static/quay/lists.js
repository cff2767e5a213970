// @ts-check
// The foreman's lists: a row for each job or unit, with what he can do about it.
import { cargoIn } from "../call/marks.js";
import { attempt, button, fill, h, toast } from "../dom.js";
import { age, inWords, number, plainPlate, unitKey, unitName } from "../format.js";
import { isTowed } from "./job-card.js";
import { finishJob, handBack, nameOf, startJob } from "./jobs.js";
import { callNow } from "./words.js";
import { reportGated, unitsAt } from "./yard.js";

/** @typedef {{ unit: any, status: string, about: string, time?: string, actions: Record<string, () => unknown> }} Row */

export const LISTS = {
  road: "On the road",
  yard: "In the yard",
  moving: "Under way",
  done: "Done",
  missed: "Did not come",
};
const SHOWN = 60;

/** Its driver needs no device: the job is started in the name of his plate. */
async function callForward({ id, voyage }, job) {
  const name = nameOf(job);
  toast("Sending…");
  const { move, waiting } = await startJob(id, { by: name, booking: job.booking, unit: job.unit });
  if (!move) throw new Error(`${name} cannot go now. ${inWords(waiting?.detail ?? "", voyage)}`);
  const action = { label: "Undo", run: () => handBack(id, move) };
  toast(`${name} is called forward: ${move.position ?? `deck ${move.deck}`}.`, { action });
}

/**
 * By the names in `LISTS`, and `next`: the jobs that may start now.
 * @returns {Record<string, Row[]>}
 */
export function rowsOf({ state, recent, isOpen, notSent }) {
  const { id, offer, voyage } = state;
  const call = callNow(state);
  const [units, cargoOf] = [unitsAt(voyage, call, recent()), cargoIn(voyage)];
  const unsent = new Set(notSent().map(([, data]) => unitKey(data)));
  /** @type {(unit: any, status: string, about: unknown[], actions?: Row["actions"]) => Row} */
  const row = (unit, status, about, actions = {}) => ({
    unit,
    status: unsent.has(unitKey(unit)) ? "Not sent yet" : status,
    about: about.filter(Boolean).join(" · "),
    time: unit.time,
    actions,
  });
  const kind = ({ cargo, ...unit }) => [
    unit.reference && unitName(unit),
    cargo.category,
    cargo.contracted && "contracted",
  ];
  const gate = (label, unit, isThere) =>
    call.work?.gate ? { [label]: () => reportGated(id, call, unit, isThere) } : {};
  const where = (job) => job.position ?? `deck ${job.deck}`;
  const moving = (job) =>
    row(
      job,
      job.kind === "load" ? "Loading" : "Discharging",
      [job.by !== nameOf(job) && job.by, where(job)],
      isOpen(job) ? { "Hand back": () => handBack(id, job), Done: () => finishJob(id, job) } : {},
    );
  const next = (job) => {
    const isDriven = cargoOf(job) && !isTowed(cargoOf(job));
    const actions = isDriven ? { "Call forward": () => callForward(state, job) } : {};
    return row(job, `Next to ${job.kind}`, [!isDriven && "waits for a tug", where(job)], actions);
  };
  return {
    road: units.road.map((unit) => row(unit, LISTS.road, kind(unit), gate("Gate", unit, true))),
    yard: units.yard.map((unit) => row(unit, LISTS.yard, kind(unit), gate("Take back", unit, false))),
    missed: units.missed.map((unit) => row(unit, LISTS.missed, kind(unit), gate("Gate", unit, true))),
    moving: (offer.under_way ?? []).map(moving),
    next: (offer.moves ?? []).map(next),
    done: units.done.map((unit) =>
      row(unit, unit.kind === "load" ? "Loaded" : "Discharged", [...kind(unit), unit.deck && `deck ${unit.deck}`]),
    ),
  };
}

/** @param {Row} row */
export const matches = ({ unit }, wanted) =>
  [nameOf(unit), unitName(unit), unit.by ?? ""].some((name) => plainPlate(name).includes(wanted));

/** A row that says the same keeps its element, or a redraw between press and release would swallow the tap. */
export function rowList() {
  const [list, foot] = [h("ul.quay-rows"), h("p.muted")];
  let drawn = new Map();

  /** @param {Row} row */
  function item({ unit, status, about, time, actions }) {
    const control = ([label, run]) => {
      const kind = ["Gate", "Call forward"].includes(label) ? ".primary" : "";
      return Object.assign(
        button(label, () => attempt(run), kind),
        { ariaLabel: `${label} ${nameOf(unit)}` },
      );
    };
    const words = [
      h("strong", nameOf(unit)),
      " ",
      h("span.chip", status),
      h("small", about, time && [" · ", age(time)]),
    ];
    return h("li", h("div", words), Object.entries(actions).map(control));
  }

  /**
   * @param {Row[]} rows
   * @param {string} whenEmpty
   */
  function show(rows, whenEmpty) {
    const says = ({ unit, status, about, actions }) =>
      JSON.stringify([unitKey(unit), nameOf(unit), status, about, Object.keys(actions)]);
    drawn = new Map(rows.slice(0, SHOWN).map((row) => [says(row), drawn.get(says(row)) ?? item(row)]));
    const items = [...drawn.values()];
    for (const old of [...list.children]) if (!items.includes(old)) old.remove();
    for (const [n, each] of items.entries())
      if (list.children[n] !== each) list.insertBefore(each, list.children[n] ?? null);
    const more = rows.length - items.length;
    fill(foot, !rows.length && whenEmpty, more > 0 && `${number(more)} more. Type a plate to find one.`);
  }

  return { element: h("div.quay-list", { tabindex: 0, role: "group", "aria-label": "Units" }, list, foot), show };
}
