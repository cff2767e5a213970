// A titled part of the side column. It keeps its folded state when its content is replaced.
import { button, fill, h } from "../dom.js";

export function panel(name, open = true) {
  const title = h("summary");
  const body = h("div.body");
  const element = h("details.card.panel", { open, hidden: true, "data-panel": name }, title, body);

  /** With no content, the panel is hidden. */
  function show(heading, aside, content, tone = "") {
    element.hidden = [content].flat(Infinity).every((part) => !part);
    element.dataset.tone = tone;
    fill(title, h("h2", heading), h("span.muted", aside));
    fill(body, content);
  }

  return { element, show };
}

/** The first entries of a list, and a button for the rest. Null if there are none. */
export function shortList(entries, draw, first = 5, kind = "list") {
  if (!entries.length) return null;
  const item = (entry) => h("li", draw(entry));
  const more = h(
    "li",
    button(`${entries.length - first} more…`, () => fill(list, entries.map(item)), ".link"),
  );
  const list = h(`ul.${kind}`, entries.slice(0, first).map(item), entries.length > first && more);
  return list;
}
