// Mouse, pen and touch on the deck plan: point, select, pan, pinch, and drag a unit.
const TAP_PIXELS = 5;
const FINGER_PIXELS = 10;
const EDGE_PIXELS = 28;

export function listenToPointers(plan) {
  const { canvas, camera } = plan;
  const down = new Map();
  /** What the first pointer is doing: it has not moved yet, pans, or drags `unit`. */
  let press = null;
  const at = (event) => ({ x: event.offsetX, y: event.offsetY });

  canvas.addEventListener("pointerdown", (event) => {
    if (!plan.layout || event.button > 1) return;
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, at(event));
    plan.hover(null);
    if (down.size > 1) return void ((press = { moved: true }), plan.cancelMove());
    const touch = event.pointerType === "touch";
    const point = camera.toPage(event.offsetX, event.offsetY);
    const unit = plan.layout.unitAt(point, touch ? FINGER_PIXELS / camera.scale : 0);
    // A finger pans unless it starts on the selected unit: on a full deck there is nothing else to hold.
    const drags = unit && plan.canMove(unit) && !event.button && !event.shiftKey && (!touch || unit === plan.selected);
    press = {
      start: at(event),
      unit,
      drags,
      grip: unit && { x: point.x - unit.x, y: point.y - unit.deck.centreLine + unit.y },
    };
  });

  canvas.addEventListener("pointermove", (event) => {
    const [last, now] = [down.get(event.pointerId), at(event)];
    if (!last) return plan.layout && event.pointerType !== "touch" && plan.hover(now);
    if (!press.moved && Math.hypot(now.x - press.start.x, now.y - press.start.y) < TAP_PIXELS) return;
    if (!press.moved && press.drags) plan.startMove(press.unit);
    press.moved = true;
    down.set(event.pointerId, now);
    if (press.drags) return drag(now);
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    camera.pan((now.x - last.x) / down.size, (now.y - last.y) / down.size);
    const apart = (point) => Math.max(1, Math.hypot(point.x - other.x, point.y - other.y));
    if (other) camera.zoom(apart(now) / apart(last), (now.x + other.x) / 2, (now.y + other.y) / 2);
    plan.redraw();
  });

  function drag(now) {
    const push = (value, size) => (value < EDGE_PIXELS ? 12 : value > size - EDGE_PIXELS ? -12 : 0);
    camera.pan(push(now.x, camera.width), push(now.y, camera.height));
    const point = camera.toPage(now.x, now.y);
    plan.dragTo({ x: point.x - press.grip.x, y: point.y - press.grip.y });
  }

  function release(event) {
    if (!down.delete(event.pointerId) || down.size) return;
    if (event.type === "pointercancel") plan.cancelMove();
    else if (!press.moved && plan.onTap) plan.onTap(camera.toPage(event.offsetX, event.offsetY));
    else if (!press.moved) plan.select(press.unit);
    else if (press.drags) plan.finishMove();
    press = null;
  }

  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => plan.hover(null));
  canvas.addEventListener("dblclick", (event) => plan.zoom(2, event.offsetX, event.offsetY));
  canvas.addEventListener("wheel", (event) => wheel(plan, event), { passive: false });
}

/** A touchpad's pinch arrives as the wheel with Ctrl. */
function wheel(plan, event) {
  if (!plan.layout) return;
  event.preventDefault();
  const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
  plan.hover(null);
  if (event.ctrlKey || event.metaKey)
    return plan.zoom(Math.exp(-Math.max(-25, Math.min(25, dy)) / 100), event.offsetX, event.offsetY);
  plan.camera.pan(-dx, -dy);
  plan.redraw();
}
