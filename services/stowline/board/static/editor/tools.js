// What each drawing tool makes of the points that it is given. `finish` returns the place of the new part.
import { bounds, editRamp, floorOf, freeName, panelsOf, rectangle, round } from "./parts.js";

const PILLAR = 0.6;
export const laneWidth = (deck) => deck.lanes?.at(-1)?.width ?? 3.1;

function add(draft, kind, part) {
  const parts = (draft.deck[kind] ??= []);
  return ["decks", draft.deckIndex, kind, parts.push(part) - 1];
}

const addArea = (draft, name, kind, outline) =>
  add(draft, "areas", { id: freeName(name, draft.deck.areas ?? []), kind, outline });

/** If it is `mirrored`, the points are one side of it. */
function outline(draft, points, { mirrored }) {
  const other = points
    .filter(([, y]) => y)
    .map(([x, y]) => [x, -y])
    .reverse();
  draft.deck.outline = mirrored ? [...points, ...other] : points;
  return ["decks", draft.deckIndex];
}

function pillar(draft, [[x, y]]) {
  return addArea(
    draft,
    "pillar",
    "obstacle",
    rectangle([x - PILLAR / 2, y - PILLAR / 2], [x + PILLAR / 2, y + PILLAR / 2]),
  );
}

function panel(draft, corners) {
  const { ship, deck } = draft;
  const like = deck.panels?.at(-1);
  const clear = ship.decks.find(({ id }) => id === deck.above)?.clear_height ?? 5;
  const levels = like ? [...like.levels] : [round((clear - (deck.thickness ?? 0)) / 2)];
  const id = freeName(`P${panelsOf(ship).length + 1}`, panelsOf(ship));
  return add(draft, "panels", { id, outline: rectangle(...corners), weight: like?.weight ?? 20, levels });
}

function quayRamp({ ship, deck }, [[x, y]]) {
  const { aft, fore, low, high } = bounds(deck.outline);
  const isAft = x - aft < fore - x;
  const to = { deck: deck.id, x, y, facing: isAft ? "fore" : "aft" };
  const width = Math.max(4, Math.round(0.6 * (high - low)));
  return ["ramps", ship.ramps.push({ id: freeName(isAft ? "stern" : "bow", ship.ramps), width, to }) - 1];
}

export const rampWidth = (...decks) => (decks.every((deck) => deck.clear_height > 4) ? 4.4 : 3.6);

function internalRamp({ ship, deck }, [[x0, y], [x1]], { other }) {
  const [back, on] = x1 > x0 ? ["aft", "fore"] : ["fore", "aft"];
  const far = ship.decks.find(({ id }) => id === other);
  const ramp = {
    id: freeName(`${deck.id}-${other}`, ship.ramps),
    width: rampWidth(deck, far),
    from: { deck: deck.id, x: x0, y, facing: back },
    to: { deck: other, x: x1, y, facing: on },
  };
  const kind = far.above || deck.above ? "liftable" : floorOf(ship, far) < floorOf(ship, deck) ? "hatch" : "fixed";
  editRamp(ship, ramp, () => ship.ramps.push(ramp), kind);
  return ["ramps", ship.ramps.length - 1];
}

const CORNERS = ["Click one corner.", "Click the opposite corner."];

/** A tool takes a point for each of its `steps`, or any number if it `isOpen`. One that `repeats` stays in hand. */
export const TOOLS = {
  Select: { steps: ["Click a part to select it. Drag it, or its corners. Drag the floor to pan, and scroll to zoom."] },
  Outline: {
    steps: ["Click the corners of the floor that cargo can use, in order. Then press Finish."],
    isOpen: true,
    finish: outline,
  },
  Pillar: { steps: ["Click the middle of each pillar."], repeats: true, finish: pillar },
  Obstacle: {
    steps: CORNERS,
    isBox: true,
    finish: (draft, corners) => addArea(draft, "casing", "obstacle", rectangle(...corners)),
  },
  Area: {
    steps: CORNERS,
    isBox: true,
    finish: (draft, corners) => addArea(draft, "area", "keep_clear", rectangle(...corners)),
  },
  "Quay ramp": { steps: ["Click the middle of its sill."], finish: quayRamp },
  Ramp: {
    steps: ["Click the middle of its sill on this deck.", "Click where it meets the other deck."],
    suits: ({ ship }) => ship.decks.length > 1,
    finish: internalRamp,
  },
  Lane: {
    steps: ["Click the centre line of each lane. Draw lanes only where cargo must keep to them."],
    repeats: true,
    finish: (draft, [[, y]]) => add(draft, "lanes", { y, width: laneWidth(draft.deck) }),
  },
  Panel: { steps: CORNERS, isBox: true, repeats: true, suits: ({ deck }) => Boolean(deck.above), finish: panel },
};

const SNAP_PIXELS = 7;

/** Each of x and y goes to that of a corner nearby, of its mirror image or of the centre line, or else to 0.1 m. */
export function snapped([x, y], corners, scale) {
  const near = (value, targets) => {
    const best = targets.reduce((a, b) => (Math.abs(b - value) < Math.abs(a - value) ? b : a), Infinity);
    return round(Math.abs(best - value) <= Math.min(SNAP_PIXELS / scale, 0.5) ? best : Math.round(10 * value) / 10);
  };
  return [
    near(
      x,
      corners.map(([x]) => x),
    ),
    near(y, [0, ...corners.flatMap(([, y]) => [y, -y])]),
  ];
}
