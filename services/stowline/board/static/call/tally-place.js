// @ts-check
// Where a unit stands, if not on its mark: tapped on the drawing, or typed.
import { h } from "../dom.js";
import { number, unitKey } from "../format.js";
import { choice, doubt, field, figureInput, figureOf, outcome } from "../forms/fields.js";
import { METRES } from "../numbers.js";
import { contains } from "../plan/layout.js";
import { refusal } from "../refusals.js";
import { overlap } from "./marks.js";
import { planPicker } from "./picker.js";
import { placeOf } from "./reports.js";

/** A tap on a free mark means that mark exactly, unless it is this many metres longer or shorter than the unit. */
const ALIKE = 1;
const FACINGS = [
  ["fore", "forward"],
  ["aft", "aft"],
];

const isOn = ({ outline }, x, y) => contains([...outline, outline[0]], x, y);

function requireOnDeck(deck, { x, y }) {
  if (isOn(deck, x, y)) return;
  const span = (axis) => [Math.min, Math.max].map((end) => end(...deck.outline.map((corner) => corner[axis])));
  const [[aft, fore], [starboard, port]] = [span(0), span(1)];
  const [name, value, from, to] = x <= aft || x >= fore ? ["x", x, aft, fore] : ["y", y, starboard, port];
  const range = `${name} runs from ${number(from, 1)} to ${number(to, 1)} m at the most`;
  throw refusal([name], `${number(value, 2)} m is off deck ${deck.id}, where ${range}. Give the middle of the unit.`);
}

/** Why the unit can hardly stand there, if so. */
function objection(deck, body, others) {
  const other = others.find((each) => each.key !== body.key && overlap(body, each));
  if (other) return `${other.name} is reported on that spot.`;
  // A little inside its corners, since a mark may touch the deck's edge.
  const [along, across] = [body.length / 2 - 0.3, body.width / 2 - 0.3];
  const corners = [-along, along].flatMap((x) => [-across, across].map((y) => [body.x + x, body.y + y]));
  if (!body.heading && !corners.every(([x, y]) => isOn(deck, x, y))) return "Part of it would be off the deck there.";
}

/** `send` takes the place, and that in words. */
export function openElsewhere(now, unit, send) {
  const { state } = now();
  const [x, y] = ["x", "y"].map((name) => figureInput(name, unit[name], { measure: METRES }));
  const decks = state.ship.decks.map(({ id }) => [id, id]);
  const [deck, facing, result] = [choice("deck", decks, unit.deck), choice("facing", FACINGS, unit.facing), outcome()];
  const others = () => [...now().tally.standing, ...now().tally.staying];

  const report = (read) =>
    result.run("Sending…", () => {
      const at = read();
      const [place, floor] = [placeOf(at), state.ship.decks.find(({ id }) => id === at.deck)];
      requireOnDeck(floor, place);
      const finish = () => send(place, at.position ?? `deck ${at.deck}`).then(() => picker.box.close());
      const why = objection(floor, { ...unit, ...place }, others());
      return why
        ? doubt(`${why} Give another place, or confirm this one.`, result, [["It does stand there", finish]])
        : finish();
    });

  const onTap = (point, layout) =>
    report(() => {
      if (!layout.isOnFloor(point)) throw new Error("That is off the deck. Tap where the middle of the unit stands.");
      const under = layout.unitAt(point);
      const mark = under && { ...under, ...under.look, deck: under.deck.id };
      if (mark && Math.abs(mark.length - unit.length) < ALIKE) return mark;
      const at = layout.placeAt(point, unit.width, state.ship);
      return { ...at, deck: at.deck.id, facing: facing.value };
    });

  function typed() {
    const [along, across] = [x, y].map((input) => {
      if (figureOf(input) === undefined) throw refusal([input.name], "Fill this in.");
      return figureOf(input);
    });
    return { deck: deck.value, x: along, y: across, facing: facing.value };
  }

  const form = h(
    "form",
    { novalidate: true, onsubmit: (event) => (event.preventDefault(), report(typed)), oninput: result.clear },
    h(
      "div.row",
      field("Deck", deck),
      field("Middle, x (m)", x),
      field("Middle, y (m)", y),
      field("Nose", facing),
      h("button", "It stands here"),
    ),
    result.element,
  );
  const hint = "Tap where its middle is. The pale units are marks that are still free.";
  const picker = planPicker(state, { title: `Where does ${unit.name} stand?`, hint, onTap, form, onShown });

  function onShown() {
    const taken = others();
    picker.decks.highlight((drawn) =>
      taken.some((body) => overlap({ ...drawn, ...drawn.look, deck: drawn.deck.id }, body)),
    );
    // The drawing has its size only once it is laid out.
    requestAnimationFrame(() => requestAnimationFrame(() => picker.decks.goTo(unitKey(unit.mark ?? unit))));
  }
}
