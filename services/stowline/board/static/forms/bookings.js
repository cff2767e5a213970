// A voyage's bookings, to pick one to change.
import { get, voyagePath } from "../api.js";
import { button, dialog, fill, h, table } from "../dom.js";
import { callName, goodsName, number, plainPlate, someOf } from "../format.js";

const SHOWN = 200;

export async function openBookingList(state, edit) {
  const { bookings, calls } = await get(voyagePath(state.id));
  const callsById = new Map(calls.map((call) => [call.id, call]));
  const ashore = new Map();
  for (const left of state.plan?.left_behind ?? [])
    ashore.set(left.booking, (ashore.get(left.booking) ?? 0) + left.count);
  const filter = h("input", {
    type: "search",
    placeholder: "Booking, plate, category or port",
    "aria-label": "Filter the bookings",
    oninput: draw,
  });
  const body = h("div.scroll");

  function row({ booking, plates }) {
    const notes = [
      someOf(plates),
      booking.cancelled && "cancelled",
      booking.contracted && "contracted",
      ...(booking.dangerous_goods ?? []).map(goodsName),
    ];
    const open = button(booking.id, () => (box.close(), edit(booking.id)), ".link");
    return [
      open,
      booking.category,
      [booking.load, booking.discharge].map((id) => callName(callsById.get(id))).join(" › "),
      number(booking.count),
      number(ashore.get(booking.id) ?? 0),
      notes.filter(Boolean).join(", "),
    ];
  }

  /** The text may be one plate with its spaces, or several words that must all be found. */
  function matching(booking) {
    const ports = [booking.load, booking.discharge].map((id) => callsById.get(id));
    const fields = [booking.id, booking.category, ...ports.flatMap(({ id, port, names = [] }) => [id, port, ...names])];
    const has = (word) => (text) => plainPlate(text).includes(plainPlate(word));
    const plates = (word) => (plainPlate(word) ? (booking.references ?? []).filter(has(word)) : []);
    if (fields.some(has(filter.value))) return [{ booking, plates: [] }];
    if (plates(filter.value).length) return [{ booking, plates: plates(filter.value) }];
    const words = filter.value.trim().split(/\s+/);
    return words.every((word) => fields.some(has(word))) ? [{ booking, plates: [] }] : [];
  }

  function draw() {
    const found = bookings.flatMap(matching);
    const rest = found.length > SHOWN && h("p.muted", `${number(found.length - SHOWN)} more. Type to narrow the list.`);
    fill(
      body,
      table(["Booking", "Category", "Trade", "Units", "Ashore", "Notes"], found.slice(0, SHOWN).map(row), [3, 4]),
      !found.length && h("p.muted", "No booking matches."),
      rest,
    );
  }

  draw();
  const box = dialog(`Bookings (${number(bookings.length)})`, filter, body);
  box.classList.add("wide");
}
