// A booking's dangerous goods: a line for each substance.
import { button, h } from "../dom.js";
import { check, checkbox, choice, field, parts } from "./fields.js";

const STOWAGE = [
  ["either", "Either"],
  ["on_deck", "On deck"],
  ["under_deck", "Under deck"],
];

export function goodsFields(booking) {
  const lines = h("div", (booking.dangerous_goods ?? []).map(line));
  const closed = checkbox("closed", booking.closed ?? true);
  const add = button("Add a substance", () => lines.appendChild(line({})).querySelector("input").focus(), ".link");
  return {
    element: h(
      "details",
      { open: lines.children.length > 0 },
      h("summary", "Dangerous goods"),
      lines,
      h("div.line", add, check("Closed unit", closed)),
    ),
    read: () => ({ dangerous_goods: [...lines.children].map(readLine), closed: closed.checked }),
  };
}

/** By line, the substance as it was booked. It may say more than the line shows. */
const booked = new WeakMap();

function line(goods) {
  const element = h(
    "div.goods",
    field("Class", h("input", { name: "class", required: true, value: goods.class, placeholder: "5.1" })),
    field("UN number", h("input", { name: "un_number", value: goods.un_number, inputmode: "numeric" })),
    field("Subsidiary", h("input", { name: "subsidiary", value: goods.subsidiary?.join("; ") })),
    field("Stowage", choice("stowage", STOWAGE, goods.stowage)),
    h("button.quiet", { type: "button", "aria-label": "Remove this substance", onclick: () => element.remove() }, "✕"),
  );
  booked.set(element, goods);
  return element;
}

/** "6,1" is the class 6.1, and not the classes 6 and 1. */
const withPoints = (classes) => classes.replace(/(\d),(\d)/g, "$1.$2");

function readLine(element) {
  const value = (name) => element.querySelector(`[name=${name}]`).value.trim();
  return {
    ...booked.get(element),
    class: withPoints(value("class")),
    un_number: value("un_number") || null,
    subsidiary: parts(withPoints(value("subsidiary"))),
    stowage: value("stowage"),
  };
}
