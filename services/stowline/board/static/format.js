import { h } from "./dom.js";

export const number = (value, digits = 0) => value.toLocaleString("en", { maximumFractionDigits: digits });
export const signed = (value) => (value < 0 ? "−" : "+") + number(Math.abs(value));
export const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
export const words = (code) => code.replaceAll("_", " ");
const [LOOK_ALIKE, LATIN] = ["αβεζηικμνορτυχавеіјкмнорсѕтух", "abezhikmnoptyxabeijkmhopcstyx"];
/** Plates are typed with and without their spaces and hyphens, and Greek and Cyrillic ones in Latin letters. */
export const plainPlate = (text) =>
  text
    .toLowerCase()
    .replace(/[\s\p{Pd}]/gu, "")
    .replace(/[^ -~]/g, (letter) => LATIN[LOOK_ALIKE.indexOf(letter)] ?? letter);
export const address = (query) => `#/?${new URLSearchParams(query)}`;

/** The port's name where the schedule gives one. A second call at a port keeps what tells it from the first. */
export function callName({ id, port, names }) {
  const name = names?.[0] ?? port;
  return id.includes(port) ? id.replace(port, () => name) : `${name} ${id}`;
}

/** The service's sentences name a call by its id, which is mostly its port's code. */
export function withPortNames(text, calls) {
  const names = new Map(calls.map((call) => [call.port, call.names?.[0]]));
  return text.replace(/(?<![\w#'"-])[A-Z]{2}[A-Z2-9]{3}(?![\w#])/g, (code) => names.get(code) ?? code);
}

export const unitName = (unit) => `${unit.booking} #${unit.unit}`;
export const unitKey = (unit) => `${unit.unit} ${unit.booking}`;

/** What the crew calls a unit: its plate, if the booking gives one. */
export const plateOf = ({ bookings }, unit) =>
  unit.reference || bookings.find(({ id }) => id === unit.booking)?.references?.[unit.unit - 1] || unitName(unit);

/** One of the service's sentences, with the ports' names, and with a plate for each unit that it names as "B1#2". */
export function inWords(text, voyage) {
  const named = voyage.bookings.filter(({ id, references }) => references && text.includes(`${id}#`));
  const escaped = (id) => id.replace(/[^\p{L}\d]/gu, (sign) => `\\u{${sign.codePointAt(0).toString(16)}}`);
  const units = new RegExp(`(?<![\\w-])(${named.map(({ id }) => escaped(id)).join("|")})#(\\d+)`, "gu");
  const plate = (whole, booking, unit) => {
    const reference = named.find(({ id }) => id === booking)?.references[unit - 1];
    return reference && !text.includes(reference) ? reference : whole;
  };
  return withPortNames(text, voyage.calls).replace(units, plate);
}

/** The first few names, and how many more there are. */
export function someOf(names, between = ", ", most = 4) {
  return names.slice(0, most).join(between) + (names.length > most ? ` and ${number(names.length - most)} more` : "");
}

export function goodsName(goods) {
  const subsidiary = goods.subsidiary?.length ? ` (${goods.subsidiary.join(", ")})` : "";
  return `Class ${goods.class}${subsidiary}${goods.un_number ? `, UN ${goods.un_number}` : ""}`;
}

export function moment(time) {
  const parts = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", timeZoneName: "short" };
  return new Date(time).toLocaleString("en-GB", parts);
}

function since(time) {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [size, unit] = [
    [86400, "d"],
    [3600, "h"],
    [60, "min"],
  ].find(([size]) => seconds >= size) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit} ago`;
}

/** How long ago, kept up to date. */
export const age = (time) => h("time.age", { datetime: time, title: moment(time) }, since(time));

setInterval(() => {
  for (const element of document.querySelectorAll("time.age")) element.textContent = since(element.dateTime);
}, 1000);

const TONES = { unsafe: "bad", failed: "bad", incomplete: "warn", waiting: "warn", optimal: "good", feasible: "good" };
const chip = (state, text = state) => h(`span.chip.${TONES[state] ?? "plain"}`, text);

/** Approved is said only of the leg that sails next, and lapsed of any. */
function approvalChip({ plan, trouble, next_call: next }) {
  if (trouble.includes("lapsed")) return h("span.chip.bad", "approval lapsed");
  return plan?.approvals?.some(({ call }) => call === next?.id) && h("span.chip.good", "approved");
}

/** A voyage's status and anything else that needs attention. */
export function chips(summary) {
  if (summary.cancelled) return [chip("cancelled")];
  return [
    summary.plan ? chip(summary.plan.status) : chip("none", "no plan yet"),
    approvalChip(summary),
    summary.failure && chip("failed", "planning failed"),
    summary.waiting > 0 && chip("waiting", `${count(summary.waiting, "event")} waiting`),
    summary.finished && chip("finished"),
    !summary.failure && (summary.planning || summary.unanswered_seconds != null) && chip("planning", "planning…"),
  ];
}

/** Who drives a unit on and off, by `moved_by`. */
export const MOVERS = { driver: "Own driver", tug: "Tug", stevedore: "Stevedore" };
