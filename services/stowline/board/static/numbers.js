// @ts-check
// Every figure that is typed or pasted into a field is read here, as the service reads a table's cells.

/**
 * What a field holds. "1,250" can be read in two ways, and it is taken if only one of them is `likely`.
 * @typedef {object} Measure
 * @property {Record<string, number>} [units] What may follow the figure, and what one of it is in the field's unit.
 * @property {[number, number]} [likely] From, and up to.
 * @property {boolean} [isWhole]
 */

const LENGTHS = { m: 1, cm: 0.01, mm: 0.001 };
const WEIGHTS = { t: 1, kg: 0.001 };

/** @type {Measure} A size, or a place on the ship. */
export const METRES = { units: LENGTHS, likely: [-1000, 1000] };
/** @type {Measure} A vehicle's or a panel's weight. */
export const UNIT_TONNES = { units: WEIGHTS, likely: [0.05, 1000] };
/** @type {Measure} The weight of a ship or of a deck's cargo, or a moment. */
export const SHIP_TONNES = { units: WEIGHTS, likely: [10, 1e6] };
/** @type {Measure} What is in a tank, which may be little or much. */
export const TONNES = { units: WEIGHTS };
/** @type {Measure} The mass of a substance. Nobody weighs one to the gram. */
export const KILOGRAMS = { units: { kg: 1, t: 1000 }, likely: [1000, Infinity] };
/** @type {Measure} Degrees, seconds, a percentage, a speed or a floor load. */
export const SMALL = { likely: [-1000, 1000] };
/** @type {Measure} Tonnes a cubic metre of water. */
export const DENSITY = { likely: [0.5, 2] };
/** @type {Measure} A count. Nobody writes one with three decimals. */
export const WHOLE = { likely: [1000, Infinity], isWhole: true };
/** Of the figures of a category or a booking. */
export const UNIT_MEASURES = {
  length: METRES,
  width: METRES,
  height: METRES,
  weight: UNIT_TONNES,
  tug_room: METRES,
  max_astern: METRES,
  axle_load: UNIT_TONNES,
  max_gradient: SMALL,
};

const WRITTEN = /^([+-]?[.,]?\d(?:[\d.,]|[ '](?=\d))*(?:e[+-]?\d+)?) ?([a-z]*)$/;
const MARKS = [
  [".", ","],
  [",", "."],
].map(([mark, other]) => ({
  mark,
  grouping: new RegExp(`[${other} ']`, "g"),
  pattern: new RegExp(`^[+-]?(?:\\d*|[1-9]\\d{0,2}(?:[${other} ']\\d{3})+)(?:[${mark}]\\d*)?(?:e[+-]?\\d+)?$`),
}));

/**
 * The figure, with either decimal mark, or undefined for no text. Throws an error that says how to write it.
 * @param {string} text
 * @param {Measure} [measure]
 */
export function readNumber(text, { units = {}, likely, isWhole } = {}) {
  const typed = text.trim();
  if (!typed) return undefined;
  const plain = typed.normalize("NFKC").toLowerCase().replace("−", "-").replaceAll("’", "'");
  const [, digits = "", unit = ""] = (plain.length < 100 && WRITTEN.exec(plain)) || [];
  const readings = MARKS.filter(({ pattern }) => digits && pattern.test(digits)).map(({ mark, grouping }) =>
    Number(digits.replace(grouping, "").replace(mark, ".")),
  );
  if (!readings.length || !readings.every(Number.isFinite) || (unit && !Object.hasOwn(units, unit)))
    throw new Error(`"${typed.slice(0, 40)}" is not a number. Write it like ${isWhole ? "12" : "12.5 or 12,5"}.`);
  // Rounding makes 1360 cm the same number as 13.6 m.
  const values = [...new Set(readings)].map((value) => Number((value * (unit ? units[unit] : 1)).toFixed(9)));
  const meant = values.length > 1 && likely ? values.filter((one) => one >= likely[0] && one < likely[1]) : values;
  if (meant.length !== 1) {
    const [small, large] = readings.sort((a, b) => Math.abs(a) - Math.abs(b));
    const decimal = digits.endsWith("0") ? small : `${small}0`;
    throw new Error(`"${typed}" may mean ${small} or ${large}. Write ${decimal} or ${large}.`);
  }
  if (isWhole && !Number.isInteger(meant[0])) throw new Error(`"${typed}" is not a whole number. Write it like 12.`);
  return meant[0];
}

/**
 * Figures that are parted by semicolons or spaces.
 * @param {string} text
 * @param {Measure} [measure]
 */
export const readNumbers = (text, measure) =>
  text.split(/;|,?\s+(?![a-z\s])/i).flatMap((part) => readNumber(part, measure) ?? []);
