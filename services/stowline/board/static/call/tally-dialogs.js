// @ts-check
// The second tap of a tally: a weight, a unit out of its turn, or one that did not come.
import { button, dialog, h } from "../dom.js";
import { number, someOf } from "../format.js";
import { doubt, field, figureInput, figureOf, outcome } from "../forms/fields.js";
import { UNIT_TONNES } from "../numbers.js";
import { refusal } from "../refusals.js";

/** A weight outside these multiples of the booked one is questioned. An empty trailer is a quarter of a laden one. */
const [LIGHTEST, HEAVIEST] = [0.2, 2];

/** `submit` gets a function that sends something and then closes the dialog. What it returns instead is shown. */
function ask(title, content, label, submit) {
  const result = outcome();
  const finish = (send) => send().then(() => box.close());
  const onsubmit = (event) => (event.preventDefault(), result.run("Sending…", () => submit(finish, result)));
  const confirm = h("button.primary", label);
  const form = h(
    "form",
    { novalidate: true, onsubmit, oninput: result.clear },
    content,
    h("footer", confirm),
    result.element,
  );
  const box = dialog(title, form);
  box.classList.add("large");
  if (!box.querySelector("input")) confirm.focus();
  return box;
}

export function openWeight(unit, send) {
  const input = figureInput("weight", unit.weighed, { measure: UNIT_TONNES });
  const booked = `${number(unit.weight, 2)} t`;
  const content = [
    field("Weight (t)", input),
    h("p.muted", `It was booked at ${booked}.`, unit.weighed && " Empty the field to go back to that."),
  ];
  const isLikely = (weight) => weight >= LIGHTEST * unit.weight && weight <= HEAVIEST * unit.weight;
  ask(`Weight of ${unit.name}`, content, "Save weight", (finish, result) => {
    const weight = figureOf(input);
    if (weight === undefined && !unit.weighed) throw refusal(["weight"], "Fill this in.");
    if (weight <= 0)
      throw refusal(["weight"], `It is ${weight} t, and must be more than 0. Give the weight in tonnes.`);
    const save = (weight) => () => finish(() => send(weight));
    if (weight === undefined || isLikely(weight)) return save(weight)();
    // A lost decimal mark, or kilograms.
    const meant = Number((weight / 10 ** Math.round(Math.log10(weight / unit.weight))).toFixed(3));
    const far = weight > unit.weight ? "far more" : "far less";
    return doubt(`${number(weight, 3)} t is ${far} than the ${booked} that was booked. Is it right?`, result, [
      ...(isLikely(meant) ? [[`No, it is ${number(meant, 3)} t`, save(meant)]] : []),
      [`Yes, ${number(weight, 3)} t`, save(weight)],
    ]);
  });
}

export function openMissed(unit, send) {
  ask(`${unit.name} did not come`, h("p", "Its place goes to other cargo."), "Free its place", (finish) =>
    finish(send),
  );
}

/** `behind` are the units whose marks it would shut in. */
export function openOutOfTurn(unit, behind, send, elsewhere) {
  const names = someOf(behind.map(({ name }) => name));
  const content = [
    h("p", `${names} should go in first, deeper in the lane. The deepest mark does not suit ${unit.name}.`),
    h("p", `If ${unit.name} stands on its own mark, the floor behind it is shut in, and cargo may be left ashore.`),
    button("It stands elsewhere", () => (box.close(), elsewhere())),
  ];
  const box = ask(`${unit.name} is ahead of its turn`, content, "It stands on its own mark", (finish) => finish(send));
}
