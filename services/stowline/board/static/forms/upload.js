// @ts-check
// Upload a cargo list. It shows how the list is read and what it would change, and applies only what it has shown.
import { announce } from "../actions/perform.js";
import { undoOf } from "../actions/undo.js";
import { get, PATIENCE, voyageAsItStands, voyagePath } from "../api.js";
import { button, dialog, fill, h, toast } from "../dom.js";
import { ignoreSecondTap } from "../double-tap.js";
import { someOf } from "../format.js";
import { check, checkbox, field } from "./fields.js";
import { mappingControls, questions } from "./upload-mapping.js";
import { changes, KINDS, summary } from "./upload-preview.js";

/** The largest lists take the service most of a minute. */
const LIST_PATIENCE = { timeout: 180_000 };

/** `voyage` is its summary. `dropped` is a file to preview at once. */
export function openUpload(voyage, dropped) {
  const picker = h("input", {
    type: "file",
    accept: ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.fods,.htm,.html,.mht,.xml",
    // Emptied on opening, or choosing the same file again after correcting it would go unnoticed.
    onclick: () => (picker.value = ""),
    oncancel: (event) => (event.stopPropagation(), file && showChosen()),
    onchange: () => picker.files.length && choose(picker.files[0]),
  });
  const whole = checkbox("cancel_missing", false);
  whole.addEventListener("change", () => preview());
  const apply = h("button.primary", { disabled: true }, "Apply");
  const result = h("div.outcome", { role: "status" });
  // Null until the user changes something. From then on it is the whole mapping, and replaces the saved one.
  let mapping = null;
  let [file, content, shown, latest] = [null, null, null, 0];

  function choose(chosen) {
    // Read now, because a browser cannot send a file that has been saved again since it was chosen.
    [file, content, mapping] = [chosen, chosen.arrayBuffer(), null];
    showChosen();
    preview();
  }

  function showChosen() {
    const files = new DataTransfer();
    files.items.add(file);
    picker.files = files.files;
  }

  async function send(route, more) {
    const own = mapping && { mapping: JSON.stringify(mapping), new_mapping: true };
    const query = { name: file.name, cancel_missing: whole.checked, ...own, ...more };
    const options = { method: "POST", body: await content, headers: { "Content-Type": "application/octet-stream" } };
    return get(voyagePath(voyage.id, route, query), { ...options, ...LIST_PATIENCE });
  }

  /** Only the last request's answer is shown. `notice` says why the last Apply failed. */
  async function preview(notice = null) {
    if (!file) return;
    const turn = ++latest;
    apply.disabled = true;
    if (!result.firstChild) fill(result, h("p.muted", "Reading the list…"));
    result.setAttribute("aria-busy", true);
    const attempt = await send("/cargo-list/preview").catch((error) => ({ error }));
    if (turn !== latest) return;
    result.removeAttribute("aria-busy");
    const { reading, fault, error } = attempt;
    if (error)
      return fill(
        result,
        h("p.notice", notice ?? error.message),
        button("Try again", () => preview()),
      );
    const edit = (change) => ((mapping ??= structuredClone(reading.mapping)), change(mapping), preview());
    fill(
      result,
      notice && h("p.notice", { role: "alert" }, `${notice} The preview below is of the voyage as it stands now.`),
      h(
        "div.reading",
        fault ? questions(attempt, edit) : summary(reading),
        reading.notes.map((note) => h("p.muted", note)),
        mappingControls(attempt, edit),
        !fault && changes(reading, voyage.calls),
      ),
    );
    if (notice) result.scrollIntoView({ block: "start" });
    shown = reading;
    apply.disabled = Boolean(fault) || (!reading.changes.length && mapping === null);
  }

  async function applyShown() {
    const [before, { plan }] = await Promise.all(
      ["", "/summary"].map((to) => get(voyagePath(voyage.id, to), PATIENCE)),
    );
    const update = await send("/cargo-list", { previewed: shown.fingerprint });
    // Without these the list is applied all the same, and only its Undo is lacking.
    const after = await voyageAsItStands(voyage.id).catch(() => null);
    /** @type {import("../actions/sending.js").BoardEvent[]} */
    const events = Object.keys(KINDS).flatMap((kind) => update[kind].map((id) => ["booking.updated", { id }]));
    const counts = Object.entries(KINDS).map(([kind, word]) => `${update[kind].length} ${word}`);
    if (update.overtaken.length) counts.push(`${someOf(update.overtaken)} changed elsewhere and left as they are`);
    const done = `Cargo list applied: ${counts.join(", ")}.${mapping ? " The mapping is saved for these headers." : ""}`;
    const [undo, stateVersion] = [after && undoOf(events, before), after?.voyage.state_version];
    box.close();
    announce(
      { voyage: voyage.id, events, done },
      { undo, revisions: after?.revisions, planVersion: plan?.version, stateVersion },
    );
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (apply.disabled) return;
    ignoreSecondTap();
    Object.assign(apply, { disabled: true, textContent: "Sending…" });
    const failure = await applyShown().catch((error) => error);
    apply.textContent = "Apply";
    if (!failure) return;
    const isInDoubt = failure.isPassing && failure.code !== "busy";
    const notice = isInDoubt ? "No answer came, so it is not known whether the list was applied." : failure.message;
    box.open ? preview(notice) : toast(notice, { fault: true });
  }

  const form = h(
    "form.upload",
    { onsubmit },
    field("Cargo list", picker),
    h("p.muted", "CSV, XLSX, XLS or ODS. A column that the list lacks changes nothing in a booking."),
    check("Cancel bookings that are not on the list", whole),
    result,
    h("footer", apply),
  );
  const box = dialog("Upload a cargo list", form);
  box.classList.add("wide");
  if (dropped) choose(dropped);
}
