// Changes to a ship's parts that other parts must follow.
export const round = (value) => Math.round(1000 * value) / 1000 + 0;

export function rectangle([x0, y0], [x1, y1]) {
  const [[aft, fore], [low, high]] = [
    [x0, x1],
    [y0, y1],
  ].map((ends) => ends.map(round).sort((a, b) => a - b));
  return [
    [aft, low],
    [fore, low],
    [fore, high],
    [aft, high],
  ];
}

export function bounds(points) {
  const along = (axis) => points.map((point) => point[axis]).filter(Number.isFinite);
  return {
    aft: Math.min(...along(0)),
    fore: Math.max(...along(0)),
    low: Math.min(...along(1)),
    high: Math.max(...along(1)),
  };
}

/** The first of "stem", "stem 2", … that none of `parts` has. */
export function freeName(stem, parts) {
  const taken = new Set(parts.map((part) => part.id));
  for (let n = 1; ; n++) if (!taken.has(n > 1 ? `${stem} ${n}` : stem)) return n > 1 ? `${stem} ${n}` : stem;
}

export const panelsOf = (ship) => ship.decks.flatMap((deck) => deck.panels ?? []);
const deckOf = (ship, id) => ship.decks.find((deck) => deck.id === id);

/** The height of its floor. A hoistable deck counts as just over its host. */
export const floorOf = (ship, deck) =>
  deck.above ? (deckOf(ship, deck.above)?.elevation ?? 0) + 0.01 : (deck.elevation ?? 0);

/** The floor between an internal ramp's sills. */
export function rampOutline({ from, to, width }) {
  const half = width / 2;
  return [
    [from.x, from.y - half],
    [to.x, to.y - half],
    [to.x, to.y + half],
    [from.x, from.y + half],
  ].map((point) => point.map(round));
}

const standsOn = (ship, ramp) => ship.decks.filter((deck) => deck.areas?.some((area) => area.id === `ramp ${ramp.id}`));

/** "fixed", "liftable", "hatch", or "own" if its obstacles and its sweep were drawn by hand. */
export function rampKind(ship, ramp) {
  if (!ramp.from) return "own";
  const decks = standsOn(ship, ramp);
  const outlines = [
    ...decks.map((deck) => deck.areas.find((area) => area.id === `ramp ${ramp.id}`).outline),
    ramp.sweeps?.outline,
  ];
  const box = (points) => JSON.stringify(bounds(points));
  if (outlines.some((outline) => outline && box(outline) !== box(rampOutline(ramp)))) return "own";
  return ramp.sweeps ? (decks.length ? "hatch" : "liftable") : decks.length ? "fixed" : "own";
}

/** Change a ramp. The floor that it takes or sweeps follows, and becomes that of `kind` if one is given. */
export function editRamp(ship, ramp, how, kind = rampKind(ship, ramp)) {
  if (kind !== "own") {
    for (const deck of standsOn(ship, ramp)) deck.areas = deck.areas.filter((area) => area.id !== `ramp ${ramp.id}`);
    delete ramp.sweeps;
  }
  how();
  if (kind === "own" || !ship.ramps.includes(ramp)) return;
  const [lower, upper] = [ramp.from, ramp.to]
    .map((end) => deckOf(ship, end.deck))
    .sort((a, b) => floorOf(ship, a) - floorOf(ship, b));
  if (kind !== "fixed") ramp.sweeps = { deck: (kind === "hatch" ? upper : lower).id, outline: rampOutline(ramp) };
  for (const deck of new Set({ fixed: [lower, upper], hatch: [lower], liftable: [] }[kind]))
    (deck.areas ??= []).push({ id: `ramp ${ramp.id}`, kind: "obstacle", outline: rampOutline(ramp) });
}

export const removeRamp = (ship, ramp) => editRamp(ship, ramp, () => ship.ramps.splice(ship.ramps.indexOf(ramp), 1));

export function renameDeck({ ship, pictures }, deck, id) {
  const users = [...pictures, ...ship.ramps.flatMap((ramp) => [ramp.to, ramp.from, ramp.sweeps])];
  for (const user of users) if (user?.deck === deck.id) user.deck = id;
  for (const other of ship.decks) if (other.above === deck.id) other.above = id;
  deck.id = id;
}

/** With its ramps, and any hoistable deck that hangs over it. */
export function removeDeck(ship, deck) {
  const gone = ship.decks.filter((other) => other === deck || other.above === deck.id).map(({ id }) => id);
  for (const ramp of ship.ramps.filter((ramp) => gone.includes(ramp.to.deck) || gone.includes(ramp.from?.deck)))
    removeRamp(ship, ramp);
  ship.decks = ship.decks.filter(({ id }) => !gone.includes(id));
}

/** Over the top deck and like it, or hoistable over `host`. */
export function addDeck(ship, host) {
  const top =
    host ?? ship.decks.filter((deck) => !deck.above).reduce((a, b) => (floorOf(ship, a) > floorOf(ship, b) ? a : b));
  const form = host
    ? { above: host.id, thickness: 0.3, max_pressure: 0.3, max_weight: 200, panels: [] }
    : {
        elevation: round(top.elevation + top.clear_height + 0.6),
        clear_height: top.clear_height,
        max_pressure: top.max_pressure,
        max_weight: top.max_weight,
      };
  const id = freeName(host ? `${host.id}A` : String(ship.decks.length + 1), ship.decks);
  ship.decks.push({ id, outline: structuredClone(top.outline), ...form });
}
