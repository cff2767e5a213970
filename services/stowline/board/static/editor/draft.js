// @ts-check
// The ship that is being edited, with her deck pictures, what is selected, and the steps that can be undone.
const KEPT = "stowline ship draft";
const STEPS = 200;

/**
 * A draft outlasts the tab, without its pictures. `of` is the id of the registered ship that it changes.
 * @returns {{ ship: any, opened?: any } | null}
 */
export function keptDraft(of) {
  try {
    const kept = JSON.parse(localStorage.getItem(`${KEPT} ${of ?? ""}`));
    // The first release kept the ship alone.
    return kept?.decks ? { ship: kept } : kept;
  } catch {
    return null;
  }
}

/** @param {{ ship: any, opened?: any } | null} draft */
export function keepDraft(of, draft) {
  try {
    if (draft) localStorage.setItem(`${KEPT} ${of ?? ""}`, JSON.stringify({ ship: draft.ship, opened: draft.opened }));
    else localStorage.removeItem(`${KEPT} ${of ?? ""}`);
  } catch {
    // The storage is full or turned off, so the draft lasts only as long as the page.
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

  /**
   * `opened` is the registered ship as she was when the draft began.
   * `onChange(typed)`: after a typed figure, the forms show the truth already and must keep the cursor.
   */
  constructor({ ship, opened = undefined }, onChange) {
    this.ship = ship;
    this.opened = opened;
    this.onChange = onChange;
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

  /** After a colleague's changes were taken in. An Undo to before them would drop them unseen, so there is none. */
  startFrom(opened, ship) {
    const deck = ship.decks.findIndex(({ id }) => id === this.deck.id);
    Object.assign(this, { opened, ship, deckIndex: Math.max(0, deck), selected: null });
    [this.#undo, this.#redo, this.#lastStep] = [[], [], null];
    this.onChange(false);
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
