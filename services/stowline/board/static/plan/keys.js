// The deck plan by keyboard.
import { onPage } from "./layout.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PAGES = { PageUp: -1, PageDown: 1 };
const ZOOMS = { "+": 1.4, "=": 1.4, "-": 1 / 1.4 };

export const HELP = [
  ["Pan", "Scroll, drag the floor, or Shift and arrows"],
  ["Zoom", "Ctrl and scroll, pinch, or + and −; 0 fits the ship"],
  ["Select a unit", "Click or tap it, or use the arrows"],
  ["Next deck", "Page Up and Page Down"],
  ["Pin a unit", "Drag it to its place; with a finger, select it first"],
  [
    "Pin by keyboard",
    "Enter lifts the unit. Arrows move it 0.5 m, or 0.1 m with Shift; Page Up and Down change deck. Enter pins it",
  ],
  ["Cancel", "Esc"],
  ["Search", "/"],
];

export function listenToKeys(plan) {
  plan.canvas.addEventListener("keydown", (event) => {
    if (!plan.layout || event.ctrlKey || event.metaKey || event.altKey) return;
    const { key, shiftKey } = event;
    if (key in ZOOMS) plan.zoom(ZOOMS[key]);
    else if (key === "0") plan.fit();
    else if (!(plan.moving ? whileMoving : whileBrowsing)(plan, key, shiftKey)) return;
    event.preventDefault();
    plan.redraw();
  });
}

function whileMoving(plan, key, fine) {
  const { ghost, layout } = plan;
  const step = fine ? 0.1 : 0.5;
  if (key in ARROWS)
    plan.moveTo({ deck: ghost.deck, x: ghost.x + ARROWS[key][0] * step, y: ghost.y - ARROWS[key][1] * step });
  else if (key in PAGES)
    plan.moveTo({ ...ghost, deck: layout.decks[layout.decks.indexOf(ghost.deck) + PAGES[key]] ?? ghost.deck });
  else if (key === "Enter") plan.finishMove();
  else if (key === "Escape") plan.cancelMove();
  else return false;
  if (plan.moving) plan.camera.reveal(onPage(plan.ghost));
  return true;
}

function whileBrowsing(plan, key, shift) {
  const { camera, layout, selected } = plan;
  const step = (unit) => unit && (plan.select(unit), camera.reveal(onPage(unit)));
  if (key in ARROWS && shift) camera.pan(-80 * ARROWS[key][0], -80 * ARROWS[key][1]);
  else if (key in ARROWS)
    step(
      selected
        ? layout.neighbour(selected, ...ARROWS[key])
        : layout.nearestTo(camera.toPage(camera.width / 2, camera.height / 2)),
    );
  else if (key in PAGES && selected)
    step(layout.nearestTo({ x: selected.x, y: onPage(selected).y + PAGES[key] * layout.pitch }));
  else if (key in PAGES) camera.pan(0, -PAGES[key] * layout.pitch * camera.scale);
  else if (key === "Enter" && selected) plan.startMove(selected);
  else if (key === "Escape") plan.select(null);
  else return false;
  return true;
}
