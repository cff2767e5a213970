// @ts-check
// The record of a departure, in short, with its files.
import { download, get, PATIENCE, voyagePath } from "../api.js";
import { attempt, button, dialog, facts, h } from "../dom.js";
import { callName, count, inWords, moment, number } from "../format.js";

const LOADED = {
  as_planned: "as planned",
  as_reported: "as tallied",
  assumed: "assumed: nobody reported the departure",
};

export async function openRecord(id, voyage, leg) {
  const call = voyage.calls[leg - 1];
  const path = voyagePath(id, `/departures/${encodeURIComponent(call.id)}`);
  const record = await get(path, PATIENCE);
  const { approval, units, corrections, state } = record;
  const { gm, departure } = record.leg.stability;
  const tonnes = units.reduce((sum, unit) => sum + unit.weight, 0);
  const save = (route, ending) => () => attempt(() => download(path + route, `${id}-departure-${call.id}.${ending}`));
  const correction = ({ received_at: time, source, changes }) =>
    changes.length > 0 && h("li", h("small", `${moment(time)}, from ${source}`), inWords(changes.join(" "), state));
  dialog(
    `Record of the departure from ${callName(call)}`,
    h(
      "form",
      record.reconstructed &&
        h("p.answer.warn", "This record was reconstructed afterwards, from what was still stored."),
      record.violations.map(({ detail }) => h("p.notice", `She sailed unsafe. ${inWords(detail, state)}`)),
      h(
        approval?.current ? "p.answer" : "p.answer.warn",
        approval ? inWords(approval.detail, state) : "No approval of this leg is recorded.",
      ),
      facts([
        ["Left", record.time && `${moment(record.time)}, as reported by ${record.source}`],
        ["Loaded", LOADED[record.loaded] + (record.plan_version ? `, with plan version ${record.plan_version}` : "")],
        ["Cargo", `${count(units.length, "unit")}, ${number(tonnes, 1)} t`],
        ["Dangerous", record.manifest.length ? count(record.manifest.length, "substance") : "none"],
        ["GM", gm != null && `${gm.toFixed(2)} m`],
        ["Displacement", departure && `${number(departure.displacement)} t`],
      ]),
      corrections.length > 0 && [h("h3", "Corrections"), h("ul.history", corrections.map(correction))],
      h("footer", button("Data file", save("", "json")), button("PDF", save("/record.pdf", "pdf"), ".primary")),
    ),
  );
}
