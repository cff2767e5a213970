// The service's refusals in a planner's words, each with the place of the field that it is about.

const ENVELOPE = /^(?:(?:the event|event \[\d+\]) \([\w.]+, id '[^']*'\)|the booking):\s*/;
const PATH = /^([a-z_]+(?:\[\d+\]|\.[^:.[(]*[^:.[( ])*)(?: \(id (['"])(.*?)\2\))?: (.*)$/;
const WORDS = {
  above: "deck below",
  elevation: "height above the keel",
  eta: "arrival",
  etd: "departure",
  awkward_price: "price of an awkward move",
  gm_curve: "the GM curve",
  id: "name",
  km: "KM",
  lcb: "LCB",
  lcf: "LCF",
  lcg: "LCG",
  max_astern: "most metres astern",
  max_axle_load: "axle load",
  max_gradient: "steepest ramp",
  max_pressure: "floor load",
  mct: "MCT",
  moved_by: "who moves it",
  net_kg: "net mass",
  revenue: "fare",
  tcg: "TCG",
  tug_room: "room for the tug",
  un_number: "UN number",
  vcg: "VCG",
};
/** By how the formats' names start and end, so that a user's own "main_deck" keeps its spelling. */
const FIELD_NAME =
  /\b(?:(?:max|min|walkway|dangerous|closed|held|resists)(?:_[a-z]+)+|(?:[a-z]+_)+(?:clearance|cost|height|radius|moment|margin|version|curve)|continuing_cargo|passenger_ship|tug_room|moved_by|awkward_price|un_number|lc[bfg]|[vt]cg|elevation)\b/g;
const REWORDED = [
  [/^is required\.$|^is empty\..*|^is null, and must be.*/, "Fill this in."],
  [/^has (\d+) entr/, "It has $1 entr"],
  [/^is /, "It is "],
  [/^a designated area needs .*/, "Give the cargo that this area is for, such as reefer."],
  [/^etd \S+ is before eta \S+\./, "She leaves before she arrives."],
  [/ A fixed deck has .*/, ""],
  [/\b(\w+)\[(\d+)\]\.?/g, (_, table, row) => `${table}, row ${Number(row) + 1}: `],
  [/\[(-?[\d.]+), (-?[\d.]+)\]/g, "x $1 m, y $2 m"],
  [/\b(call|deck|panel|ramp|tank|category|booking) id\b/g, "$1 name"],
  [FIELD_NAME, (name) => fieldName(name)],
  [/`/g, ""],
  [/: +/g, ": "],
];

export const fieldName = (name) => (Object.hasOwn(WORDS, name) ? WORDS[name] : name.replaceAll("_", " "));
const sentence = (text) => text.replace(/^[a-z](?=[a-z ]*\b[ ,:])/, (letter) => letter.toUpperCase());

/** What stands in quotes is the user's own, and stays as it is. */
export const reworded = (text) =>
  sentence(
    text
      .split(/((?<!\w)'[^']*'|"[^"]*")/)
      .map((part, n) => (n % 2 ? part : REWORDED.reduce((part, change) => part.replace(...change), part)))
      .join(""),
  );

/** Lines such as "decks[1].clear_height (id '2'): …", each as `place`, `text`, and `item` in words. */
export function faultsIn(lines) {
  return lines.split("\n").map((line) => {
    const [, path, , id, cause] = PATH.exec(line.trim()) ?? [];
    const place = path?.split(/[.[\]]+/).filter(Boolean) ?? [];
    const field = place.findLast((step) => !/^\d+$/.test(step));
    const item = [id, field && (!id || field === place.at(-1)) && fieldName(field)].filter(Boolean).join(", ");
    return { place, item: sentence(`${item} `).trim(), text: reworded(cause ?? line.trim()) };
  });
}

export const inFull = ({ item, text }) => (item ? `${item}: ${text}` : text);

/** An error with its `faults`. Only a refused event or file is taken apart: the rest are written for people. */
export function errorOf(detail, envelope = ENVELOPE) {
  const faults = detail.match(envelope) ? faultsIn(detail.replace(envelope, "")) : [{ place: [], text: detail }];
  return Object.assign(new Error(faults.map(inFull).join("\n")), { faults });
}

/** An error that a form finds for itself. */
export const refusal = (place, text) => Object.assign(new Error(text), { faults: [{ place, text }] });
