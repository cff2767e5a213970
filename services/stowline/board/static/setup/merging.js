// @ts-check
// Joining a form's changes with those that somebody else has saved since it was opened.
import { own } from "../api.js";
import { h } from "../dom.js";
import { moment, someOf } from "../format.js";
import { choice, field } from "../forms/fields.js";
import { fieldName, refusal } from "../refusals.js";
import { question } from "./question.js";

/** How often a save starts again after another got in between its last look and its post. */
export const RACES = 3;
const NAMED = 12;
const isObject = (value) => value?.constructor === Object;
const hasIds = (list) =>
  Array.isArray(list) && list.every((item) => item?.id) && new Set(list.map(({ id }) => id)).size === list.length;
const keysOf = (...objects) => [...new Set(objects.flatMap(Object.keys))];

/** As JSON, where an absent value and null are one. */
export function isSame(one, other) {
  if (one == null || other == null) return one == null && other == null;
  if (typeof one !== "object" || typeof other !== "object") return one === other;
  return keysOf(one, other).every((key) => isSame(own(one, key), own(other, key)));
}

/**
 * Each part comes from the side that changed it. `onTheirs` hears of the parts that only they changed.
 * @param {any[]} versions As it was opened, as it is in the form, and as it is stored now.
 * @param {string[]} path
 * @param {{ onTheirs: (path: string[]) => void, settle: (path: string[], mine: any, theirs: any) => any }} hear
 */
function merged(versions, path, hear) {
  const [opened, mine, theirs] = versions;
  if (isSame(opened, theirs) || isSame(mine, theirs)) return mine;
  const part = (name, pick) => merged(versions.map(pick), [...path, name], hear);
  if (versions.every(isObject))
    return Object.fromEntries(keysOf(mine, theirs).map((key) => [key, part(fieldName(key), (each) => own(each, key))]));
  if (versions.every(hasIds)) {
    const [before, myIds, theirIds] = versions.map((list) => list.map(({ id }) => id));
    const [first, second] = isSame(before, myIds) ? [theirIds, myIds] : [myIds, theirIds];
    // Two new orders of sailing cannot be joined.
    if (path.at(-1) !== "calls" || isSame(before, second) || isSame(first, second)) {
      const name = (id) => [...theirs, ...mine].find((item) => item.id === id).names?.[0] ?? id;
      const item = (id) => part(name(id), (list) => list.find((each) => each.id === id));
      return [...new Set([...first, ...second])].map(item).filter(Boolean);
    }
  }
  if (!isSame(opened, mine)) return hear.settle(path, mine, theirs);
  hear.onTheirs(path);
  return theirs;
}

const label = (path) => path.join(" › ") || "Everything";

function shown(value) {
  if (value == null) return "none";
  if (hasIds(value)) return someOf(value.map(({ id, names }) => names?.[0] ?? id));
  if (typeof value === "object") return "as edited there";
  if (typeof value === "boolean") return value ? "yes" : "no";
  return /^\d{4}-\d\d-\d\dT/.test(value) ? moment(value) : String(value);
}

/**
 * Shows what was saved meanwhile, and asks about each part that both have changed. Resolves to the joined thing, or to
 * undefined if the user goes back.
 * @param {string} name
 * @param {{ opened: any, mine: any, theirs: any }} versions
 */
export function askToMerge(name, { opened, mine, theirs }) {
  const [changes, clashes] = [[], []];
  const options = (...values) =>
    ["Mine", "Theirs"].map((side, n) => [
      side,
      `${side}: ${shown(values[n]).replace(" there", n ? " there" : " here")}`,
    ]);
  merged([opened, mine, theirs], [], {
    onTheirs: (path) => changes.push(label(path)),
    settle: (path, ...values) =>
      clashes.push([label(path), choice(`clash.${clashes.length}`, [["", "Choose…"], ...options(...values)])]),
  });

  function join() {
    const choices = clashes.map(([, control]) => control.value);
    if (choices.includes("")) throw refusal(["clash", choices.indexOf("")], "Choose one of the two.");
    const settle = (_, mine, theirs) => (choices.shift() === "Mine" ? mine : theirs);
    return JSON.parse(JSON.stringify(merged([opened, mine, theirs], [], { onTheirs() {}, settle })));
  }

  const content = [
    h("p", "Somebody saved it while you worked. Nothing of yours is saved yet, and nothing is lost."),
    changes.length > 0 && h("p", h("strong", "Their changes are kept: "), `${someOf(changes, "; ", NAMED)}.`),
    clashes.length > 0 && h("p", h("strong", "You both changed these. Which is right?")),
    clashes.map(([title, control]) => field(title, control)),
  ];
  return question(`${name} was changed elsewhere`, content, { "Save with their changes": join });
}
