// A voyage's bookings, to pick one to change.
import { get, voyagePath } from "../api.js";
import { button, dialog, fill, h, table } from "../dom.js";
import { goodsName, number } from "../format.js";

const SHOWN = 200;

export async function openBookingList(state, edit) {
  const { bookings } = await get(voyagePath(state.id));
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

  function row(booking) {
    const notes = [
      booking.cancelled && "cancelled",
      booking.contracted && "contracted",
      ...(booking.dangerous_goods ?? []).map(goodsName),
    ];
    const open = button(booking.id, () => (box.close(), edit(booking.id)), ".link");
    return [
      open,
      booking.category,
      `${booking.load} › ${booking.discharge}`,
      number(booking.count),
      number(ashore.get(booking.id) ?? 0),
      notes.filter(Boolean).join(", "),
    ];
  }

  function draw() {
    const wanted = filter.value.trim().toLowerCase();
    const found = bookings.filter(({ id, category, load, discharge, references = [] }) =>
      [id, category, load, discharge, ...references].join(" ").toLowerCase().includes(wanted),
    );
    const rest = found.length > SHOWN && h("p.muted", `${number(found.length - SHOWN)} more. Type to narrow the list.`);
    fill(
      body,
      table(["Booking", "Category", "Trade", "Units", "Ashore", "Notes"], found.slice(0, SHOWN).map(row), [3, 4]),
      rest,
    );
  }

  draw();
  const box = dialog(`Bookings (${number(bookings.length)})`, filter, body);
  box.classList.add("wide");
}
