// @ts-check
// Rejections that have been read. This browser hides them, and the service keeps them, so that they can be sent again.
import { attempt, h, toast } from "../dom.js";

const STORED = "stowline dismissed";
const KEPT = 1000;

/** A database that is started afresh gives out the same numbers again. */
const keyOf = ({ number, received_at }) => `${number} ${received_at}`;

function dismissed() {
  try {
    return JSON.parse(localStorage.getItem(STORED) ?? "[]");
  } catch {
    return [];
  }
}

export const isDismissed = (rejection) => dismissed().includes(keyOf(rejection));

export function dismissButton(rejection, redraw) {
  function keep(isHidden) {
    const others = dismissed().filter((key) => key !== keyOf(rejection));
    localStorage.setItem(STORED, JSON.stringify([...others, ...(isHidden ? [keyOf(rejection)] : [])].slice(-KEPT)));
    return redraw();
  }
  function dismiss() {
    toast("The rejection is dismissed on this device.", { action: { label: "Undo", run: () => keep(false) } });
    return keep(true);
  }
  return h(
    "button.link",
    { type: "button", "aria-label": "Dismiss the rejection", onclick: () => attempt(dismiss) },
    "Dismiss",
  );
}
