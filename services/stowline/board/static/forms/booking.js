// Add, change, cancel or quote a booking.
import { perform } from "../actions/perform.js";
import { get, PATIENCE, post, voyagePath } from "../api.js";
import { figureFor } from "../desk/parts.js";
import { quoteInWords } from "../desk/quote.js";
import { attempt, button, dialog, h } from "../dom.js";
import { callName, MOVERS } from "../format.js";
import { UNIT_MEASURES, WHOLE } from "../numbers.js";
import { openHistory } from "../record/history.js";
import { refusal } from "../refusals.js";
import { askToMerge, isSame } from "../setup/merging.js";
import { check, checkbox, choice, field, figureInput, figureOf, outcome, parts } from "./fields.js";
import { goodsFields } from "./goods.js";

const FIGURES = {
  length: "Length (m)",
  width: "Width (m)",
  height: "Height (m)",
  weight: "Weight (t)",
  revenue: "Fare per unit",
  axle_load: "Axle load (t)",
  max_gradient: "Steepest ramp (°)",
  max_astern: "Most astern (m)",
};

/**
 * `id` is null for a new booking, which starts from what is `given`. The form reads the voyage as it stands, which may
 * be ahead of the plan.
 */
export async function openBookingForm(voyageId, id, given = {}) {
  const voyage = await get(voyagePath(voyageId), PATIENCE);
  const old = voyage.bookings.find((booking) => booking.id === id);
  const fields = bookingFields(voyage, old ?? given);
  const result = outcome();

  function send(type, read, done) {
    return result.run("Sending…", async () => {
      let data = read();
      const now = await get(voyagePath(voyageId), PATIENCE);
      const theirs = now.bookings.find((booking) => booking.id === data.id);
      if (!old && theirs)
        throw refusal(
          ["id"],
          `There is already a booking ${data.id}. Give another name, or change that one under Bookings.`,
        );
      if (theirs && type === "booking.updated" && !isSame(old, theirs))
        data = await askToMerge(`Booking ${id}`, { opened: old, mine: data, theirs });
      if (!data) return;
      const action = { voyage: voyageId, events: [[type, data]], done: `Booking ${data.id} ${done}.` };
      await perform(action, { opened: theirs && type === "booking.updated" ? now : voyage });
      box.close();
    });
  }

  function save(event) {
    event.preventDefault();
    send("booking.updated", fields.read, old ? "is changed" : "is added");
  }

  function quote() {
    result.run("Working it out…", async () => {
      const booking = fields.read();
      const answer = await post(voyagePath(voyageId, "/quote"), { ...booking, id: booking.id || unusedId(voyage) });
      return quoteInWords(answer, { voyage, isNew: !old, fare: figureFor(voyage, booking, "revenue") });
    });
  }

  const cancel = () => confirm(`Cancel booking ${id}?`) && send("booking.cancelled", () => ({ id }), "is cancelled");
  const footer = h(
    "footer",
    old && !old.cancelled && button("Cancel booking", cancel, ".danger"),
    old && button("History", () => attempt(() => openHistory(voyageId, voyage, { booking: id }))),
    button("Ask for a quote", quote),
    h("button.primary", !old ? "Add booking" : old.cancelled ? "Book again" : "Save"),
  );
  const box = dialog(
    old ? `Booking ${id}` : "New booking",
    h("form", { onsubmit: save, oninput: result.clear }, fields.elements, result.element, footer),
  );
}

function unusedId({ bookings }) {
  let id = "enquiry";
  while (bookings.some((booking) => booking.id === id)) id += "+";
  return id;
}

function bookingFields(voyage, old) {
  const calls = voyage.calls.map((call) => [call.id, callName(call)]);
  const next = Math.min(voyage.actuals?.legs?.length ?? 0, calls.length - 2);
  const controls = {
    id: h("input", { name: "id", required: true, value: old.id, readonly: Boolean(old.id), autocomplete: "off" }),
    category: choice(
      "category",
      voyage.categories.map(({ id }) => [id, id]),
      old.category,
    ),
    load: choice("load", calls.slice(0, -1), old.load ?? calls[next][0]),
    discharge: choice("discharge", calls.slice(1), old.discharge ?? calls[next + 1][0]),
  };
  const units = figureInput("count", old.count ?? 1, { measure: WHOLE, required: true });
  const contracted = checkbox("contracted", old.contracted);
  const figures = Object.keys(FIGURES).map((name) => figureInput(name, old[name], { measure: UNIT_MEASURES[name] }));
  const lists = ["references", "tags"].map((name) =>
    h("input", { name, value: old[name]?.join("; "), autocomplete: "off" }),
  );
  const mover = choice("moved_by", [["", "As its category"], ...Object.entries(MOVERS)], old.moved_by ?? "");
  const goods = goodsFields(old);

  function showUsual() {
    const category = voyage.categories.find(({ id }) => id === controls.category.value);
    for (const input of [...figures, lists[1]]) input.placeholder = category?.[input.name] ?? "";
  }

  /** Fields that the form does not show, such as `meta`, and lists that were not touched, stay as they were. */
  const read = () => ({
    ...old,
    ...Object.fromEntries(
      Object.entries(controls).map(([name, control]) => [
        name,
        name === "id" && !old.id ? control.value.trim() : control.value,
      ]),
    ),
    ...Object.fromEntries(figures.map((input) => [input.name, figureOf(input) ?? null])),
    ...Object.fromEntries(
      lists
        .filter((input) => input.value !== input.defaultValue)
        .map((input) => [input.name, input.value.trim() ? parts(input.value) : null]),
    ),
    ...goods.read(),
    moved_by: mover.value || null,
    count: figureOf(units),
    contracted: contracted.checked,
    cancelled: false,
    // A change keeps the booking's place in the standby queue.
    queued: old.id && !old.cancelled ? old.queued : new Date().toISOString(),
  });

  controls.category.onchange = showUsual;
  showUsual();
  const fields = figures.map((input) => field(FIGURES[input.name], input));
  const elements = [
    h("div.row", field("Booking", controls.id), field("Category", controls.category), field("Units", units)),
    h("div.row", field("Load", controls.load), field("Discharge", controls.discharge), check("Contracted", contracted)),
    h("div.row", fields.slice(0, 5)),
    h("div.row", fields.slice(5), field("Moved by", mover)),
    h("div.row", field("Tags", lists[1]), field("Plates or VINs, parted by ;", lists[0])),
    h("p.muted", "An empty field takes the category's figure."),
    goods.element,
  ];
  return { elements, read };
}
