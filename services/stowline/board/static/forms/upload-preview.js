// What a cargo list would change.
import { h, table } from "../dom.js";
import { count, number, withPortNames } from "../format.js";

export const KINDS = { added: "new", changed: "changed", cancelled: "cancelled" };

const FIELDS = { count: "units", load: "load port", discharge: "discharge port", references: "plates", revenue: "fare" };

/** A booking's field, as a planner calls it. */
export const fieldWords = (field) => (Object.hasOwn(FIELDS, field) ? FIELDS[field] : field);

const names = (ids) => ids.slice(0, 10).join(", ") + (ids.length > 10 ? ", …" : "");

function totals({ units, tonnes, dangerous_units }) {
  const dangerous = dangerous_units ? `, ${number(dangerous_units)} with dangerous goods` : "";
  return `${count(units, "unit")} (${number(tonnes, 1)} t${dangerous})`;
}

export function summary(update) {
  const late = "Not applied, because this file was sent before and they have changed since";
  return h(
    update.overtaken.length ? "div.answer.warn" : "div.answer",
    h("p", h("strong", "The list: "), totals(update.listed)),
    h("p", h("strong", "The voyage: "), `${totals(update.voyage_before)} → ${totals(update.voyage_after)}`),
    Object.entries(KINDS)
      .filter(([kind]) => update[kind].length)
      .map(([kind, word]) => h("p", h("strong", `${number(update[kind].length)} ${word}: `), names(update[kind]))),
    update.unchanged > 0 && h("p", `${count(update.unchanged, "booking")} unchanged.`),
    update.overtaken.length > 0 && h("p", `${late}: ${names(update.overtaken)}. To restore them, save the file again.`),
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
