// @ts-check
// What still fits, by category and pair of ports. The categories are counted one by one, so that a quote gets a turn.
import { get, voyagePath } from "../api.js";
import { button, fill, h } from "../dom.js";
import { number } from "../format.js";
import { failed, tradeName } from "./parts.js";

const AT_FIRST = 12;

/** @param {import("./desk.js").Desk} desk */
export function roomPart({ voyage, book, reopen }) {
  const [head, body, note] = [h("tr"), h("tbody"), h("div")];
  const element = h(
    "section",
    h("div.sideways", { tabindex: 0 }, h("table.room", h("thead", head), body)),
    note,
    h(
      "p.muted",
      "How many more fit without displacing any, and the next one's least fare. All figures share the same floor, " +
        "so they do not add up. Choose one to ask for a quote, which searches harder and may find more.",
    ),
    h("div.tools", button("Count again", reopen)),
  );
  /** @type {(() => Promise<boolean>)[]} */
  const counts = voyage.categories.map(({ id }) => {
    const row = h("tr");
    body.append(row);
    fill(
      row,
      h("th", { scope: "row" }, id),
      h(
        "td.muted",
        button("Count", () => count(row, id), ".link"),
      ),
    );
    return () => count(row, id);
  });

  /** @type {(row: HTMLElement, category: string, thorough?: boolean) => Promise<boolean>} */
  async function count(row, category, thorough = false) {
    const name = h("th", { scope: "row" }, category);
    const across = { colspan: Math.max(head.children.length - 1, 1) };
    fill(row, name, h("td.muted", across, thorough ? "Rearranging the ship…" : "Counting…"));
    try {
      const rooms = await get(voyagePath(voyage.id, "/capacity", { category, thorough: thorough || null }));
      if (!rooms.length) fill(element, h("p.muted", "This voyage takes no more cargo."));
      const trades = rooms.map((room) => h("th.number", { scope: "col" }, tradeName(voyage, room)));
      fill(head, h("th", "Category"), trades, h("td"));
      const harder = button("Search", () => count(row, category, true), ".link");
      harder.ariaLabel = `Search for more room for ${category}`;
      fill(row, name, rooms.map(cell), h("td", thorough ? h("small", "searched") : harder));
      return rooms.length > 0;
    } catch (error) {
      fill(
        row,
        name,
        h(
          "td",
          across,
          failed(error, () => count(row, category, thorough)),
        ),
      );
      return false;
    }
  }

  /** @param {any} room */
  function cell({ category, load, discharge, fit, least_fare: fare, estimated }) {
    const price =
      fare == null ? "ask" : fare > 0 ? `${estimated ? "about" : "from"} ${number(Math.ceil(fare))}` : "any fare";
    const ask = button(
      [h("strong", number(fit)), " ", h("small", price)],
      () => book(null, { category, load, discharge }),
      ".quiet",
    );
    ask.title = `Quote for ${category}, ${tradeName(voyage, { load, discharge })}`;
    return h(fit ? "td.number" : "td.number.full", ask);
  }

  async function countFirst() {
    for (const [n, next] of counts.slice(0, AT_FIRST).entries())
      if ((n && !element.isConnected) || !(await next())) return;
  }

  if (!counts.length) fill(note, h("p.notice", "The schedule has no categories of cargo yet."));
  countFirst();
  return element;
}
