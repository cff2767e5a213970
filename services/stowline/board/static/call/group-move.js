// Moving a whole lane or booking, by pinning each of its units.
import { post, voyagePath } from "../api.js";
import { dialog, fill, h } from "../dom.js";
import { count, inWords, number, plateOf, someOf, unitKey } from "../format.js";
import { choice, doubt, field, outcome } from "../forms/fields.js";
import { changePins } from "../pins.js";
import { reworded } from "../refusals.js";

const SAME_LANE = 0.3;

export function openGroupMove(state, unit, kind) {
  const { sheet, ship } = state;
  const inLane = (other) => (unit.lane ? other.lane === unit.lane : Math.abs(other.y - unit.y) < SAME_LANE);
  const group =
    kind === "lane"
      ? unit.deck.units.filter(inLane)
      : sheet.decks.flatMap((deck) => deck.units).filter((other) => other.booking === unit.booking);
  const units = group.filter((other) => !other.look.marks.includes("aboard"));
  const deck = choice(
    "deck",
    sheet.decks.map(({ id, title }) => [id, title]),
    unit.deck.id,
  );
  const [lane, result] = [choice("lane", []), outcome()];

  /** The painted lanes, or else those that the plan has filled. */
  function showLanes() {
    const painted = ship.decks.find(({ id }) => id === deck.value).lanes.toSorted((a, b) => b.y - a.y);
    const filled = sheet.decks.find(({ id }) => id === deck.value).units.filter((other) => other.lane);
    const lines = new Map(
      painted.length ? painted.map(({ y }, n) => [n + 1, y]) : filled.map(({ lane, y }) => [lane, y]),
    );
    const option = ([lane, y]) => h("option", { value: y }, `Lane ${lane}, at y ${number(y, 2)} m`);
    fill(lane, h("option", { value: "" }, "Wherever they fit best"), [...lines].sort(([a], [b]) => a - b).map(option));
  }

  function asked() {
    const place = ({ x, facing }) => lane.value !== "" && { x, y: Number(lane.value), facing };
    return units.map((each) => ({ booking: each.booking, unit: each.unit, deck: deck.value, ...place(each) }));
  }

  /** The move is tried first, since pins that are each possible may not be so together. */
  async function move(pins) {
    const { unplaced, displaced, cause } = await post(voyagePath(state.id, "/pins/trial"), { pins });
    const names = (some) => someOf(some.map((unit) => plateOf(state.voyage, unit)));
    const left = new Set(unplaced.map(unitKey));
    const fitting = pins.filter((pin) => !left.has(unitKey(pin)));
    if (unplaced.length) {
      const found = `${fitting.length ? `Only ${number(fitting.length)}` : "None"} of the ${count(pins.length, "unit")}`;
      const why = cause ? inWords(reworded(cause), state.voyage) : `No place was found for ${names(unplaced)}.`;
      const offer = [`Move ${fitting.length === 1 ? "that one" : `those ${number(fitting.length)}`}`, () => move(fitting)];
      return doubt(`Nothing is moved. ${found} can go there. ${why}`, result, fitting.length ? [offer] : []);
    }
    if (!displaced.length) return pin(pins);
    const loss = `This would leave ${count(displaced.length, "other unit")} ashore: ${names(displaced)}.`;
    return doubt(loss, result, [["Move all the same", () => pin(pins)]]);
  }

  async function pin(pins) {
    await changePins(state, pins, `${count(pins.length, "unit")} pinned on deck ${pins[0].deck}. The plan will work round them.`);
    box.close();
  }

  deck.onchange = showLanes;
  showLanes();
  const aboard =
    group.length > units.length && ` The ${number(group.length - units.length)} aboard stay where they are.`;
  const box = dialog(
    kind === "lane"
      ? `Move ${unit.lane ? `lane ${unit.lane}` : "this lane"} of deck ${unit.deck.id}`
      : `Move booking ${unit.booking}`,
    h(
      "form",
      { onsubmit: (event) => (event.preventDefault(), result.run("Trying it…", () => move(asked()))), oninput: result.clear },
      h("p", `This pins ${count(units.length, "unit")}, and other cargo makes way.`, aboard),
      h("div.row", field("To deck", deck), kind === "lane" && field("To lane", lane)),
      result.element,
      h("footer", h("button.primary", "Move")),
    ),
  );
}
