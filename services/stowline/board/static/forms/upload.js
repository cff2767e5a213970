// Upload a cargo list. It shows how the list is read and what it would change before anything is sent.
import { request, voyagePath } from "../api.js";
import { dialog, fill, h, toast } from "../dom.js";
import { check, checkbox, field } from "./fields.js";
import { mappingControls, questions } from "./upload-mapping.js";
import { KINDS, changes, summary } from "./upload-preview.js";

/** `voyage` is its summary. `dropped` is a file to preview at once. */
export function openUpload(voyage, dropped) {
  // Emptied on opening the picker, or choosing the same file again after correcting it would go unnoticed.
  const picker = h("input", {
    type: "file",
    accept: ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods",
    onclick: () => ((picker.value = ""), (apply.disabled = true)),
    onchange: () => ((mapping = null), preview()),
  });
  const whole = checkbox("cancel_missing", false);
  whole.addEventListener("change", preview);
  const apply = h("button.primary", { disabled: true }, "Apply");
  const result = h("div.outcome", { role: "status" });
  // Null until the user changes something. From then on it is the whole mapping, and replaces the saved one.
  let mapping = null;
  let latest = 0;

  async function send(route, more) {
    const [file] = picker.files;
    const own = mapping && { mapping: JSON.stringify(mapping), new_mapping: true };
    const query = { name: file.name, cancel_missing: whole.checked, ...own, ...more };
    const options = { method: "POST", body: file, headers: { "Content-Type": "application/octet-stream" } };
    return (await request(voyagePath(voyage.id, route, query), options)).json();
  }

  /** Only the last request's answer is shown, so what is applied is always what was seen. */
  async function show(waiting, work) {
    const turn = ++latest;
    apply.disabled = true;
    if (!result.firstChild) fill(result, h("p.muted", waiting));
    result.setAttribute("aria-busy", true);
    const { content, ready } = await work().catch((error) => ({ content: h("p.notice", error.message) }));
    if (turn !== latest) return;
    result.removeAttribute("aria-busy");
    fill(result, content);
    apply.disabled = !ready;
  }

  function preview() {
    if (!picker.files.length) return;
    show("Reading the list…", async () => {
      const attempt = await send("/cargo-list/preview");
      const { reading, fault } = attempt;
      const edit = (change) => ((mapping ??= structuredClone(reading.mapping)), change(mapping), preview());
      const content = h(
        "div.reading",
        fault ? questions(attempt, edit) : summary(reading),
        reading.notes.map((note) => h("p.muted", note)),
        mappingControls(attempt, edit),
        !fault && changes(reading, voyage.calls),
      );
      return { content, ready: !fault && (reading.changes.length > 0 || mapping !== null) };
    });
  }

  function onsubmit(event) {
    event.preventDefault();
    if (apply.disabled) return;
    show("Sending…", async () => {
      const update = await send("/cargo-list", { saved: picker.files[0].lastModified });
      if (update.overtaken.length) return { content: summary(update) };
      box.close();
      const counts = Object.entries(KINDS).map(([kind, word]) => `${update[kind].length} ${word}`);
      toast(`Cargo list applied: ${counts.join(", ")}.${mapping ? " The mapping is saved for these headers." : ""}`);
      return {};
    });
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
  if (dropped) {
    const files = new DataTransfer();
    files.items.add(dropped);
    picker.files = files.files;
    preview();
  }
}
