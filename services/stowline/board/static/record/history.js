// @ts-check
// The history of a booking, or of one of its units: what changed, when, and from which source.
import { PATIENCE, request, voyagePath } from "../api.js";
import { attempt, button, dialog, fill, h } from "../dom.js";
import { plateOf } from "../format.js";
import { inWordsNewestFirst } from "./history-words.js";

const PAGE = 200;
const TO_THE_SECOND = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "long" });

/** Without a `unit`, it is the whole booking's. */
export async function openHistory(id, voyage, { booking, unit = undefined }) {
  const [list, foot, events] = [h("ul.history"), h("div.tools"), []];
  let fetching = null;

  async function fetchOlder() {
    const query = { booking, unit, limit: PAGE, before: events.at(-1)?.number };
    const response = await request(voyagePath(id, "/history", query), PATIENCE);
    events.push(...(await response.json()));
    const hasOlder = response.headers.has("Link");
    const lines = inWordsNewestFirst(events, voyage, { unit, hasOlder });
    fill(list, lines.map(line));
    const more = () => attempt(() => (fetching ??= fetchOlder().finally(() => (fetching = null))));
    fill(foot, hasOlder ? button("Show older", more) : !lines.length && h("p.muted", "No event about it is kept."));
  }

  const line = ({ event, text }) =>
    h(
      event.outranked ? "li.muted" : "li",
      h("small", `${new Date(event.time).toLocaleString("en-GB", TO_THE_SECOND)} · ${event.source}`),
      text,
      event.outranked && " This had no effect: a later revision had come before it.",
    );

  await fetchOlder();
  dialog(`History of ${unit ? plateOf(voyage, { booking, unit }) : `booking ${booking}`}`, list, foot);
}
