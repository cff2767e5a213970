// The parts that the forms share.
import { button, fill, h, toast } from "../dom.js";
import { ignoreSecondTap } from "../double-tap.js";
import { readNumber } from "../numbers.js";
import { inFull, refusal } from "../refusals.js";

export const field = (label, control) => h("div.field", h("label", label, control));
export const check = (label, control) => h("label.check", control, label);
export const checkbox = (name, checked) => h("input", { type: "checkbox", name, checked: Boolean(checked) });

export const textInput = (name, value, more = {}) => h("input", { name, value, autocomplete: "off", ...more });

const readers = new WeakMap();

/** A text field, since a browser's number field drops a decimal comma. `measure` is one of those in numbers.js. */
export function figureInput(name, value, { measure, ...more } = {}) {
  // A tablet's keypad for decimals has no minus sign.
  const inputmode = measure?.likely?.[0] < 0 ? null : "decimal";
  const input = textInput(name, value, { inputmode, spellcheck: "false", ...more });
  const isAsGiven = () => typeof value === "number" && input.value === String(value);
  readers.set(input, () => (isAsGiven() ? value : readNumber(input.value, measure)));
  return input;
}

/** An empty field is an absent figure. Text that is no figure throws a refusal, which `outcome` shows at the field. */
export function figureOf(input) {
  try {
    return readers.get(input)();
  } catch (error) {
    throw refusal(input.name.split("."), error.message);
  }
}

/** For a drawing that follows the typing: text that is no figure yet counts as none. */
export function figureSoFar(input) {
  try {
    return figureOf(input);
  } catch {
    return undefined;
  }
}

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
  let busy = null;

  async function show(waiting, work) {
    const form = element.closest("form") ?? element;
    ignoreSecondTap();
    fill(element, h("p.muted", waiting));
    markFaults(form, []);
    try {
      fill(element, await work());
    } catch (error) {
      if (!element.isConnected) return toast(error.message, { fault: true });
      const rest = markFaults(form, error.faults ?? [{ place: [], text: error.message }]);
      fill(element, rest.length > 0 && h("p.notice", rest.map(inFull).join("\n")));
    }
    const wrong = form.querySelector("[aria-invalid]");
    wrong ? wrong.focus() : element.scrollIntoView({ block: "nearest" });
  }

  const run = (...task) => (busy ??= show(...task).finally(() => (busy = null)));
  /** For a task that may follow one that is under way. */
  const next = async (...task) => (await busy, run(...task));
  return { element, run, next, clear: () => busy || fill(element) };
}

/** A doubt about what was entered, for a form's `result` to show. `answers` are pairs of a label and what it sends. */
export function doubt(text, result, answers) {
  const offer = ([label, send]) => button(label, () => result.run("Sending…", send));
  return h("div.answer.warn.doubt", { role: "alert" }, h("p", text), h("div.tools", answers.map(offer)));
}

let numbered = 0;

/** Marks the controls whose name is a fault's place, and returns the faults that have no control. */
export function markFaults(form, faults) {
  for (const note of form.querySelectorAll(".field-fault")) note.remove();
  for (const control of form.querySelectorAll("[aria-invalid]"))
    for (const name of ["aria-invalid", "aria-errormessage"]) control.removeAttribute(name);
  const controls = new Map([...form.querySelectorAll("[name]")].map((control) => [control.name, control]));
  return faults.filter(({ place, text }) => {
    const control = controls.get(place.join(".")) ?? controls.get(place.slice(0, -1).join("."));
    if (!control) return true;
    const id = `fault-${++numbered}`;
    (control.closest(".field") ?? control.parentElement).append(h("small.field-fault", { id, role: "alert" }, text));
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-errormessage", id);
    control.closest("details")?.setAttribute("open", "");
    return false;
  });
}
