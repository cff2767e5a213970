// @ts-check
// The bookings that are still to come. Quotes hold space for them.
import { perform } from "../actions/perform.js";
import { get, voyagePath } from "../api.js";
import { button, fill, h, signButton, table } from "../dom.js";
import { callName, count, someOf } from "../format.js";
import { choice, figureInput, figureOf, outcome } from "../forms/fields.js";
import { refusal } from "../refusals.js";

/** @param {import("./desk.js").Desk} desk */
export function expectedPart({ voyage }) {
  const calls = voyage.calls.map((call) => [call.id, callName(call)]);
  const next = Math.min(voyage.actuals?.legs?.length ?? 0, calls.length - 2);
  const categories = voyage.categories.map(({ id }) => [id, id]);
  const [list, result] = [h("div.queue"), outcome()];
  let rows = (voyage.expected ?? []).map(controls);

  function controls(row = { load: calls[next][0], discharge: calls[next + 1][0] }) {
    const own = {
      Category: choice("category", categories, row.category),
      Load: choice("load", calls.slice(0, -1), row.load),
      Discharge: choice("discharge", calls.slice(1), row.discharge),
      Units: figureInput("count", row.count, { required: true }),
      Fare: figureInput("revenue", row.revenue),
    };
    own.Category.onchange = () => {
      own.Fare.placeholder = voyage.categories.find(({ id }) => id === own.Category.value)?.revenue ?? "";
    };
    own.Category.onchange();
    return own;
  }

  function draw() {
    const cells = rows.map((own, n) => [
      ...Object.entries(own).map(([name, control]) =>
        Object.assign(control, { name: `expected.${n}.${name}`, ariaLabel: `${name}, row ${n + 1}` }),
      ),
      signButton(`Remove row ${n + 1}`, "✕", () => show(rows.filter((row) => row !== own)), ".quiet"),
    ]);
    const header = ["Category", "Load", "Discharge", "Units, on average", "Fare", "Remove"];
    fill(
      list,
      rows.length ? table(header, cells) : h("p.muted", "Nothing is expected, so space goes to the first to ask."),
    );
  }

  function show(these) {
    rows = these;
    draw();
  }

  function read({ Category, Load, Discharge, Units, Fare }) {
    const [on, off] = [Load, Discharge].map(({ value }) => calls.findIndex(([id]) => id === value));
    if (off <= on) throw refusal(Discharge.name.split("."), "Choose a call after the one where it loads.");
    const units = figureOf(Units);
    if (!(units >= 0)) throw refusal(Units.name.split("."), "Give a number of units, 0 or more.");
    return {
      category: Category.value,
      load: Load.value,
      discharge: Discharge.value,
      count: units,
      revenue: figureOf(Fare),
    };
  }

  async function suggest() {
    const { voyages, expected } = await get(voyagePath(voyage.id, "/forecast"));
    if (!voyages.length) return h("p.notice", "This ship has sailed no earlier voyage.");
    const from = `${count(voyages.length, "earlier voyage")} (${someOf(voyages)})`;
    if (!expected.length) return h("p.notice", `Going by ${from}, no more is to come between these ports.`);
    show(expected.map(controls));
    return h("p.answer", `The average of ${from}, less what is booked already. It is not saved yet.`);
  }

  async function save() {
    /** @type {import("../actions/sending.js").BoardEvent[]} */
    const events = [["demand.expected", { expected: rows.map(read) }]];
    await perform({ voyage: voyage.id, events, done: "The expected bookings are saved." }, { opened: voyage });
    list.closest("dialog")?.close();
  }

  const onsubmit = (event) => {
    event.preventDefault();
    result.run("Sending…", save);
  };
  const add = () => {
    show([...rows, controls()]);
    rows.at(-1).Category.focus();
  };
  draw();
  return h(
    "form",
    { onsubmit, oninput: result.clear },
    h(
      "p.muted",
      "Bookings that are still to come. A quote's least fare includes what they would pay for the space. Lower the figures as they come in.",
    ),
    list,
    result.element,
    h(
      "footer",
      categories.length > 0 && button("Add a row", add),
      button("Fill from earlier voyages", () => result.run("Reading earlier voyages…", suggest)),
      h("button.primary", "Save"),
    ),
  );
}
