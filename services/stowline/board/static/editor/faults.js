// The faults of a ship that is being drawn.
import { button, h } from "../dom.js";
import { inFull } from "../refusals.js";
import { whyUnread } from "./bound.js";

/** A refusal of the whole ship names its part in words. This finds that part, and any point that it gives. */
export function located(ship, fault) {
  const [, x, y] = /x (-?[\d.]+) m, y (-?[\d.]+) m/.exec(fault.text) ?? [];
  const found = { ...fault, refused: true, point: x && [Number(x), Number(y)] };
  const value = fault.place.reduce((part, step) => part?.[step], ship);
  const isText = typeof value === "string" && /must be a (number|list)/.test(fault.text);
  if (fault.place.length) return { ...found, text: (isText && whyUnread(value, fault.place)) || fault.text };
  const named = (kind) => (part) => fault.text.toLowerCase().startsWith(`${kind} '${part.id}'`.toLowerCase());
  const panels = ship.decks.flatMap((deck, n) =>
    (deck.panels ?? []).map((panel, m) => ({ ...panel, place: ["decks", n, "panels", m, "levels"] })),
  );
  const [ramp, deck] = [ship.ramps.findIndex(named("ramp")), ship.decks.findIndex(named("deck"))];
  const table = /^(hydrostatics|frames)|hydrostatics\. Add/i.exec(fault.text);
  const place =
    ramp >= 0
      ? ["ramps", ramp]
      : deck >= 0
        ? ["decks", deck]
        : table
          ? [table[1]?.toLowerCase() ?? "hydrostatics"]
          : panels.find(named("panel"))?.place;
  return { ...found, place: place ?? [] };
}

export function faultList(faults, show) {
  const entry = (fault) =>
    h(
      fault.refused ? "li.refused" : "li",
      button(inFull(fault), () => show(fault), ".link"),
    );
  return faults.length > 0 && h("ul", faults.map(entry));
}

/** The id of each deck that a fault is on. */
export function decksOf(ship, { place: [kind, index] }) {
  const ramp = kind === "ramps" && ship.ramps[index];
  return kind === "decks" ? [ship.decks[index]?.id] : ramp ? [ramp.to.deck, ramp.from?.deck] : [];
}
