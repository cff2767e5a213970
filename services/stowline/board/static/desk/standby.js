// @ts-check
// The bookings that have units ashore, in their turn, and the action that rolls them to another voyage.
import { get, PATIENCE, post, voyagePath } from "../api.js";
import { button, fill, h, table, toast } from "../dom.js";
import { count, moment, number, someOf, withPortNames, words } from "../format.js";
import { checkbox, choice, field, outcome } from "../forms/fields.js";
import { failed, figureFor, tradeName } from "./parts.js";

const SHOWN = 300;

/** @param {import("./desk.js").Desk} desk */
export function standbyPart(desk) {
  const element = h("section", h("p.muted", "Reading the plan…"));
  Promise.all([get(voyagePath(desk.voyage.id, "/plan"), PATIENCE), get("v1/voyages", PATIENCE)]).then(
    ([plan, fleet]) => fill(element, queue(desk, plan, fleet)),
    (error) => fill(element, failed(error, desk.reopen)),
  );
  return element;
}

/** Contracts come first. Then, for each kind of unit, the best fare, and at one fare the first to ask. */
function inTurn(voyage, plan) {
  const left = Map.groupBy(plan.left_behind, ({ booking }) => booking);
  const entries = voyage.bookings.flatMap((booking) => {
    const own = booking.cancelled ? [] : (left.get(booking.id) ?? []);
    const units = own.reduce((sum, each) => sum + each.count, 0) - (booking.rolled?.length ?? 0);
    const kind = JSON.stringify([booking.category, booking.load, booking.discharge, Boolean(booking.contracted)]);
    const [fare, asked] = [figureFor(voyage, booking, "revenue"), booking.queued ? Date.parse(booking.queued) : 0];
    const waits = !booking.contracted && own.some(({ reason }) => !NO_TURN.includes(reason));
    return units > 0 ? [{ booking, units, kind, fare, asked, why: own.at(-1), waits, turn: 0 }] : [];
  });
  const firm = ({ booking }) => Number(Boolean(booking.contracted));
  entries.sort((a, b) => firm(b) - firm(a) || a.kind.localeCompare(b.kind) || b.fare - a.fare || a.asked - b.asked);
  for (const alike of Map.groupBy(entries, ({ kind }) => kind).values())
    for (const [n, entry] of alike.filter(({ waits }) => waits).entries()) entry.turn = n + 1;
  return entries;
}

const NO_TURN = ["too_high", "too_large", "too_heavy", "no_access", "not_loaded"];

/** @type {(desk: import("./desk.js").Desk, plan: any, fleet: any[]) => any} */
function queue({ voyage, book, reopen }, plan, fleet) {
  const entries = inTurn(voyage, plan);
  const behind =
    plan.state_version < voyage.state_version &&
    h("p.notice", "The plan does not have the latest change yet. ", button("Look again", reopen));
  if (!entries.length) return [behind, h("p.muted", "Every booked unit is carried.")];
  const shown = entries.slice(0, SHOWN);
  const ticks = new Map(shown.map(({ booking }) => [booking.id, checkbox(null, true)]));
  const notes = new Map(shown.map(({ booking }) => [booking.id, h("small.fault")]));
  const [result, roll] = [outcome(), h("button.primary", "Roll")];
  const others = nextSailings(voyage, fleet);
  const to = choice("to", [["", "Choose a voyage"], ...others], "");
  const chosen = () => shown.filter(({ booking }) => ticks.get(booking.id).checked);

  function row({ booking, units, fare, why, turn }) {
    const tick = Object.assign(ticks.get(booking.id), { ariaLabel: `Roll ${booking.id}` });
    return [
      tick,
      booking.contracted ? h("span.chip.warn", "contracted") : turn || "",
      [button(booking.id, () => book(booking.id), ".link"), h("small", booking.queued && moment(booking.queued))],
      [`${number(units)} × ${booking.category}`, h("small", tradeName(voyage, booking))],
      number(fare, 2),
      [words(why.reason), h("small", withPortNames(why.detail, voyage.calls)), notes.get(booking.id)],
    ];
  }

  function label() {
    const units = chosen().reduce((sum, entry) => sum + entry.units, 0);
    roll.textContent = `Roll ${count(units, "unit")}`;
    roll.disabled = !units;
    all.checked = [...ticks.values()].every((tick) => tick.checked || tick.disabled);
  }

  /** A booking that the other voyage cannot take loses its tick, so that the rest can go. */
  async function look() {
    const { rows = [] } = to.value ? await get(voyagePath(voyage.id, "/roll", { to: to.value }), PATIENCE) : {};
    const causes = new Map(rows.map(({ booking, cause }) => [booking, cause]));
    for (const [id, tick] of ticks) {
      const cause = causes.get(id);
      Object.assign(tick, { checked: !cause && (tick.checked || tick.disabled), disabled: Boolean(cause) });
      fill(notes.get(id), cause && withPortNames(cause, voyage.calls));
    }
    label();
  }

  async function send() {
    if (!to.value) throw new Error("Choose the voyage to roll them to.");
    const bookings = chosen().map(({ booking }) => booking.id);
    const asked = { to: to.value, plan_version: plan.version, bookings };
    try {
      announce(voyage.id, asked.to, await post(voyagePath(voyage.id, "/roll"), asked, PATIENCE));
    } catch (error) {
      if (error.status && error.status !== 409) throw error;
      const text = error.status ? error.message : "No answer came. Either all were rolled, or none.";
      return h("p.notice", text, " ", button("Look again", reopen));
    }
    form.closest("dialog")?.close();
  }

  const onsubmit = (event) => {
    event.preventDefault();
    result.run("Rolling…", send);
  };
  const all = Object.assign(checkbox(null, true), { ariaLabel: "Roll all" });
  all.onchange = () => {
    for (const tick of ticks.values()) tick.checked = all.checked && !tick.disabled;
  };
  to.onchange = () => result.next("Looking at that voyage…", look);
  const form = h(
    "form",
    { onsubmit, onchange: label },
    behind,
    h("div.queue", table([all, "Turn", "Booking", "Ashore", "Fare", "Why"], shown.map(row), [4])),
    entries.length > SHOWN &&
      h("p.muted", `${count(entries.length - SHOWN, "more booking")} will show once these are rolled.`),
    result.element,
    others.length
      ? h("footer", field("Roll the ticked ones to", to), roll)
      : h("p.muted", "No other voyage is open at these ports, so nothing can be rolled."),
  );
  label();
  return form;
}

/** The open voyages that call at two of this one's ports, the soonest first. */
function nextSailings(voyage, fleet) {
  const ports = new Set(voyage.calls.map(({ port }) => port));
  const leaves = ({ next_call: call }) => call?.etd ?? call?.eta;
  return fleet
    .filter(({ id, finished, cancelled }) => id !== voyage.id && !finished && !cancelled)
    .filter(({ calls }) => calls.filter(({ port }) => ports.has(port)).length > 1)
    .sort((a, b) => (Date.parse(leaves(a)) || Infinity) - (Date.parse(leaves(b)) || Infinity) || 0)
    .map((each) => [
      each.id,
      [each.id, each.ship_name ?? each.ship, leaves(each) && moment(leaves(each))].filter(Boolean).join(", "),
    ]);
}

function announce(from, to, { rolled, undo }) {
  const units = count(rolled.flatMap((row) => row.units).length, "unit");
  const renamed = rolled.filter((row) => row.new_id !== row.booking).map((row) => `${row.booking} is ${row.new_id}`);
  const done = `Rolled ${units} to ${to}.`;
  const run = () => post(voyagePath(from, "/roll/undo"), undo, PATIENCE).then(() => toast(`Undone: ${done}`));
  toast(renamed.length ? `${done} There, ${someOf(renamed)}.` : done, { action: { label: "Undo", run } });
}
