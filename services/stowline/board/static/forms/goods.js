// A booking's dangerous goods: a line for each substance.
import { button, h } from "../dom.js";
import { KILOGRAMS, SMALL } from "../numbers.js";
import { check, checkbox, choice, field, figureInput, figureOf, parts } from "./fields.js";

const STOWAGE = [
  ["either", "Either"],
  ["on_deck", "On deck"],
  ["under_deck", "Under deck"],
];

const oneOf = (...values) => [["", "Not given"], ...values.map((value) => [value, value])];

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
    field("Stowage category", choice("stowage_category", oneOf(..."ABCDE"), goods.stowage_category ?? "")),
    field("Proper shipping name", h("input", { name: "name", value: goods.name })),
    field("Packing group", choice("packing_group", oneOf("I", "II", "III"), goods.packing_group ?? "")),
    field("Packages", h("input", { name: "packages", value: goods.packages, placeholder: "such as 40 drums" })),
    h("span"),
    field("Net mass (kg)", figureInput("net_kg", goods.net_kg, { measure: KILOGRAMS })),
    field("Flashpoint (°C)", figureInput("flashpoint", goods.flashpoint, { measure: SMALL })),
    field("EmS", h("input", { name: "ems", value: goods.ems, placeholder: "such as F-E, S-E" })),
    check("Marine pollutant", checkbox("marine_pollutant", goods.marine_pollutant)),
  );
  booked.set(element, goods);
  return element;
}

/** "6,1" is the class 6.1, and not the classes 6 and 1. */
const withPoints = (classes) => classes.replace(/(\d),(\d)/g, "$1.$2");

function readLine(element) {
  const control = (name) => element.querySelector(`[name=${name}]`);
  const value = (name) => control(name).value.trim();
  const texts = ["un_number", "stowage_category", "name", "packing_group", "packages", "ems"];
  const pollutant = control("marine_pollutant");
  return {
    ...booked.get(element),
    class: withPoints(value("class")),
    ...Object.fromEntries(texts.map((name) => [name, value(name) || null])),
    ...Object.fromEntries(["net_kg", "flashpoint"].map((name) => [name, figureOf(control(name)) ?? null])),
    ...(pollutant.checked !== Boolean(booked.get(element).marine_pollutant) && { marine_pollutant: pollutant.checked }),
    subsidiary: parts(withPoints(value("subsidiary"))),
    stowage: value("stowage"),
  };
}
