// @ts-check
// Which mark a unit takes when it is tallied. A mark is a place in the plan, and any like unit may take it.
import { plateOf, unitKey } from "../format.js";

/**
 * @typedef {{ deck: string, x: number, y: number, length: number, width: number }} Body
 * @typedef {Body & { key: string, turn: number, height: number, kind: string | null }} Mark
 *   It has the key, size and `kind` of the unit that the plan gave it to. With no `kind`, no other may take it.
 */

/** Crews do not park to the centimetre. Bodies that overlap by more metres than these stand on one spot. */
const [SLACK_ALONG, SLACK_ACROSS] = [1, 0.5];
/** Metres by which a like unit may be larger, and smaller, than the one that a mark was made for. */
const [LARGER, SMALLER] = [0.1, 1];
/** Marks with more metres than this between them are not of one file. */
const FILE_GAP = 5;

/** @type {(a: Body, b: Body) => number} */
const gapAlong = (a, b) => Math.abs(a.x - b.x) - (a.length + b.length) / 2;
/** @type {(a: Body, b: Body) => boolean} */
const inLine = (a, b) => a.deck === b.deck && Math.abs(a.y - b.y) < (a.width + b.width) / 2 - SLACK_ACROSS;
/** @type {(a: Body, b: Body) => boolean} */
export const overlap = (a, b) => inLine(a, b) && gapAlong(a, b) < -Math.min(SLACK_ALONG, a.length / 2, b.length / 2);

/** @param {Mark} mark */
export const suits = (mark, unit) =>
  mark.key === unit.key ||
  (mark.kind !== null &&
    mark.kind === unit.kind &&
    unit.height <= mark.height + LARGER &&
    ["length", "width"].every((side) => unit[side] <= mark[side] + LARGER && unit[side] > mark[side] - SMALLER));

/**
 * The marks that are still free, and by unit the one that it is bound for. A unit whose own mark is taken gets one that
 * a like unit has left over, until the next plan says otherwise.
 * @param {Mark[]} marks In the order of loading.
 * @param {Body[]} standing
 * @param {Set<string>} toLoad
 */
export function allot(marks, standing, toLoad) {
  const free = marks.filter((mark) => !standing.some((body) => overlap(mark, body)));
  const bound = new Map(free.filter(({ key }) => toLoad.has(key)).map((mark) => [mark.key, mark]));
  const spare = free.filter(({ key }) => !toLoad.has(key));
  for (const unit of marks.filter(({ key }) => toLoad.has(key) && !bound.has(key))) {
    const index = spare.findIndex((mark) => suits(mark, unit));
    if (index >= 0) bound.set(unit.key, spare.splice(index, 1)[0]);
  }
  return { free, bound };
}

/**
 * A unit that comes before its turn is driven as deep into its lane as it can go. `marks` are those that it may take,
 * the deepest first. If the deepest is for another kind of unit, `shutIn` has the marks behind its own.
 * @param {Mark} own
 * @param {Mark[]} free
 */
export function marksFor(unit, own, free) {
  const deeper = fileFrom(own, free, (next, last) => next.turn < last.turn);
  const nearer = fileFrom(own, free, (next, last) => next.turn > last.turn && suits(next, unit));
  if (deeper.length && !suits(deeper.at(-1), unit)) return { marks: [own, ...nearer], shutIn: deeper };
  return { marks: [...deeper.filter((mark) => suits(mark, unit)).reverse(), own, ...nearer], shutIn: [] };
}

/**
 * The marks that follow one another, nose to tail, from this one.
 * @param {Mark} start
 * @param {Mark[]} free
 * @param {(next: Mark, last: Mark) => boolean} follows
 */
function fileFrom(start, free, follows) {
  const file = [start];
  for (;;) {
    const last = file.at(-1);
    const ahead = (mark) => file.length === 1 || (mark.x - last.x) * (last.x - start.x) > 0;
    const [next] = free
      .filter((mark) => mark !== last && inLine(mark, last) && gapAlong(mark, last) < FILE_GAP && ahead(mark))
      .filter((mark) => follows(mark, last))
      .sort((a, b) => Math.abs(a.y - last.y) - Math.abs(b.y - last.y) || gapAlong(a, last) - gapAlong(b, last));
    if (!next) return file.slice(1);
    file.push(next);
  }
}

/** A function that gives a unit's cargo: its booking, with the category's figures where it has none. */
export function cargoIn({ bookings, categories }) {
  const usual = new Map(categories.map((category) => [category.id, category]));
  const cargo = new Map(bookings.map((booking) => [booking.id, { ...usual.get(booking.category), ...booking }]));
  return (unit) => cargo.get(unit.booking);
}

/**
 * Just before a tap is sent: the first of its marks that no other tablet has filled meanwhile.
 * @param {import("../actions/sending.js").Action} action Its last event is the load.
 * @returns {{ events: import("../actions/sending.js").BoardEvent[], note?: string }}
 */
export function onFreeMark({ events, marks }, voyage) {
  const [type, data] = events.at(-1);
  const { legs = [], loaded = [], started = [] } = voyage.actuals ?? {};
  const aboard = legs.find((leg) => leg.from === data.call)?.placements ?? loaded;
  const name = plateOf(voyage, data);
  if (aboard.some((at) => unitKey(at) === unitKey(data))) return { events: [], note: `${name} was tallied already.` };
  const cargoOf = cargoIn(voyage);
  const others = [...aboard, ...started.filter((job) => job.mark).map((job) => ({ ...job, ...job.mark }))];
  const standing = others.filter((at) => unitKey(at) !== unitKey(data)).map((at) => ({ ...cargoOf(at), ...at }));
  const occupant = ({ place }) => standing.find((body) => overlap({ ...cargoOf(data), ...place }, body));
  const mark = marks.find((mark) => !occupant(mark));
  if (mark) return { events: events.with(-1, [type, { ...data, ...mark.place }]), note: mark.done };
  const other = plateOf(voyage, occupant(marks[0]));
  throw new Error(`${other} has taken the mark of ${name}. Tally ${name} again, where it stands.`);
}
