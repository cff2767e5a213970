// The parts that the forms share.
import { fill, h } from "../dom.js";

export const field = (label, control) => h("label", label, control);
export const check = (label, control) => h("label.check", control, label);
export const checkbox = (name, checked) => h("input", { type: "checkbox", name, checked: Boolean(checked) });

/** `options` are pairs of a value and its words. */
export function choice(name, options, chosen) {
  return h(
    "select",
    { name },
    options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
}

/** A list as typed: parted by semicolons, commas or lines. */
export const parts = (text) =>
  text
    .split(/[;,\n]/)
    .map((part) => part.trim())
    .filter(Boolean);

/** Where a form shows what came of a request. Its buttons wait meanwhile, so that nothing is sent twice. */
export function outcome() {
  const element = h("div.outcome", { role: "status" });
  let busy = false;

  async function run(waiting, work) {
    if (busy) return;
    busy = true;
    fill(element, h("p.muted", waiting));
    try {
      fill(element, await work());
    } catch (error) {
      fill(element, h("p.notice", error.message));
    }
    busy = false;
    element.scrollIntoView({ block: "nearest" });
  }

  return { element, run, clear: () => busy || fill(element) };
}
