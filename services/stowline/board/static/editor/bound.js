// Fields that show a part of the draft, and change it as they are typed in.
import { h } from "../dom.js";
import {
  check,
  checkbox,
  choice,
  field,
  figureInput,
  figureOf,
  markFaults,
  parts,
  textInput,
} from "../forms/fields.js";
import { DENSITY, METRES, readNumber, readNumbers, SHIP_TONNES, SMALL, UNIT_TONNES } from "../numbers.js";

/** What the figure at a place in the ship's data is. All the others are metres. */
const MEASURES = [
  [/^(ramps\.\d+\.max_weight|decks\.\d+\.panels\.\d+\.weight)$/, UNIT_TONNES],
  [/^lightship\.weight$/, { ...SHIP_TONNES, likely: [100, 1e5] }],
  [/^water_density$/, DENSITY],
  [/(weight|moment)$/, SHIP_TONNES],
  [/(pressure|period|heel)$/, SMALL],
];
const measureAt = (name) => MEASURES.find(([pattern]) => pattern.test(name))?.[1] ?? METRES;

/** Text that is no figure stays in the draft as it is. The review then refuses it, so it is never saved as none. */
const orAsTyped = (read) => (control) => {
  try {
    return read(control);
  } catch {
    return control.value;
  }
};

/** Why the text at a place is no figure, or no list of them. */
export function whyUnread(text, place) {
  try {
    (place.at(-1) === "levels" ? readNumbers : readNumber)(text, measureAt(place.join(".")));
  } catch (error) {
    return error.message;
  }
}

/** Each maker takes a label and a place below `base`. `edit` wraps every change. */
export function boundFields(draft, base = [], edit = (how) => how()) {
  const placeOf = (path) => [...base, ...String(path).split(".")];

  function bind(path, make, read, typed = true) {
    const place = placeOf(path);
    const control = make(place.join("."), draft.get(place));
    const store = () => edit(() => draft.set(place, read(control)));
    control.oninput = () => draft.change(store, { step: typed ? control.name : null, typed });
    return control;
  }

  const list = (label, path, read) =>
    field(
      label,
      bind(
        path,
        (name, value) => textInput(name, value?.join?.("; ") ?? value),
        orAsTyped(({ value }) => read(value)),
      ),
    );

  const figure = (path, more) =>
    bind(path, (name, value) => figureInput(name, value, { measure: measureAt(name), ...more }), orAsTyped(figureOf));

  return {
    bare: (label, path) => figure(path, { "aria-label": label }),
    figure: (label, path, placeholder) => field(label, figure(path, { placeholder })),
    text: (label, path, otherwise) =>
      field(
        label,
        bind(
          path,
          (name, value) => textInput(name, value ?? otherwise),
          ({ value }) => value.trim() || undefined,
        ),
      ),
    flag: (label, path) =>
      check(
        label,
        bind(path, checkbox, ({ checked }) => checked || undefined, false),
      ),
    choose: (label, path, options) =>
      field(
        label,
        bind(
          path,
          (name, value) => choice(name, options, value),
          ({ value }) => value,
          false,
        ),
      ),
    words: (label, path) => list(label, path, (text) => (text.trim() ? parts(text) : undefined)),
    figures: (label, path) => list(label, path, (text) => readNumbers(text, METRES)),

    /** A name that others refer to changes only once it is whole, and never to one of `siblings`. */
    name(label, siblings, rename) {
      const part = draft.get(base);
      const control = textInput(placeOf("id").join("."), part.id);
      const element = field(label, control);
      control.onchange = () => {
        const id = control.value.trim();
        const text = !id
          ? "Give it a name."
          : siblings.some((other) => other !== part && other.id === id) && "That name is taken. Give another.";
        markFaults(element, text ? [{ place: placeOf("id"), text }] : []);
        if (!text) draft.change(() => rename(id), { typed: true });
      };
      return element;
    },
  };
}

export const row = (...fields) => h("div.row", fields);
