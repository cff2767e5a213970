// @ts-check
// Actions wait here, in order, until the service has answered them. The browser's storage keeps them over a reload.
import { button, h, standingNotice, toast } from "../dom.js";
import { count } from "../format.js";
import { reportStall } from "../stream.js";
import { send } from "./sending.js";

/** @import { Action, Answer, Queued } from "./sending.js" */
/** @typedef {Queued & { refusal?: string }} Entry */
/** @typedef {{ promise: Promise<void>, resolve: () => void, reject: (error: Error) => void, wait: boolean }} Caller */

const STORED = "stowline unsent ";
/** With no answer for this long, the connection counts as stalled. */
const STALL_MS = 3000;
const RETRY_MS = 1500;

/** @type {Entry[]} */
const entries = restored();
/** @type {Map<Entry, Caller>} */
const callers = new Map();
/** @type {Set<(action: Queued, answer: Answer) => void>} */
const onAnswers = new Set();
/** @type {Set<() => void>} */
const onChanges = new Set();
const notice = standingNotice("unsent");
let [isRunning, isStalled] = [false, false];

/** The actions that the service has not answered yet, oldest first. */
export const unsent = () => entries.filter((entry) => !entry.refusal);

/** Each gives a function that ends the listening. */
export const onAnswer = listening(onAnswers);
export const onUnsentChange = listening(onChanges);

/**
 * @template T
 * @param {Set<T>} listeners
 */
function listening(listeners) {
  return (/** @type {T} */ listener) => (listeners.add(listener), () => listeners.delete(listener));
}

/**
 * @param {Action} action
 * @param {boolean} wait
 * @returns {Promise<void>}
 */
export function enqueue(action, wait) {
  const last = unsent().at(-1);
  const says = (each) => JSON.stringify([each.voyage, each.events]);
  if (last && says(last) === says(action)) return callers.get(last)?.promise ?? Promise.resolve();
  // crypto.randomUUID is missing on a page that is served over plain HTTP.
  const id = [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join("-");
  const entry = { ...action, id, time: new Date().toISOString() };
  const caller = /** @type {Caller} */ ({ wait });
  caller.promise = new Promise((resolve, reject) => Object.assign(caller, { resolve, reject }));
  callers.set(entry, caller);
  entries.push(entry);
  keep(entry);
  toast(isStalled ? null : "Sending…");
  changed();
  run();
  return caller.promise;
}

async function run() {
  if (isRunning) return;
  isRunning = true;
  for (let entry; (entry = unsent()[0]); ) await tryToSend(entry);
  isRunning = false;
}

/** @param {Entry} entry */
async function tryToSend(entry) {
  const watch = setTimeout(stall, STALL_MS);
  const outcome = await send(entry, () => keep(entry)).then(
    (answer) => ({ answer, error: null }),
    (error) => ({ answer: null, error }),
  );
  clearTimeout(watch);
  if (outcome.error?.isPassing) {
    stall();
    return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  const caller = callers.get(entry);
  callers.delete(entry);
  if (outcome.answer) {
    drop(entry);
    for (const listener of onAnswers) listener(entry, outcome.answer);
    caller?.resolve();
  } else {
    toast(null);
    // With nobody left to tell, the refusal stays on show until it has been read.
    if (caller && !isStalled) drop(entry);
    else keep(Object.assign(entry, { refusal: outcome.error.message }));
    caller?.reject(outcome.error);
  }
  isStalled = false;
  changed();
}

function stall() {
  if (isStalled || document.querySelector("dialog[aria-label=Access]")) return;
  isStalled = true;
  toast(null);
  changed();
}

function changed() {
  for (const [entry, caller] of isStalled ? callers : []) if (!caller.wait) caller.resolve(), callers.delete(entry);
  reportStall(isStalled);
  draw();
  for (const listener of onChanges) listener();
}

function draw() {
  const waiting = isStalled ? unsent() : [];
  const line = (entry) =>
    h(
      "li",
      h("span", waiting.length > 1 && "The last: ", entry.done),
      // Once its events have left, only the service knows whether it has them.
      entry !== waiting[0] && button("Do not send", () => (drop(entry), changed())),
    );
  const refused = (entry) =>
    h(
      "div.standing.bad",
      h("p", h("strong", "Not recorded: "), entry.done, h("br"), entry.refusal),
      h(
        "div.tools",
        button("Send again", () => (drop(entry), void enqueue(again(entry), false).catch(shown))),
        button("Dismiss", () => (drop(entry), changed())),
      ),
    );
  notice.show(
    entries.filter((entry) => entry.refusal).map(refused),
    waiting.length > 0 &&
      h(
        "div.standing.warn",
        h("p", h("strong", `${count(waiting.length, "change")} not sent yet. `), "This device keeps trying."),
        h("ul", line(waiting.at(-1))),
      ),
  );
}

/** @type {(entry: Entry) => Action} */
const again = ({ refusal, posting, ...action }) => action;
const shown = (error) => toast(error.message, { fault: true });

/** Each entry has a key of its own, so that two tabs never write over each other's. */
function restored() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(STORED));
    return keys.map((key) => JSON.parse(localStorage[key])).sort((a, b) => a.time.localeCompare(b.time));
  } catch {
    return [];
  }
}

/** @param {Entry} entry */
function keep(entry) {
  try {
    localStorage.setItem(STORED + entry.id, JSON.stringify(entry));
  } catch {
    // The storage is full or turned off, so the entry lasts only as long as the page.
    addEventListener("beforeunload", (event) => entries.includes(entry) && event.preventDefault());
  }
}

/** @param {Entry} entry */
function drop(entry) {
  entries.splice(entries.indexOf(entry), 1);
  callers.get(entry)?.reject(new Error("It was not sent."));
  callers.delete(entry);
  try {
    localStorage.removeItem(STORED + entry.id);
  } catch {
    // As in `keep`.
  }
}

// Later, so that the page's other modules are listening by then.
setTimeout(() => (changed(), run()));
