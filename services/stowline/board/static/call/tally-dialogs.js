// The second tap of a tally: a weight, another place, or a unit that did not come.
import { dialog, h } from "../dom.js";
import { number, unitKey } from "../format.js";
import { choice, field, figureInput, figureOf, outcome } from "../forms/fields.js";
import { METRES, UNIT_TONNES } from "../numbers.js";
import { refusal } from "../refusals.js";
import { planPicker } from "./picker.js";

/** A mark that is this much longer or shorter than a unit is not for a unit like it. */
const ALIKE = 1;

function ask(title, content, label, work) {
  const result = outcome();
  const onsubmit = (event) => (event.preventDefault(), result.run("Sending…", () => work().then(() => box.close())));
  const confirm = h("button.primary", label);
  const box = dialog(title, h("form", { novalidate: true, onsubmit }, content, result.element, h("footer", confirm)));
  box.classList.add("large");
  if (!box.querySelector("input")) confirm.focus();
}

function required(input) {
  if (figureOf(input) === undefined) throw refusal([input.name], "Fill this in.");
  return figureOf(input);
}

export function openWeight(unit, send) {
  const weight = figureInput("weight", unit.weighed, { measure: UNIT_TONNES });
  const content = [
    field("Weight (t)", weight),
    h(
      "p.muted",
      `It was booked at ${number(unit.weight, 2)} t.`,
      unit.weighed && " Empty the field to go back to that.",
    ),
  ];
  ask(`Weight of ${unit.name}`, content, "Save weight", async () =>
    send(unit.weighed ? figureOf(weight) : required(weight)),
  );
}

export function openMissed(unit, send) {
  ask(`${unit.name} did not come`, h("p", "Its place goes to other cargo."), "Free its place", send);
}

export async function openElsewhere(id, unit, send) {
  const [x, y] = ["x", "y"].map((name) => figureInput(name, unit[name], { measure: METRES }));
  const [deck, result] = [choice("deck", []), outcome()];
  const facing = choice(
    "facing",
    [
      ["fore", "forward"],
      ["aft", "aft"],
    ],
    unit.facing,
  );
  const report = (place) => result.run("Sending…", () => send(place()).then(() => picker.box.close()));

  /** A tap on the free mark of a like unit means that mark exactly. */
  function onTap(point, layout) {
    const mark = layout.unitAt(point);
    const isFree = mark && !mark.look.marks.includes("aboard") && Math.abs(mark.look.length - unit.length) < ALIKE;
    const at = isFree ? mark : layout.placeAt(point, unit.width, picker.state.ship);
    report(() => {
      if (!layout.isOnFloor(point)) throw new Error("That is off the deck. Tap where the middle of the unit stands.");
      return { deck: at.deck.id, x: at.x, y: at.y, facing: at.facing ?? facing.value };
    });
  }

  const typed = () => ({ deck: deck.value, x: required(x), y: required(y), facing: facing.value });
  const form = h(
    "form",
    { novalidate: true, onsubmit: (event) => (event.preventDefault(), report(typed)) },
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
  const picker = await planPicker(id, { title: `Where does ${unit.name} stand?`, hint, onTap, form });
  deck.append(...picker.state.ship.decks.map(({ id }) => h("option", { value: id, selected: id === unit.deck }, id)));
  picker.decks.highlight((other) => other.look.marks.includes("aboard"));
  // The drawing has its size only once it is laid out.
  requestAnimationFrame(() => requestAnimationFrame(() => picker.decks.goTo(unitKey(unit))));
}
