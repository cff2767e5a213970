// The ship that is being edited, with her deck pictures, what is selected, and the steps that can be undone.
const KEPT = "stowline ship draft";
const STEPS = 200;

/** A draft outlasts the tab, without its pictures. `of` is the id of the registered ship that it changes. */
export function keptDraft(of) {
  try {
    return JSON.parse(localStorage.getItem(`${KEPT} ${of ?? ""}`));
  } catch {
    return null;
  }
}

export function keepDraft(of, ship) {
  try {
    ship
      ? localStorage.setItem(`${KEPT} ${of ?? ""}`, JSON.stringify(ship))
      : localStorage.removeItem(`${KEPT} ${of ?? ""}`);
    return true;
  } catch {
    return false;
  }
}

export class Draft {
  /** Each has `deck`, `url`, `width`, `height`, and the `matrix` from its pixels to the ship's metres. */
  pictures = [];
  deckIndex = 0;
  /** The place of the selected part in the ship's data, such as ["ramps", 2]. */
  selected = null;
  faults = [];
  #undo = [];
  #redo = [];
  #lastStep = null;

  /** `onChange(typed)`: after a typed figure, the forms show the truth already and must keep the cursor. */
  constructor(ship, onChange) {
    Object.assign(this, { ship, onChange });
    const weights = ship.decks.map((deck) => deck.max_weight ?? 0);
    this.deckIndex = weights.indexOf(Math.max(...weights));
  }

  get deck() {
    return this.ship.decks[this.deckIndex];
  }

  get picture() {
    return this.pictures.find((picture) => picture.deck === this.deck.id);
  }

  get = (place) => place.reduce((part, step) => part?.[step], this.ship);

  /** An object that is left with nothing goes too, unless the ship must have it. */
  set(place, value) {
    const parent = place.slice(0, -1).reduce((part, step) => (part[step] ??= {}), this.ship);
    if (value === undefined && !Array.isArray(parent)) delete parent[place.at(-1)];
    else parent[place.at(-1)] = value;
    if (place.length === 2 && !Object.keys(parent).length && !["lightship", "stability"].includes(place[0]))
      delete this.ship[place[0]];
  }

  /** Changes in a row with the same `step`, as in one drag or one field, are undone together. */
  change(how, { step = null, typed = false } = {}) {
    const before = this.#snapshot();
    how();
    if (step === null || step !== this.#lastStep) this.#undo = [...this.#undo.slice(-STEPS), before];
    [this.#lastStep, this.#redo] = [step, []];
    this.onChange(typed);
  }

  get canUndo() {
    return this.#undo.length > 0;
  }

  get canRedo() {
    return this.#redo.length > 0;
  }

  undo = () => this.#travel(this.#undo, this.#redo);
  redo = () => this.#travel(this.#redo, this.#undo);

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.#snapshot());
    Object.assign(this, JSON.parse(from.pop()));
    this.#lastStep = null;
    this.onChange(false);
  }

  #snapshot() {
    const { ship, pictures, deckIndex, selected } = this;
    return JSON.stringify({ ship, pictures, deckIndex, selected });
  }
}
