// One frame of the deck plan: the decks in view, and over them what the user has picked out.
import { TITLE } from "./layout.js";
import { Painter } from "./painter.js";

const [INK, MUTED, PAPER] = ["#16232e", "#5b6b79", "#ffffff"];
const HALO = { stroke: PAPER, width: 6 };
export const RINGS = {
  selected: { stroke: INK, width: 3 },
  hovered: { stroke: INK, width: 1.5 },
  violation: { stroke: "#c62828", width: 3 },
  added: { stroke: "#7b1fd1", width: 2.5 },
  moved: { stroke: "#7b1fd1", width: 2.5, dash: [4, 3] },
};
const ROUTE = { stroke: INK, width: 2.5, dash: [7, 4] };
const VEIL = { fill: "#ffffffc4", stroke: "#ffffffc4", width: 2 };

export class Scene {
  constructor(canvas, camera) {
    Object.assign(this, { canvas, camera, painter: new Painter(canvas) });
  }

  /** `picked` has `matches` (a test, or null), `rings` (pairs of a unit and a kind), `route` and `ghost`. */
  paint(layout, picked) {
    const { camera, painter, canvas } = this;
    painter.context.resetTransform();
    painter.context.fillStyle = PAPER;
    painter.context.fillRect(0, 0, canvas.width, canvas.height);
    const [from, to] = [camera.toPage(0, 0), camera.toPage(camera.width, camera.height)];
    for (const deck of layout.decks.filter((deck) => deck.top < to.y && deck.top + layout.pitch > from.y)) {
      const origin = camera.toScreen({ x: 0, y: deck.centreLine });
      const seen = deck.units.filter((unit) => inView(unit, from, to));
      painter.view(camera.scale, origin.x, origin.y, lineWeight(layout.sheet, camera.scale));
      painter.items(deck.under);
      for (const unit of seen) painter.unit(unit);
      if (picked.matches) for (const unit of seen) if (!picked.matches(unit)) painter.outline(unit, VEIL);
      painter.items(deck.over);
      painter.view(camera.scale, origin.x, origin.y);
      this.#picked(deck, picked);
      this.#title(layout, deck);
    }
    this.#scrollMark(layout, from, to);
  }

  #picked(deck, { rings, route, ghost }) {
    const { painter } = this;
    for (const stretch of route.filter((stretch) => stretch.deck === deck.id)) {
      const line = { paths: [stretch.points.map(([x, y]) => [x, -y])] };
      painter.at(0, 0);
      for (const paint of [HALO, ROUTE]) painter.shape(line, paint);
    }
    if (ghost?.deck === deck) painter.unit(ghost);
    for (const [unit, kind] of rings.filter(([unit]) => unit.deck === deck)) {
      for (const paint of [{ ...HALO, width: RINGS[kind].width + 2 }, RINGS[kind]]) painter.outline(unit, paint);
    }
  }

  /** At the left of the view, and held at its top while the deck is in it. */
  #title(layout, deck) {
    const { camera, painter } = this;
    const corner = camera.toScreen({ x: layout.box.left, y: deck.top });
    const band = TITLE * layout.sheet.text * camera.scale;
    const x = Math.max(12, corner.x + 6);
    const y = Math.min(Math.max(corner.y + Math.max(band - 10, 0.6 * band), 14), corner.y + layout.pitch * camera.scale - 30);
    const size = Math.max(9, Math.min(13.5, 0.72 * band));
    painter.view(1, 0, 0);
    painter.label({ x, y, text: deck.title, size, colour: INK, anchor: "start", bold: true, halo: true });
    const after = x + painter.context.measureText(deck.title).width + 10;
    if (band > 10) painter.label({ x: after, y, text: deck.facts, size: 0.86 * size, colour: MUTED, anchor: "start", halo: true });
  }

  #scrollMark(layout, from, to) {
    const { camera, painter } = this;
    if (from.y <= 0 && to.y >= layout.box.bottom) return;
    const down = (point) => (point.y / layout.box.bottom) * camera.height;
    painter.view(1, camera.width - 4, 0);
    painter.shape({ paths: [[[0, down(from)], [0, down(to)]]] }, { stroke: "#8795a1aa", width: 4 });
  }
}

/** Lines thin out as the ship gets smaller, or a full deck would be all outline. */
const lineWeight = (sheet, scale) => Math.min(1.25, (sheet.text * scale) / 10.5);

function inView(unit, from, to) {
  const [reach, y] = [unit.look.length / 2 + 1, unit.deck.centreLine - unit.y];
  return unit.x > from.x - reach && unit.x < to.x + reach && y > from.y - reach && y < to.y + reach;
}
