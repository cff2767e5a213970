// Upload a cargo list. It shows what the list would change before anything is sent.
import { request, voyagePath } from "../api.js";
import { dialog, h, toast } from "../dom.js";
import { count } from "../format.js";
import { check, checkbox, field, outcome } from "./fields.js";

const KINDS = { added: "new", changed: "changed", cancelled: "cancelled" };

export function openUpload(voyage) {
  // Emptied on opening the picker, or choosing the same file again after correcting it would go unnoticed.
  const picker = h("input", {
    type: "file",
    accept: ".csv,.tsv,.txt,.xlsx",
    onclick: () => ((picker.value = ""), (apply.disabled = true)),
  });
  const whole = checkbox("cancel_missing", false);
  const apply = h("button.primary", { disabled: true }, "Apply");
  const result = outcome();

  async function send(dry_run) {
    const [file] = picker.files;
    const query = { name: file.name, saved: file.lastModified, cancel_missing: whole.checked, dry_run };
    return (
      await request(voyagePath(voyage, "/cargo-list", query), {
        method: "POST",
        body: file,
        headers: { "Content-Type": "application/octet-stream" },
      })
    ).json();
  }

  function preview() {
    apply.disabled = true;
    if (!picker.files.length) return;
    result.run("Reading the list…", async () => {
      const update = await send(true);
      apply.disabled = Object.keys(KINDS).every((kind) => !update[kind].length);
      return describe(update);
    });
  }

  function onsubmit(event) {
    event.preventDefault();
    result.run("Sending…", async () => {
      const update = await send(false);
      if (update.overtaken.length) return describe(update);
      box.close();
      toast(
        `Cargo list applied: ${Object.entries(KINDS)
          .map(([kind, word]) => `${update[kind].length} ${word}`)
          .join(", ")}.`,
      );
    });
  }

  const hint = h("p.muted", "CSV or XLSX, with a row for each booking. Download the cargo list to see the columns.");
  const form = h(
    "form",
    { onsubmit, onchange: preview },
    field("Cargo list", picker),
    hint,
    check("Cancel bookings that are not on the list", whole),
    result.element,
    h("footer", apply),
  );
  const box = dialog("Upload a cargo list", form);
}

function describe(update) {
  const names = (ids) => ids.slice(0, 10).join(", ") + (ids.length > 10 ? ", …" : "");
  const lines = Object.entries(KINDS).filter(([kind]) => update[kind].length);
  return h(
    update.overtaken.length ? "div.answer.warn" : "div.answer",
    lines.map(([kind, word]) => h("p", h("strong", `${update[kind].length} ${word}: `), names(update[kind]))),
    h("p", `${count(update.unchanged, "booking")} unchanged.`),
    update.overtaken.length > 0 &&
      h(
        "p",
        `Not applied, because this file was sent before and they have changed since: ${names(update.overtaken)}. To restore them, save the file again.`,
      ),
    update.ignored.length > 0 && h("p.muted", `Columns not read: ${update.ignored.join(", ")}`),
  );
}
