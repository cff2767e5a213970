// The drawing of a leg, with what is selected, pointed at or being moved in it.
import { dialog, facts, fill, h, signButton } from "../dom.js";
import { count, number, unitKey } from "../format.js";
import { Camera } from "./camera.js";
import { keyEntries } from "./key.js";
import { HELP, listenToKeys } from "./keys.js";
import { Layout, onPage } from "./layout.js";
import { listenToPointers } from "./pointer.js";
import { Scene } from "./scene.js";

const READABLE = 11;
/** Rings on more than this share of the units would hide the plan that they annotate. */
const MOST_RINGED = 0.3;

export class DeckPlan {
  camera = new Camera();
  layout = null;
  selected = null;
  /** A copy of a unit at the place it is being moved to. It stays, once dropped, until a plan has the pin. */
  ghost = null;
  moving = false;
  #hovered = null;
  #matches = null;
  #ashore = new Set();
  #route = [];
  #driving = null;
  #rings = [];
  #frame = null;

  /** With `onTap(point)`, a tap gives a point of the page, and nothing is selected or dragged. */
  constructor({ describe, onSelect = null, onPin = null, onTap = null }) {
    Object.assign(this, { describe, onSelect, onPin, onTap });
    this.canvas = h("canvas", { tabindex: 0, role: "application", "aria-label": "Deck plan" });
    this.tip = h("div.tip", { role: "tooltip", hidden: true });
    this.spoken = h("div.unseen", { "aria-live": "polite" });
    this.key = h("ul.key", { "aria-label": "Key" });
    this.jump = h("select", { "aria-label": "Go to a deck", onchange: () => this.#goToDeck() });
    const controls = h(
      "div.controls",
      this.jump,
      signButton("Zoom out", "−", () => this.zoom(1 / 1.5)),
      signButton("Zoom in", "+", () => this.zoom(1.5)),
      signButton("Fit the ship", "Fit", () => this.fit()),
      !onTap && signButton("Help", "?", () => dialog("Using the deck plan", facts(HELP))),
    );
    this.element = h(
      "div.deck-plan",
      h("div.stage", this.canvas, this.tip, this.spoken),
      h("div.foot", this.key, controls),
    );
    this.scene = new Scene(this.canvas, this.camera, () => this.redraw());
    this.observer = new ResizeObserver(([{ contentRect }]) => this.#resize(contentRect));
    this.observer.observe(this.canvas);
    listenToPointers(this);
    listenToKeys(this);
  }

  /** The view, the selection and a move under way all outlast a new plan. */
  show({ sheet, ship, voyage, plan, leg, changes }) {
    this.layout = new Layout(sheet);
    this.ship = ship;
    this.scene.forget();
    this.camera.box = this.layout.box;
    this.camera.moved ? this.camera.confine() : this.camera.fit();
    this.ghost = this.moving
      ? {
          ...this.ghost,
          deck: this.layout.decks.find((deck) => deck.id === this.ghost.deck.id) ?? this.layout.decks[0],
        }
      : null;
    const ring = (units, kind) =>
      units.map((unit) => [this.layout.units.get(unitKey(unit)), kind]).filter(([unit]) => unit);
    const changed = changes[0]?.seen ? [...ring(changes[0].added, "added"), ...ring(changes[0].moved, "moved")] : [];
    const faulty = ring(
      plan?.violations.filter((found) => found.leg === leg).flatMap((found) => found.units ?? found) ?? [],
      "violation",
    );
    this.#rings = [...(changed.length <= Math.max(20, MOST_RINGED * this.layout.units.size) ? changed : []), ...faulty];
    if (this.jump.textContent !== `Deck…${sheet.decks.map((deck) => deck.title).join("")}`) {
      fill(
        this.jump,
        h("option", { hidden: true }, "Deck…"),
        sheet.decks.map((deck) => h("option", deck.title)),
      );
    }
    fill(this.key, keyEntries(sheet, voyage.calls, this.#rings));
    this.canvas.setAttribute("aria-label", `Deck plan of ${sheet.title}, ${count(this.layout.units.size, "unit")}`);
    this.hover(null);
    this.select(this.layout.units.get(this.selected?.key) ?? null);
  }

  #resize({ width, height }) {
    Object.assign(this.camera, { width, height });
    Object.assign(this.canvas, {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
    });
    this.scene.forget();
    if (!this.layout || !width) return;
    this.camera.moved ? this.camera.confine() : this.camera.fit();
    this.#paint();
  }

  redraw() {
    this.#frame ??= requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    this.#frame = null;
    if (!this.layout) return;
    const pointed = [
      [this.#hovered, "hovered"],
      [this.selected, this.ghost ? "hovered" : "selected"],
      [this.ghost ?? this.#driving, "selected"],
    ];
    const rings = [...(this.#driving ? [] : this.#rings), ...pointed.filter(([unit]) => unit)];
    this.scene.paint(this.layout, {
      matches: this.#ashore.size ? (unit) => !this.#ashore.has(unit.key) : this.#matches,
      rings,
      route: this.ghost ? [] : this.#route,
      driven: this.#driving ?? (this.#route.length ? this.selected : null),
      ghost: this.ghost,
    });
  }

  zoom(...how) {
    if (this.layout) this.camera.zoom(...how);
    this.redraw();
  }

  fit() {
    if (this.layout) this.camera.fit();
    this.redraw();
  }

  /** Veil the units that fail the test; null veils none. */
  highlight(test) {
    const keys = test && this.layout && new Set([...this.layout.units.values()].filter(test).map((unit) => unit.key));
    if (keys || this.#matches) this.scene.forget();
    if (keys && !keys.has(this.selected?.key)) this.veilAshore([]);
    this.#matches = keys ? (unit) => keys.has(unit.key) : null;
    this.redraw();
  }

  /** `stretches` are those of a Way. */
  showRoute(stretches) {
    this.#route = stretches;
    this.redraw();
  }

  /** Veil the units whose places the selected one crosses while they are ashore. */
  veilAshore(keys) {
    if (keys.length || this.#ashore.size) this.scene.forget();
    this.#ashore = new Set(keys);
    this.redraw();
  }

  /** Leave these units out of the drawing. */
  leaveOut(keys) {
    this.layout.absent = new Set(keys);
    this.scene.forget();
    this.redraw();
  }

  /** Draw a unit that is on its way, and keep it in view. Null draws none. */
  showDriving(unit) {
    this.#driving = unit;
    const at = unit && this.camera.toScreen(onPage(unit));
    const away = (value, size) => (value < 0 || value > size ? size / 2 - value : 0);
    const [dx, dy] = at ? [away(at.x, this.camera.width), away(at.y, this.camera.height)] : [];
    if (dx || dy) this.camera.pan(dx, dy);
    this.redraw();
  }

  select(unit) {
    const changed = unit?.key !== this.selected?.key;
    if (changed) this.cancelMove();
    this.selected = unit;
    this.showRoute([]);
    if (changed || !unit) this.veilAshore([]);
    if (unit && changed) this.#say([this.describe(unit).title, ...this.describe(unit).pairs.map(([, value]) => value)]);
    this.onSelect?.(unit);
  }

  #goToDeck() {
    const deck = this.layout.decks[this.jump.selectedIndex - 1];
    this.camera.pan(0, -this.camera.toScreen({ x: 0, y: deck.top }).y);
    this.jump.selectedIndex = 0;
    this.redraw();
  }

  goTo(key) {
    const unit = this.layout.units.get(key);
    if (!unit) return;
    this.camera.zoom(Math.max(1, READABLE / this.camera.scale));
    const { x, y } = this.camera.toScreen(onPage(unit));
    this.camera.pan(this.camera.width / 2 - x, this.camera.height / 2 - y);
    this.select(unit);
    this.canvas.focus();
  }

  /** `screen` is where the pointer is, or null. */
  hover(screen) {
    const point = screen && this.camera.toPage(screen.x, screen.y);
    const unit = point && this.layout.unitAt(point);
    const about = unit && this.describe(unit);
    const content = about
      ? [h("strong", about.title), facts(about.pairs)]
      : point
        ? this.layout.notesAt(point).map((note) => h("p", note))
        : [];
    this.canvas.style.cursor = !unit ? "" : this.canMove(unit) ? "move" : "pointer";
    this.#showTip(screen, content);
    if (unit !== this.#hovered) this.redraw();
    this.#hovered = unit;
  }

  #showTip(at, content) {
    const { tip, camera } = this;
    tip.hidden = !content.length;
    if (tip.hidden) return;
    fill(tip, content);
    const beside = (value, size, width) => Math.max(0, value + 18 + size < width ? value + 18 : value - 18 - size);
    tip.style.translate = `${beside(at.x, tip.offsetWidth, camera.width)}px ${beside(at.y, tip.offsetHeight, camera.height)}px`;
  }

  #say(parts) {
    this.spoken.textContent = parts.filter(Boolean).join(". ");
  }

  canMove = (unit) => !this.onTap && !this.#driving && !unit.look.marks.includes("aboard");

  startMove(unit) {
    if (!this.canMove(unit)) return this.#say(["It is aboard, and cannot be pinned"]);
    if (unit.key !== this.selected?.key) this.select(this.layout.units.get(unit.key) ?? null);
    [this.ghost, this.moving] = [{ ...unit }, true];
    this.moveTo(unit);
  }

  dragTo(point) {
    if (this.moving) this.moveTo(this.layout.placeAt(point, this.ghost.look.width, this.ship));
  }

  moveTo({ deck, x, y }) {
    const onto = this.layout.decks.find(({ id }) => id === deck.id) ?? this.layout.decks[0];
    Object.assign(this.ghost, { deck: onto, x: Number(x.toFixed(6)), y: Number(y.toFixed(6)) });
    const place = `${onto.title}, x ${number(x, 2)} m, y ${number(y, 2)} m`;
    this.#showTip(this.camera.toScreen(onPage(this.ghost)), [h("strong", "Pin at"), place]);
    this.#say([place]);
    this.redraw();
  }

  async finishMove() {
    if (!this.moving) return;
    const { ghost } = this;
    this.moving = false;
    this.hover(null);
    const accepted = await this.onPin(ghost, {
      deck: ghost.deck.id,
      x: ghost.x,
      y: ghost.y,
      heading: ghost.heading,
      facing: ghost.facing,
    });
    if (!accepted && this.ghost === ghost) this.cancelMove();
  }

  cancelMove() {
    [this.ghost, this.moving] = [null, false];
    this.hover(null);
    this.redraw();
  }

  close() {
    this.observer.disconnect();
  }
}
