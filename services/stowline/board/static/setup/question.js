// @ts-check
// A question that a save must have answered before it goes on.
import { button, dialog, h } from "../dom.js";
import { outcome } from "../forms/fields.js";

/**
 * Resolves to what the pressed answer's function gives, or to undefined if the user goes back.
 * @template T
 * @param {string} title
 * @param {unknown} content
 * @param {Record<string, () => T>} answers By their buttons' words, the usual one last. Each may throw a refusal.
 * @returns {Promise<T | undefined>}
 */
export function question(title, content, answers) {
  return new Promise((resolve) => {
    const result = outcome();
    const offer = ([label, read], n, all) =>
      button(label, () => result.run("", () => (resolve(read()), box.close())), n + 1 === all.length ? ".primary" : "");
    const back = button("Go back", () => box.close());
    const footer = h("footer", back, Object.entries(answers).map(offer));
    const box = dialog(title, h("form.question", content, result.element, footer));
    box.addEventListener("close", () => resolve(undefined));
  });
}

/** @param {unknown[]} lines */
export const bullets = (lines) =>
  h(
    "ul.bullets",
    lines.map((line) => h("li", line)),
  );
