// One deck of the draft as SVG, in the ship's metres. A part that can be selected carries its place.
import { svg } from "../dom.js";
import { decksOf } from "./faults.js";
import { bounds, rampKind, rectangle } from "./parts.js";

const isPoint = (point) => point.every(Number.isFinite);
const listed = (points) => points.filter(isPoint).join(" ");
export const polygon = (points, kind, more) => svg("polygon", { points: listed(points), class: kind, ...more });

/** `pixel` is the metres in one pixel. */
export function deckFigures(draft, pixel) {
  const { ship, deck, deckIndex, selected } = draft;
  const { aft, fore } = bounds(deck.outline);
  const part = (place, points, kind) => {
    const name = place.join(".");
    const faulty = draft.faults.some((fault) => place.length > 2 && `${fault.place.join(".")}.`.startsWith(`${name}.`));
    return polygon(points, `${kind}${name === selected?.join(".") ? " chosen" : ""}${faulty ? " faulty" : ""}`, {
      "data-place": name,
    });
  };
  const label = ([x, y], text) =>
    isPoint([x, y]) && svg("text", { transform: `translate(${x} ${y}) scale(${pixel} ${-pixel})` }, text);
  const name = ({ id, outline }) => {
    const box = bounds(outline);
    return (
      box.fore - box.aft > 7 * String(id).length * pixel &&
      label([(box.aft + box.fore) / 2, (box.low + box.high) / 2], id)
    );
  };
  const own = (kind, draw) => (deck[kind] ?? []).map((item, n) => draw(item, ["decks", deckIndex, kind, n]));
  const rampOf = (area) =>
    ship.ramps.findIndex((ramp) => area.id === `ramp ${ramp.id}` && rampKind(ship, ramp) !== "own");

  function ramp(ramp, n) {
    const sweeps =
      ramp.sweeps?.deck === deck.id &&
      part(rampKind(ship, ramp) === "own" ? ["ramps", n, "sweeps"] : ["ramps", n], ramp.sweeps.outline, "sweep");
    const sill = (end, other) => {
      const [ahead, half] = [end.facing === "fore" ? pixel : -pixel, (ramp.width ?? 0) / 2];
      const arrow = [
        [0, half],
        [4 * ahead, half],
        [4 * ahead, 6 * pixel],
        [16 * ahead, 0],
        [4 * ahead, -6 * pixel],
        [4 * ahead, -half],
        [0, -half],
      ];
      const leads = other ? `to ${other.deck}` : ramp.id;
      return [
        part(
          ["ramps", n],
          arrow.map(([x, y]) => [end.x + x - 2 * ahead, end.y + y]),
          "sill",
        ),
        label([end.x + (22 + 3.5 * leads.length) * ahead, end.y], leads),
      ];
    };
    return [
      sweeps,
      [
        [ramp.to, ramp.from],
        [ramp.from, ramp.to],
      ]
        .filter(([end]) => end?.deck === deck.id)
        .map((ends) => sill(...ends)),
    ];
  }

  const here = draft.faults.filter((fault) => decksOf(ship, fault).includes(deck.id));
  return [
    ship.decks.filter((other) => other !== deck).map((other) => polygon(other.outline, "other")),
    part(["decks", deckIndex], deck.outline, "floor"),
    here.flatMap((fault) => fault.outlines ?? []).map((outline) => polygon(outline, "unreached")),
    own("lanes", ({ y, width }, place) => part(place, rectangle([aft, y - width / 2], [fore, y + width / 2]), "lane")),
    own("panels", (panel, place) => [part(place, panel.outline, "hoistable"), name(panel)]),
    own("areas", (area, place) => [
      part(rampOf(area) < 0 ? place : ["ramps", rampOf(area)], area.outline, area.kind),
      name(area),
    ]),
    ship.ramps.map(ramp),
    here
      .filter((fault) => fault.point)
      .map(({ point: [cx, cy] }) => svg("circle", { cx, cy, r: 12 * pixel, class: "crossing" })),
    handles(draft, pixel),
  ];
}

/** Corners to drag, and between them smaller ones that make a new corner. A small part is moved whole. */
function handles(draft, pixel) {
  const part = draft.selected && draft.get(draft.selected);
  const handle = (point, name, kind, radius) =>
    isPoint(point) &&
    svg("circle", { cx: point[0], cy: point[1], r: radius * pixel, class: kind, "data-handle": name });
  if (part?.to)
    return ["to", "from"].filter((end) => part[end]).map((end) => handle([part[end].x, part[end].y], end, "corner", 6));
  if (!part?.outline) return [];
  const { aft, fore, low, high } = bounds(part.outline);
  if (Math.max(fore - aft, high - low) < 24 * pixel) return [];
  return part.outline.map(([x, y], n) => {
    const [nextX, nextY] = part.outline[(n + 1) % part.outline.length];
    const hasGap = Math.hypot(nextX - x, nextY - y) > 44 * pixel;
    return [
      hasGap && handle([(x + nextX) / 2, (y + nextY) / 2], `after ${n}`, "middle", 4),
      handle([x, y], n, "corner", 6),
    ];
  });
}

/** Lines at round metres over the view, with their figures along its top and left. */
export function grid({ aft, fore, low, high }, pixel) {
  const step = [1, 2, 5, 10, 20, 50, 100].find((step) => step > 45 * pixel) ?? 200;
  const ticks = (from, to) =>
    Array.from(
      { length: Math.floor(to / step) - Math.ceil(from / step) + 1 },
      (_, n) => (Math.ceil(from / step) + n) * step,
    );
  const figure = (x, y, text) =>
    svg("text", { class: "tick", transform: `translate(${x} ${y}) scale(${pixel} ${-pixel})` }, text);
  return [
    ticks(aft, fore).map((x) => [
      svg("line", { x1: x, x2: x, y1: low, y2: high - 20 * pixel }),
      figure(x, high - 11 * pixel, x),
    ]),
    ticks(low, high - 24 * pixel).map((y) => [
      svg("line", { x1: aft + 30 * pixel, x2: fore, y1: y, y2: y, class: y ? null : "centre" }),
      figure(aft + 15 * pixel, y, y),
    ]),
  ];
}
