// What a cargo list would change.
import { h, table } from "../dom.js";
import { count, number } from "../format.js";

export const KINDS = ["new", "changed", "cancelled"];
const ROWS_SHOWN = 500;

const names = (ids) => ids.slice(0, 10).join(", ") + (ids.length > 10 ? ", …" : "");

function totals({ units, tonnes, dangerous_units }) {
  const dangerous = dangerous_units ? `, ${number(dangerous_units)} with dangerous goods` : "";
  return `${count(units, "unit")} of ${number(tonnes, 1)} t${dangerous}`;
}

export function summary(update) {
  const ids = (kind) => update.changes.filter((change) => change.kind === kind).map((change) => change.id);
  const late = "Not applied, because this file was sent before and they have changed since";
  return h(
    update.overtaken.length ? "div.answer.warn" : "div.answer",
    h("p", h("strong", "The list: "), totals(update.listed)),
    h("p", h("strong", "The voyage: "), `${totals(update.voyage_before)} → ${totals(update.voyage_after)}`),
    KINDS.map((kind) => [kind, ids(kind)])
      .filter(([, found]) => found.length)
      .map(([kind, found]) => h("p", h("strong", `${number(found.length)} ${kind}: `), names(found))),
    h("p", `${count(update.unchanged, "booking")} unchanged.`),
    update.overtaken.length > 0 && h("p", `${late}: ${names(update.overtaken)}. To restore them, save the file again.`),
  );
}

/** Changes to bookings that exist come first, since a wrong one loses something. */
export function changes(update) {
  const all = [...update.changes].sort((a, b) => (a.kind === "new") - (b.kind === "new"));
  const said = ({ field, before, after }) => `${field} ${before == null ? "" : `${before} → `}${after}`;
  const rows = all.slice(0, ROWS_SHOWN).map((change) => [change.id, change.kind, change.fields.map(said).join(", ")]);
  return (
    all.length > 0 &&
    h(
      "details",
      { open: true },
      h("summary", "What changes in each booking"),
      h("div.rows", { tabindex: 0 }, table(["Booking", "Is", "With"], rows)),
      all.length > ROWS_SHOWN && h("p.muted", `And ${number(all.length - ROWS_SHOWN)} more.`),
    )
  );
}
