// What is known of a unit, in words.
import { callName, goodsName, number, unitKey, unitName } from "./format.js";

/** A title, and pairs of a term and its value. `unit` is one of the drawing's. */
export function describeUnit({ voyage, bookings }, unit) {
  const booking = bookings.get(unit.booking);
  const cargo = { ...voyage.categories.find((category) => category.id === booking.category), ...booking };
  const report = voyage.actuals?.units?.find((reported) => unitKey(reported) === unitKey(unit));
  const call = (id) => callName(voyage.calls.find((known) => known.id === id));
  const booked = `${number(cargo.weight, 2)} t`;
  const side = unit.y
    ? `${number(Math.abs(unit.y), 2)} m to ${unit.y > 0 ? "port" : "starboard"}`
    : "on the centre line";
  return {
    title: [unitName(unit), unit.reference].filter(Boolean).join(" · "),
    pairs: [
      ["Cargo", [booking.category, ...(cargo.tags ?? []).filter((tag) => tag !== booking.category)].join(", ")],
      ["Trade", `${call(booking.load)} › ${call(report?.discharge ?? booking.discharge)}`],
      ["Size", `${[cargo.length, cargo.width, cargo.height].map((size) => number(size, 2)).join(" × ")} m`],
      ["Weight", report?.weight ? `${number(report.weight, 2)} t weighed, ${booked} booked` : booked],
      ["Revenue", number(cargo.revenue, 2)],
      ["Place", unit.position ?? `deck ${unit.deck.id}, nose ${unit.facing === "aft" ? "aft" : "forward"}`],
      ["Centre", `x ${number(unit.x, 2)} m, ${side}`],
      ["Dangerous", booking.dangerous_goods?.map(goodsName).join("; ")],
      ["Notes", unit.look.marks.join(", ")],
    ],
  };
}
