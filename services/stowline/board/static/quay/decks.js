// @ts-check
// The decks as they are at this moment of a call: the cargo aboard, and in pale the marks that are still free.
import { cargoIn } from "../call/marks.js";
import { fetchSheet } from "../following.js";
import { unitKey } from "../format.js";
import { DeckPlan } from "../plan/deck-plan.js";
import { nameOf } from "./jobs.js";

const PAINTS = {
  load: { fill: "#0b2fe0", stroke: "#ffffff", width: 1 },
  discharge: { fill: "#16232e", stroke: "#ffffff", width: 1 },
};

/** A deck plan to look at, in which nothing is selected or moved. */
export const quayPlan = () =>
  new DeckPlan({
    describe: (unit) => ({ title: unit.isMark ? "A free mark" : nameOf(unit), pairs: [["Place", unit.position]] }),
    onTap() {},
  });

export const showSheet = (plan, sheet, voyage) =>
  plan.show({ sheet, voyage, ship: null, plan: null, leg: null, changes: [] });

/** A function that gives the drawings of the leg that arrives and of the one that leaves. Either may be absent. */
export function sheetsOf(id) {
  const shown = { arriving: { id }, leaving: { id } };

  async function sheet(side, leg, version) {
    // A leg that she has sailed no longer changes.
    const isCurrent = shown[side].leg === leg && (side === "arriving" || shown[side].plan.version === version);
    const plan = { version };
    if (!isCurrent) shown[side] = { id, leg, plan, sheet: await fetchSheet(shown[side], { plan }, leg) };
    return shown[side].sheet;
  }

  return async (voyage, version) => {
    const sailed = voyage.actuals?.legs?.length ?? 0;
    const [arriving, leaving] = await Promise.all([
      sailed > 0 ? sheet("arriving", sailed, version) : null,
      sailed + 1 < voyage.calls.length ? sheet("leaving", sailed + 1, version) : null,
    ]);
    return { arriving, leaving };
  };
}

const paleLooks = new WeakMap();

function pale(unit) {
  const [{ paths, paint }] = unit.look.shapes;
  const body = { paths, paint: { fill: `${paint.fill}22`, stroke: "#a9b5bf", width: 0.6 } };
  if (!paleLooks.has(unit.look)) paleLooks.set(unit.look, { ...unit.look, shapes: [body] });
  return { ...unit, look: paleLooks.get(unit.look), size: 0, isMark: true };
}

/**
 * One drawing of both legs. The units that are `moving` are left to be drawn on their way.
 * @param {{ arriving: any, leaving: any }} sheets
 * @param {any} voyage
 * @param {Set<string>} moving
 */
export function sheetNow({ arriving, leaving }, voyage, moving) {
  const { legs = [], loaded = [], discharged = [], returned = [] } = voyage.actuals ?? {};
  const keys = (units) => new Set(units.map(unitKey));
  const [came, off, on] = [keys(legs.at(-1)?.placements ?? []), keys(discharged), keys([...loaded, ...returned])];
  const unitsOn = (sheet, deck) => sheet?.decks.find(({ id }) => id === deck.id)?.units ?? [];
  const isAt = (unit, there) => !moving.has(unitKey(unit)) && there(unitKey(unit));
  const stays = (key) => came.has(key) && !off.has(key) && !on.has(key);

  function now(deck) {
    const planned = unitsOn(leaving, deck);
    const standing = [
      ...planned.filter((unit) => isAt(unit, (key) => on.has(key))),
      ...unitsOn(arriving, deck).filter((unit) => isAt(unit, stays)),
    ];
    const aboard = keys(standing);
    const marks = planned.filter((unit) => !aboard.has(unitKey(unit))).map(pale);
    return { ...deck, facts: "", units: [...marks, ...standing.map((unit) => ({ ...unit }))] };
  }

  const sheet = leaving ?? arriving;
  const ports = [arriving, leaving].flatMap((each) => each?.key.filter(({ call }) => call != null) ?? []);
  const key = [...new Map(ports.map(({ units, ...entry }) => [entry.call, entry])).values()];
  return { ...sheet, decks: sheet.decks.map(now), key };
}

/**
 * How a job's unit looks on its way: plain and dark, with its nose ahead.
 * @param {import("./jobs.js").Job} job
 */
export function lookOf(job, voyage) {
  // The voyage on hand may be a little behind the offer.
  const { length = 5, width = 2 } = cargoIn(voyage)(job) ?? {};
  const [x, y, neck] = [length / 2, width / 2, length / 2 - Math.min(width / 2, length / 5)];
  const side = (sign) => [
    [-x, sign * y],
    [neck, sign * y],
    [x, (sign * y) / 4],
  ];
  const outline = [...side(-1), ...side(1).reverse(), [-x, -y]];
  return { length, width, marks: [], label_x: 0, shapes: [{ paths: [outline], paint: PAINTS[job.kind] }] };
}

/** The heading of its nose at its place. */
export const headingOf = ({ heading = 0, facing = "fore" }) => heading + (facing === "aft" ? 180 : 0);
