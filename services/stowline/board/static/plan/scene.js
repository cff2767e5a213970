// One frame of the deck plan: the decks in view, and over them what the user has picked out.
import { TITLE } from "./layout.js";
import { Painter } from "./painter.js";
import { Picture } from "./picture.js";

const [INK, MUTED, PAPER, CHOSEN] = ["#16232e", "#5b6b79", "#ffffff", "#0b2fe0"];
const HALO = { stroke: PAPER, width: 6 };
export const RINGS = {
  selected: { stroke: CHOSEN, width: 3 },
  hovered: { stroke: CHOSEN, width: 1.5 },
  violation: { stroke: "#c62828", width: 3 },
  added: { stroke: "#7b1fd1", width: 2.5 },
  moved: { stroke: "#7b1fd1", width: 2.5, dash: [4, 3] },
};
const ROUTE = { stroke: CHOSEN, width: 2 };
const ASTERN = { stroke: "#c2410c", width: 4 };
const TURN = { fill: "#ffffff", stroke: CHOSEN, width: 2 };
const TURN_MARK = {
  paths: [Array.from({ length: 13 }, (_, n) => [0.5 * Math.cos((n * Math.PI) / 6), 0.5 * Math.sin((n * Math.PI) / 6)])],
};
const SWEPT = { fill: `${CHOSEN}40` };
/** So many units can be painted afresh in every frame. */
const FEW_UNITS = 200;
const REST_MS = 140;
/** Safari refuses a larger canvas than about 16 million pixels. */
const MOST_PIXELS = 12e6;

/** While the view moves over much cargo, it is made from two earlier pictures. It is painted afresh once it rests. */
export class Scene {
  #last = new Picture();
  #whole = new Picture();
  #resting = null;

  constructor(canvas, camera, redraw) {
    Object.assign(this, { camera, redraw, painter: new Painter(canvas) });
  }

  /** Call when the decks, the cargo or the veil change. */
  forget() {
    this.#last.view = this.#whole.view = null;
  }

  /** `picked` has `matches` (a test, or null), `rings` (pairs of a unit and a kind), `route`, the unit that is `driven` along it, and `ghost`. */
  paint(layout, picked) {
    const { camera, painter } = this;
    const seen = layout.within(camera);
    if (!this.#last.isOf(camera)) {
      const many = seen.reduce((sum, [, units]) => sum + units.length, 0) > FEW_UNITS;
      if (many && this.#last.view) this.#approximate(layout, picked.matches);
      else this.#last.paint(layout, camera, picked.matches);
    }
    this.#last.copyTo(painter.context, camera);
    for (const [deck] of seen) {
      const origin = camera.toScreen({ x: 0, y: deck.centreLine });
      painter.view(camera.scale, origin.x, origin.y);
      this.#picked(deck, picked);
      this.#title(layout, deck);
    }
    this.#scrollMark(layout);
  }

  #approximate(layout, matches) {
    const { camera, painter } = this;
    clearTimeout(this.#resting);
    this.#resting = setTimeout(() => ((this.#last.view = null), this.redraw()), REST_MS);
    if (this.#last.covers(camera)) return;
    if (!this.#whole.view) {
      const [width, height] = [layout.box.right - layout.box.left, layout.box.bottom];
      const scale = Math.min(camera.widthScale, Math.sqrt(MOST_PIXELS / (width * height)) / devicePixelRatio);
      this.#whole.paint(
        layout,
        { x: layout.box.left, y: 0, scale, width: width * scale, height: height * scale },
        matches,
      );
    }
    painter.clear();
    this.#whole.copyTo(painter.context, camera);
  }

  #picked(deck, { rings, route, driven, ghost }) {
    const { painter } = this;
    painter.at(0, 0);
    const stretches = route.filter((stretch) => stretch.deck === deck.id);
    for (const { swept, line } of stretches) {
      painter.shape(swept, SWEPT);
      for (const paint of [{ ...HALO, width: 4 }, ROUTE]) painter.shape(line, paint);
    }
    for (const unit of [driven, ghost]) if (unit?.deck === deck) painter.unit(unit);
    for (const [unit, kind] of rings.filter(([unit]) => unit.deck === deck)) {
      for (const paint of [{ ...HALO, width: RINGS[kind].width + 2 }, RINGS[kind]]) painter.outline(unit, paint);
    }
    for (const stretch of stretches) this.#reversing(stretch);
  }

  /** Over the units, since the last metres astern end under the unit itself. */
  #reversing({ astern, turns }) {
    const { painter } = this;
    const say = (x, y, text, colour) =>
      painter.label({ x, y: y - 12 / painter.scale, text, size: 99, colour, bold: true, halo: true });
    painter.at(0, 0);
    for (const paint of [{ ...HALO, width: 6 }, ASTERN]) painter.shape(astern, paint);
    const span = (path) => Math.hypot(path[0][0] - path.at(-1)[0], path[0][1] - path.at(-1)[1]);
    const [longest] = astern.paths.toSorted((a, b) => span(b) - span(a));
    if (longest && span(longest) >= 1)
      say((longest[0][0] + longest.at(-1)[0]) / 2, (longest[0][1] + longest.at(-1)[1]) / 2, "back", ASTERN.stroke);
    for (const { x, y } of turns) {
      painter.at(x, -y);
      painter.shape(TURN_MARK, TURN);
      say(x, -y, "turn", CHOSEN);
    }
  }

  /** At the left of the view, and held at its top while the deck is in it. */
  #title(layout, deck) {
    const { camera, painter } = this;
    const corner = camera.toScreen({ x: layout.box.left, y: deck.top });
    const band = TITLE * layout.sheet.text * camera.scale;
    const x = Math.max(12, corner.x + 6);
    const y = Math.min(
      Math.max(corner.y + Math.max(band - 10, 0.6 * band), 14),
      corner.y + layout.pitch * camera.scale - 30,
    );
    const size = Math.max(9, Math.min(13.5, 0.72 * band));
    painter.view(1, 0, 0);
    painter.label({ x, y, text: deck.title, size, colour: INK, anchor: "start", bold: true, halo: true });
    const after = x + painter.context.measureText(deck.title).width + 10;
    if (band > 10 && y < corner.y + band)
      painter.label({ x: after, y, text: deck.facts, size: 0.86 * size, colour: MUTED, anchor: "start", halo: true });
  }

  #scrollMark(layout) {
    const { camera, painter } = this;
    const [from, to] = [camera.toPage(0, 0), camera.toPage(0, camera.height)];
    if (from.y <= 0 && to.y >= layout.box.bottom) return;
    const down = (point) => (point.y / layout.box.bottom) * camera.height;
    painter.view(1, camera.width - 4, 0);
    painter.shape(
      {
        paths: [
          [
            [0, down(from)],
            [0, down(to)],
          ],
        ],
      },
      { stroke: "#8795a1aa", width: 4 },
    );
  }
}
