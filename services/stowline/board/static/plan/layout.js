// The decks of a drawing, one below the other, and where things are on that page. Everything is in metres.
import { unitKey } from "../format.js";

/** A deck's title takes this many times the size of a remark. */
export const TITLE = 2.3;

const SNAP = 0.45;

export class Layout {
  constructor(sheet) {
    const [left, top, right, bottom] = sheet.decks[0].box;
    this.sheet = sheet;
    this.pitch = bottom - top + TITLE * sheet.text;
    this.box = { left, top: 0, right, bottom: this.pitch * sheet.decks.length };
    this.decks = sheet.decks;
    this.units = new Map();
    sheet.decks.forEach((deck, index) => {
      deck.top = index * this.pitch;
      deck.centreLine = deck.top + TITLE * sheet.text - top;
      for (const unit of deck.units) this.units.set(unitKey(unit), Object.assign(unit, { deck, key: unitKey(unit) }));
    });
  }

  /** The keys of the units that are not to be drawn or found, while a call is played. */
  absent = new Set();

  /** Each deck in a camera's view, with its units that are. */
  within({ x, y, scale, width, height }) {
    const [right, bottom] = [x + width / scale, y + height / scale];
    const seen = (unit) => {
      const [half, down] = [unit.look.length / 2 + 1, unit.deck.centreLine - unit.y];
      return (
        !this.absent.has(unit.key) &&
        unit.x > x - half &&
        unit.x < right + half &&
        down > y - half &&
        down < bottom + half
      );
    };
    return this.decks
      .filter((deck) => deck.top < bottom && deck.top + this.pitch > y)
      .map((deck) => [deck, deck.units.filter(seen)]);
  }

  deckAt(point) {
    return this.decks[Math.max(0, Math.min(this.decks.length - 1, Math.floor(point.y / this.pitch)))];
  }

  /** The unit under a point, or the nearest within `slack` of it. */
  unitAt(point, slack = 0) {
    return least(this.deckAt(point).units, (unit) =>
      outside(unit, point) <= slack && !this.absent.has(unit.key) ? outside(unit, point) : Infinity,
    );
  }

  /** For a unit of this width, the place at a point: in a painted lane, or in a row of cargo if one is near. */
  placeAt(point, width, ship) {
    const deck = this.deckAt(point);
    const y = deck.centreLine - point.y;
    const lanes = (ship.decks.find(({ id }) => id === deck.id)?.lanes ?? []).filter((lane) => lane.width >= width);
    const rows = lanes.length
      ? lanes
      : deck.units.filter((unit) => unit.look.width >= width && Math.abs(unit.y - y) < SNAP);
    const row = least(rows, (row) => Math.abs(row.y - y));
    return { deck, x: Math.round(10 * point.x) / 10, y: row?.y ?? Math.round(10 * y) / 10 };
  }

  isOnFloor(point) {
    const deck = this.deckAt(point);
    return contains(deck.floor, point.x, point.y - deck.centreLine);
  }

  notesAt(point) {
    const deck = this.deckAt(point);
    return deck.notes
      .filter((note) => contains(note.outline, point.x, point.y - deck.centreLine))
      .map((note) => note.text);
  }

  nearestTo(point) {
    return least(this.units.values(), (unit) => Math.hypot(unit.x - point.x, onPage(unit).y - point.y));
  }

  /** The next unit in a direction on the page. Straight ahead counts for more than near. */
  neighbour(from, dx, dy) {
    const start = onPage(from);
    return least(dx ? from.deck.units : this.units.values(), (unit) => {
      const [x, y] = [unit.x - start.x, onPage(unit).y - start.y];
      const [ahead, aside] = [x * dx + y * dy, Math.abs(x * dy) + Math.abs(y * dx)];
      return ahead > 0.5 ? ahead + (dx ? 8 : 1) * aside : Infinity;
    });
  }
}

export const onPage = (place) => ({ x: place.x, y: place.deck.centreLine - place.y });

function least(items, cost) {
  let [best, lowest] = [null, Infinity];
  for (const item of items) {
    const value = cost(item);
    if (value < lowest) [best, lowest] = [item, value];
  }
  return best;
}

/** How far a point is outside a unit's body. */
function outside(unit, point) {
  const [x, y, turn] = [point.x - unit.x, onPage(unit).y - point.y, (unit.heading * Math.PI) / 180];
  const along = Math.abs(x * Math.cos(turn) + y * Math.sin(turn)) - unit.look.length / 2;
  const across = Math.abs(y * Math.cos(turn) - x * Math.sin(turn)) - unit.look.width / 2;
  return Math.max(along, across);
}

/** The ring ends with its first corner. */
export function contains(ring, x, y) {
  let inside = false;
  for (let n = 1; n < ring.length; n++) {
    const [[x0, y0], [x1, y1]] = [ring[n - 1], ring[n]];
    if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
  }
  return inside;
}
