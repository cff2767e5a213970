// What a cargo list would change.
import { h, table } from "../dom.js";
import { count, number, someOf, withPortNames } from "../format.js";

export const KINDS = { added: "new", changed: "changed", cancelled: "cancelled" };

const FIELDS = { count: "units", load: "load port", discharge: "discharge port", references: "plates", revenue: "fare" };

/** A booking's field, as a planner calls it. */
export const fieldWords = (field) => (Object.hasOwn(FIELDS, field) ? FIELDS[field] : field);

const NAMED = 10;

function totals({ units, tonnes, dangerous_units }) {
  const dangerous = dangerous_units ? `, ${number(dangerous_units)} with dangerous goods` : "";
  return `${count(units, "unit")} (${number(tonnes, 1)} t${dangerous})`;
}

export function summary(update) {
  const line = (title, text) => h("p", h("strong", `${title}: `), text);
  return [
    losses(update.losses),
    h(
      "div.answer",
      line("The list", totals(update.listed)),
      update.unlisted.units > 0 && line("Not on the list, and still booked", totals(update.unlisted)),
      line("The voyage", `${totals(update.voyage_before)} → ${totals(update.voyage_after)}`),
      Object.entries(KINDS)
        .filter(([kind]) => update[kind].length)
        .map(([kind, word]) => line(`${number(update[kind].length)} ${word}`, someOf(update[kind], ", ", NAMED))),
      update.unchanged > 0 && h("p", `${count(update.unchanged, "booking")} unchanged.`),
    ),
  ];
}

/** Every one is named, however many there are. */
function losses(all) {
  const lost = ({ id, units, left, contracted }) =>
    `${id} (${left ? `${number(units)} of ${number(units + left)} units` : `cancelled, ${count(units, "unit")}`}${contracted ? ", contracted" : ""})`;
  const units = all.reduce((sum, loss) => sum + loss.units, 0);
  return (
    all.length > 0 &&
    h(
      "div.answer.warn.losses",
      { tabindex: 0 },
      h("strong", `This takes ${count(units, "unit")} off the voyage: `),
      all.map(lost).join(", "),
    )
  );
}

/** A new booking leads with what it is and where it goes: "2 × coach, Piraeus › Syros, weight 16 t". */
function described({ kind, fields }, calls) {
  const shown = (field, value) => (field === "load" || field === "discharge" ? withPortNames(value, calls) : value);
  const said = ({ field, before, after }) =>
    `${fieldWords(field)} ${before == null ? "" : `${shown(field, before)} → `}${shown(field, after)}`;
  if (kind !== "new") return fields.map(said).join(", ");
  const given = new Map(fields.map(({ field, after }) => [field, shown(field, after)]));
  const lead = ["count", "category", "load", "discharge"];
  const [units = "1", category, from, to] = lead.map((field) => given.get(field));
  const rest = fields.filter(({ field }) => !lead.includes(field)).map(said);
  return [`${units} × ${category}`, from && to && `${from} › ${to}`, ...rest].filter(Boolean).join(", ");
}

export function changes(update, calls) {
  const more = Object.keys(KINDS).reduce((sum, kind) => sum + update[kind].length, -update.changes.length);
  const rows = update.changes.map((change) => [change.id, change.kind, described(change, calls)]);
  return (
    rows.length > 0 &&
    h(
      "details",
      { open: true },
      h("summary", "What changes in each booking"),
      h("div.rows.changes", { tabindex: 0 }, table(["Booking", "Change", "Details"], rows)),
      more > 0 && h("p.muted", `And ${number(more)} more.`),
    )
  );
}
