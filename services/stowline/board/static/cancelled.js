// @ts-check
// Says on every page of a cancelled voyage that it will not sail.
import { fill, h } from "./dom.js";
import { address } from "./format.js";

const banner = document.getElementById("cancelled");

/** @param {{ id: string, cancelled?: boolean } | undefined} summary Of the voyage on show. */
export function showIfCancelled(summary) {
  const id = summary?.cancelled ? summary.id : "";
  if (banner.dataset.voyage === id) return;
  banner.dataset.voyage = id;
  banner.hidden = !id;
  fill(
    banner,
    id && [
      h("strong", `Voyage ${id} is cancelled. `),
      "Nothing more is planned or loaded. ",
      h("a", { href: address({ voyage: id, view: "schedule" }) }, "Open its schedule to bring it back"),
    ],
  );
}
