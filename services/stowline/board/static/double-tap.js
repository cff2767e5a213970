// @ts-check
// The first tap of a double tap changes what is under the finger, so the second would press something nobody chose.

export const DOUBLE_TAP_MS = 450;
let last = { x: 0, y: 0, at: -Infinity };

addEventListener("pointerup", (event) => (last = { x: event.clientX, y: event.clientY, at: performance.now() }), {
  capture: true,
});

// A button of a notice or a dialog mostly takes that away, and lays bare the buttons of the page beneath.
addEventListener(
  "click",
  ({ target }) =>
    target instanceof Element && target.closest("#toasts button, dialog > .head button") && ignoreSecondTap(),
  { capture: true },
);

/** Covers the spot of the last tap for the rest of the double-tap time. Taps elsewhere count at once. */
export function ignoreSecondTap() {
  const left = last.at + DOUBLE_TAP_MS - performance.now();
  if (left <= 0) return;
  // An open dialog lies above everything in the page, and may close before the time is up.
  for (const parent of [document.body, ...document.querySelectorAll("dialog[open]")]) {
    const cover = Object.assign(document.createElement("div"), { className: "tap-cover" });
    Object.assign(cover.style, { left: `${last.x}px`, top: `${last.y}px` });
    cover.addEventListener("mousedown", (event) => event.preventDefault());
    parent.append(cover);
    setTimeout(() => cover.remove(), left);
  }
}
