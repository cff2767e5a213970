// Drawing a deck: the tool in hand, its points so far, and the bar that takes them as typed figures.
import { button, fill, h, signButton, svg, toast } from "../dom.js";
import { number } from "../format.js";
import { check, checkbox, choice, field, figureInput, figureOf, markFaults } from "../forms/fields.js";
import { METRES } from "../numbers.js";
import { deckFigures, polygon } from "./figures.js";
import { anchorOf, canDelete, deleteSelected, handleMover, shift } from "./moving.js";
import { floorOf, rectangle, round } from "./parts.js";
import { cornersOf, openScale, SCALE_STEPS } from "./picture.js";
import { Surface } from "./surface.js";
import { laneWidth, rampWidth, snapped, TOOLS } from "./tools.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const SCALE = { steps: SCALE_STEPS };

export class Drawing {
  tool = TOOLS.Select;
  #points = [];
  #drags = 0;
  #snaps = checkbox("snap", true);
  #mirrored = checkbox("mirrored", true);
  #typed = ["x", "y"].map((axis) => figureInput(axis, null, { measure: METRES }));
  #other = null;
  #toolbar = h("div.tools", { role: "group", "aria-label": "Tools" });
  #hint = h("p", { role: "status" });
  #entry = h("form.entry", { onsubmit: (event) => (event.preventDefault(), this.#submit()) });
  #readout = h("span.readout");

  constructor(draft, select) {
    Object.assign(this, { draft, select });
    const surface = (this.surface = new Surface(this));
    surface.element.onkeydown = (event) => this.#key(event) && event.preventDefault();
    const controls = h(
      "div.controls",
      check("Snap", this.#snaps),
      signButton("Zoom out", "−", () => surface.zoom(1 / 1.5)),
      signButton("Zoom in", "+", () => surface.zoom(1.5)),
      signButton("Fit the deck", "Fit", () => this.fit()),
    );
    this.elements = [
      h("div.toolbar", this.#toolbar),
      h("div.prompt", this.#hint, this.#entry),
      h("div.stage", surface.element, this.#readout, controls),
    ];
  }

  fit = () =>
    this.surface.fit(
      this.tool === SCALE ? cornersOf(this.draft.picture) : this.draft.ship.decks.flatMap((deck) => deck.outline),
    );
  scalePicture = () => this.take(SCALE);

  take(tool) {
    const refits = [tool, this.tool].includes(SCALE);
    [this.tool, this.#points] = [tool, []];
    const { ship, deck } = this.draft;
    const rise = (other) => floorOf(ship, other) - floorOf(ship, deck);
    const others = ship.decks
      .filter((other) => other !== deck)
      .sort((a, b) => Math.abs(rise(a) - 1) - Math.abs(rise(b) - 1));
    this.#other = choice(
      "other",
      others.map(({ id }) => [id, id]),
    );
    if (refits) this.fit();
    this.draw();
  }

  draw() {
    const { tool, draft } = this;
    if (tool === SCALE ? !draft.picture : !(tool.suits?.(draft) ?? true)) return this.take(TOOLS.Select);
    const offer = ([name, each]) =>
      (each.suits?.(draft) ?? true) &&
      h("button", { type: "button", "aria-pressed": String(each === tool), onclick: () => this.take(each) }, name);
    fill(this.#toolbar, Object.entries(TOOLS).map(offer));
    this.#hint.textContent = tool.steps[this.#points.length] ?? tool.steps[0];
    fill(
      this.#entry,
      tool === TOOLS.Ramp && field("To deck", this.#other),
      tool.isOpen && check("One side, mirrored", this.#mirrored),
      tool !== TOOLS.Select && [
        field("x (m)", this.#typed[0]),
        field("y (m)", this.#typed[1]),
        h("button", "Add point"),
      ],
      tool.isOpen && button("Finish", () => this.#finish(), ".primary"),
    );
    this.surface.element.classList.toggle("drawing-on", tool !== TOOLS.Select);
    this.surface.element.classList.toggle("outlining", Boolean(tool.isOpen));
    this.redraw();
  }

  redraw() {
    const { draft, surface } = this;
    surface.draw(draft.picture, this.tool !== SCALE && deckFigures(draft, 1 / surface.scale));
    this.hover(null);
  }

  #snap(point, event, moving) {
    if (this.tool === SCALE) return point;
    if (event.altKey || !this.#snaps.checked) return point.map((value) => round(Math.round(100 * value) / 100));
    return snapped(point, [...this.#targets(moving), ...this.#points], this.surface.scale);
  }

  /** What the point in hand may line up with. A lane or a ramp is held by its middle, and its side is to line up. */
  #targets(moving) {
    const { tool } = this;
    const { ship, deck, picture } = this.draft;
    const far = ship.decks.find(({ id }) => id === this.#other?.value);
    const width =
      moving?.width ?? (tool === TOOLS.Ramp ? rampWidth(deck, far) : tool === TOOLS.Lane ? laneWidth(deck) : 0);
    // An outline that is about to be traced anew would pull the new one off the picture.
    const decks = !picture || tool === TOOLS.Ramp ? ship.decks : tool.isOpen ? [] : [deck];
    const others = (parts = []) => parts.filter((part) => part !== moving);
    const corners = others([...decks, ...(deck.areas ?? []), ...(deck.panels ?? [])]).flatMap((part) => part.outline);
    const edges = others(deck.lanes).flatMap((lane) => [-1, 1].map((side) => [NaN, lane.y + (side * lane.width) / 2]));
    return [...corners, ...edges].flatMap(([x, y]) => [-1, 1].map((side) => [x, y + (side * width) / 2]));
  }

  hover(raw, event) {
    const { tool } = this;
    const point = raw && this.#snap(raw, event);
    this.#readout.textContent = point && tool !== SCALE ? `x ${number(point[0], 2)} m, y ${number(point[1], 2)} m` : "";
    const points = tool === TOOLS.Select ? [] : [...this.#points, ...(point ? [point] : [])];
    const mirror = tool.isOpen && this.#mirrored.checked ? points.map(([x, y]) => [x, -y]).reverse() : [];
    this.surface.sketch([
      polygon(tool.isBox && points.length > 1 ? rectangle(...points) : [...points, ...mirror]),
      points.map(([cx, cy]) => svg("circle", { cx, cy, r: 4 / this.surface.scale })),
    ]);
  }

  tap(point, event) {
    if (this.tool !== TOOLS.Select) return this.#add(this.#snap(point, event));
    const { place, handle } = event.target.dataset;
    if (!handle) this.select(place?.split(".") ?? null);
  }

  /** Only what is selected can be dragged, so that a slip of the hand pans. */
  grab(start, { target }) {
    const { draft } = this;
    const { place, handle } = target.dataset;
    if (this.tool !== TOOLS.Select || !(handle || (canDelete(draft) && place === draft.selected.join("."))))
      return null;
    const [part, step] = [draft.get(draft.selected), `drag ${this.#drags++}`];
    const grip = handle ? [0, 0] : anchorOf(part).map((value, axis) => value - start[axis]);
    const move = handle
      ? handleMover(draft, handle)
      : ([x, y]) => shift(draft, x - anchorOf(part)[0], y - anchorOf(part)[1]);
    return ([x, y], event) => draft.change(() => move(this.#snap([x + grip[0], y + grip[1]], event, part)), { step });
  }

  #submit() {
    markFaults(this.#entry, []);
    try {
      this.#addTyped();
    } catch (error) {
      if (!error.faults) throw error;
      markFaults(this.#entry, error.faults);
    }
  }

  #addTyped() {
    const point = this.#typed.map(
      (input, axis) => figureOf(input) ?? (this.tool === TOOLS.Lane && !axis ? 0 : undefined),
    );
    if (point.includes(undefined)) return this.#typed[point.indexOf(undefined)].focus();
    this.#add(point);
    (this.tool === TOOLS.Select ? this.surface.element : this.#typed[0]).focus();
    this.#typed[0].select();
  }

  #add(point) {
    const { tool } = this;
    const repeats = (n) => String(point) === String(this.#points.at(n));
    if (repeats(-1) || (tool.isOpen && repeats(0))) return tool.isOpen && this.#finish();
    this.#points.push(point);
    tool.isOpen || this.#points.length < tool.steps.length ? this.draw() : this.#finish();
  }

  #finish() {
    const { tool, draft } = this;
    const points = this.#points;
    const isOneSide = [1, -1].some((side) => points.every(([, y]) => side * y >= 0));
    const options = { mirrored: this.#mirrored.checked && isOneSide, other: this.#other?.value };
    if (tool.isOpen && points.length < (options.mirrored ? 2 : 3))
      return toast("An outline needs more corners. Click them on the drawing.");
    this.#points = [];
    if (tool === SCALE) return (openScale(draft, points, () => this.take(TOOLS.Select)), this.draw());
    if (!tool.repeats) this.tool = TOOLS.Select;
    draft.change(() => (draft.selected = tool.finish(draft, points, options)));
  }

  /** Returns whether the key was used. */
  #key({ key, shiftKey, ctrlKey, metaKey }) {
    const { draft, surface } = this;
    const [dx, dy] = ARROWS[key] ?? [];
    const step = shiftKey ? 1 : 0.1;
    if (ctrlKey || metaKey) return false;
    if (key in ARROWS && draft.selected)
      draft.change(() => shift(draft, dx * step, dy * step), { step: `keys ${draft.selected}` });
    else if (key in ARROWS) surface.pan(-60 * dx, 60 * dy);
    else if (["+", "=", "-"].includes(key)) surface.zoom(key === "-" ? 1 / 1.4 : 1.4);
    else if (key === "Enter" && this.tool.isOpen) this.#finish();
    else if (key === "Escape") this.tool === TOOLS.Select ? this.select(null) : this.take(TOOLS.Select);
    else if (!["Delete", "Backspace"].includes(key)) return false;
    else if (this.#points.pop()) this.draw();
    else if (canDelete(draft)) deleteSelected(draft);
    return true;
  }
}
