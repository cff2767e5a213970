// What a cargo list would change.
import { h, table } from "../dom.js";
import { count, number } from "../format.js";

export const KINDS = { added: "new", changed: "changed", cancelled: "cancelled" };

const names = (ids) => ids.slice(0, 10).join(", ") + (ids.length > 10 ? ", …" : "");

function totals({ units, tonnes, dangerous_units }) {
  const dangerous = dangerous_units ? `, ${number(dangerous_units)} with dangerous goods` : "";
  return `${count(units, "unit")} of ${number(tonnes, 1)} t${dangerous}`;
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
    h("p", `${count(update.unchanged, "booking")} unchanged.`),
    update.overtaken.length > 0 && h("p", `${late}: ${names(update.overtaken)}. To restore them, save the file again.`),
  );
}

export function changes(update) {
  const more = Object.keys(KINDS).reduce((sum, kind) => sum + update[kind].length, -update.changes.length);
  const said = ({ field, before, after }) => `${field} ${before == null ? "" : `${before} → `}${after}`;
  const rows = update.changes.map((change) => [change.id, change.kind, change.fields.map(said).join(", ")]);
  return (
    rows.length > 0 &&
    h(
      "details",
      { open: true },
      h("summary", "What changes in each booking"),
      h("div.rows.changes", { tabindex: 0 }, table(["Booking", "Is", "With"], rows)),
      more > 0 && h("p.muted", `And ${number(more)} more.`),
    )
  );
}
