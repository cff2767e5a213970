// Every unit of a call, as the tally shows it.
import { callName, goodsName, number, plainPlate, unitKey, unitName } from "../format.js";
import { platesOf } from "./reports.js";

/** `units` are those to load in their order, then those aboard, and then the rest. Each has a `status`. */
export function tallyOf(voyage, call, load, discharge) {
  const byId = (items) => new Map(items.map((item) => [item.id, item]));
  const [bookings, categories, calls] = [voyage.bookings, voyage.categories, voyage.calls].map(byId);
  const { loaded = [], units: reports = [] } = voyage.actuals ?? {};
  const reported = new Map(reports.map((report) => [unitKey(report), report]));
  const plates = new Map(voyage.bookings.map((booking) => [booking.id, platesOf(booking)]));

  function described(unit, status) {
    const booking = bookings.get(unit.booking);
    const { category, length, width, weight } = { ...categories.get(booking.category), ...booking };
    const reference = unit.reference ?? booking.references?.[unit.unit - 1];
    return {
      position: unit.deck && `deck ${unit.deck}, x ${number(unit.x, 1)} m, y ${number(unit.y, 1)} m`,
      ...unit,
      ...{ status, category, length, width, weight },
      plate: plates.get(unit.booking)[unit.unit - 1],
      name: reference || unitName(unit),
      searchable: `${plainPlate(reference ?? "")} ${plainPlate(unitName(unit))}`,
      weighed: reported.get(unitKey(unit))?.weight,
      bound: callName(calls.get(booking.discharge)),
      goods: booking.dangerous_goods?.map(goodsName).join("; "),
    };
  }

  const inOrder = ({ moves, panel_moves = [] }, status) => {
    const panelMove = ({ panel, level }) =>
      level == null ? `First stow panel ${panel}.` : `First set panel ${panel} to ${level} m.`;
    return moves.map((move, n) => ({
      ...described(move, status),
      turn: n + 1,
      before: panel_moves.filter(({ before }) => before === n).map(panelMove),
    }));
  };
  const placed = [...inOrder(load, "load"), ...loaded.map((at) => described(at, "aboard"))];
  const known = new Set(placed.map(unitKey));
  const others = voyage.bookings
    .filter((booking) => booking.load === call.id && !booking.cancelled)
    .flatMap(({ id, count }) => Array.from({ length: count }, (_, n) => ({ booking: id, unit: n + 1 })))
    .filter((unit) => !known.has(unitKey(unit)))
    .map((unit) => described(unit, reported.get(unitKey(unit))?.missed ? "missed" : "ashore"));
  return { units: [...placed, ...others], discharging: inOrder(discharge, "discharge") };
}
