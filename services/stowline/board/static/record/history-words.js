// @ts-check
// A sentence for each event about a booking or its units. That of a booking says how it differs from the one before.
import { callName, count, goodsName, number, plateOf, someOf, words } from "../format.js";

const NAMES = { count: "units", revenue: "fare", references: "plates", load: "loads at", discharge: "discharges at" };
const MEASURES = { weight: "t", axle_load: "t", max_astern: "m", length: "m", width: "m", height: "m" };
const DEFAULTS = { count: 1, contracted: false, cancelled: false, closed: true };
const NOT_SHOWN = ["id", "voyage", "revision", "meta", "rolled"];

/**
 * Without the schedules that say nothing new of the booking.
 * @param {any[]} events Newest first.
 * @param {any} voyage
 * @param {{ unit?: number, hasOlder: boolean }} view With `hasOlder`, the oldest booking here may not be the first.
 */
export function inWordsNewestFirst(events, voyage, { unit, hasOlder }) {
  const port = (id) => callName(voyage.calls.find((call) => call.id === id) ?? { id, port: id });
  /** As its own events have it, which outrank the schedule's list, and as that list has it. */
  let [own, listed] = [null, null];

  function booked(now, before) {
    if (!before) return `${hasOlder ? "Stands as" : "Booked:"} ${summary(now, port)}.`;
    return changes(before, now, port).join(" ") || "Sent again, unchanged.";
  }

  function sentence({ type, data, outranked, ...event }) {
    const kind = type.replace("stowline.", "");
    const before = own ?? listed;
    if (kind === "voyage.scheduled") {
      const [now = null, was] = [data.bookings[0], listed];
      if (outranked || (now && was ? !changes(was, now, port).length : now === was)) return null;
      listed = now;
      const text = now ? `In the schedule's list. ${booked(now, was)}` : "Taken off the schedule's list.";
      return own ? `${text} The booking's own events outrank that list.` : text;
    }
    if (kind === "booking.updated") {
      if (!outranked) own = data;
      return booked(data, before);
    }
    if (kind === "booking.cancelled") {
      if (!outranked && before) own = { ...before, cancelled: true };
      return "The booking is cancelled.";
    }
    const text = report(kind, data, data.call && port(data.call));
    const name = unit ? "" : `${data.reference ?? plateOf(voyage, event)}: `;
    return name + (data.withdrawn ? `Taken back: ${text[0].toLowerCase()}${text.slice(1)}.` : `${text}.`);
  }

  const lines = events.toReversed().map((event) => ({ event, text: sentence(event) }));
  return lines.filter(({ text }) => text).reverse();
}

function report(kind, { weight, deck, x, y, by, plan_version: version, shifted }, port) {
  const place = deck == null ? "" : ` on deck ${deck}${x == null ? "" : `, x ${number(x, 2)} m, y ${number(y, 2)} m`}`;
  const tonnes = weight ? ` at ${number(weight, 3)} t` : "";
  const sentences = {
    "unit.weighed": `Weighed${tonnes}`,
    "unit.gated": `Came into the yard at ${port}${tonnes && `, weighed${tonnes}`}`,
    "unit.missed": "Did not come",
    "unit.started": `Job started at ${port}${by ? ` by ${by}` : ""}${place && `, for a mark${place}`}`,
    "unit.loaded": `Loaded at ${port}${place || (version ? `, as plan version ${version} has it` : "")}`,
    "unit.discharged": `${shifted ? "Shifted" : "Discharged"} at ${port}`,
    "unit.pinned": `Pinned${place}`,
    "unit.unpinned": "Unpinned",
  };
  return sentences[kind] ?? kind;
}

function summary(booking, port) {
  const { count: units = 1, category, load, discharge, weight, contracted, dangerous_goods: goods = [] } = booking;
  const notes = [weight && `${number(weight, 3)} t each`, contracted && "contracted", ...(goods ?? []).map(goodsName)];
  const trade = `${count(units ?? 1, "unit")} of ${category}, ${port(load)} › ${port(discharge)}`;
  return [trade, ...notes, booking.cancelled && "cancelled"].filter(Boolean).join(", ");
}

function changes(before, now, port) {
  const valueIn = (booking, name) => {
    const value = booking[name] ?? DEFAULTS[name];
    return value?.length === 0 && name !== "tags" ? undefined : value;
  };
  const shown = (name, value) => {
    if (value === undefined) return ["references", "dangerous_goods", "onward"].includes(name) ? "none" : "the usual";
    if (name === "load" || name === "discharge") return port(value);
    if (name === "dangerous_goods") return value.map(goodsName).join("; ");
    if (Array.isArray(value)) return someOf(value, ", ", 8) || "none";
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (typeof value === "number") return `${number(value, 3)} ${MEASURES[name] ?? ""}`.trim();
    return typeof value === "object" ? Object.values(value).join(" ") : value;
  };
  return [...new Set([...Object.keys(before), ...Object.keys(now)])]
    .filter((name) => !NOT_SHOWN.includes(name) && text(valueIn(before, name)) !== text(valueIn(now, name)))
    .map((name) => {
      const [label, was, is] = [NAMES[name] ?? words(name), ...[before, now].map((b) => shown(name, valueIn(b, name)))];
      return `${label[0].toUpperCase()}${label.slice(1)}: ${was === is ? "details changed" : `${was} → ${is}`}.`;
    });
}

/** To compare values. One sender spells out a default or a null that another leaves out. */
const text = (value) =>
  JSON.stringify(value, (name, part) =>
    name && (part === null || part?.length === 0 || (name === "stowage" && part === "either")) ? undefined : part,
  );
