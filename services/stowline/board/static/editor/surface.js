// The surface that a deck is drawn on: its view, and what pointers do there.
import { fill, svg } from "../dom.js";
import { grid } from "./figures.js";
import { bounds } from "./parts.js";

const TAP_PIXELS = 4;

export class Surface {
  /** Pixels to the metre, and the ship's point at the middle of the view. */
  scale = 1;
  middle = [0, 0];
  #fitted = null;
  #layers = {
    picture: svg("g"),
    grid: svg("g", { class: "grid-lines" }),
    figures: svg("g"),
    sketch: svg("g", { class: "sketch" }),
  };
  #world = svg("g", Object.values(this.#layers));

  /** `user` has `redraw()`, `hover(point)`, `tap(point, event)`, and `grab(point, event)`, which may return a drag. */
  constructor(user) {
    this.user = user;
    this.element = svg("svg", { tabindex: 0, role: "application", "aria-label": "Deck drawing" }, this.#world);
    new ResizeObserver(() => (this.#fitted ? this.fit(this.#fitted) : user.redraw())).observe(this.element);
    this.#listen();
  }

  /** Until the user moves it, the view follows the window's size. */
  fit(points) {
    const { aft, fore, low, high } = bounds(points);
    const { clientWidth: width, clientHeight: height } = this.element;
    this.#fitted = points;
    this.middle = [(aft + fore) / 2 || 0, (low + high) / 2 || 0];
    this.scale = Math.max(0.2, Math.min((width - 90) / (fore - aft), (height - 70) / (high - low), 200) || 1);
    this.user.redraw();
  }

  zoom(factor, about = this.middle) {
    const scale = Math.max(0.2, Math.min(200, this.scale * factor));
    this.middle = this.middle.map((value, axis) => about[axis] + ((value - about[axis]) * this.scale) / scale);
    this.scale = scale;
    this.pan(0, 0);
  }

  pan(dx, dy) {
    this.middle = [this.middle[0] - dx / this.scale, this.middle[1] + dy / this.scale];
    this.#fitted = null;
    this.user.redraw();
  }

  draw(picture, figures) {
    const {
      scale,
      middle: [x, y],
    } = this;
    const [right, down] = [this.element.clientWidth / 2, this.element.clientHeight / 2];
    this.#world.setAttribute(
      "transform",
      `translate(${right} ${down}) scale(${scale} ${-scale}) translate(${-x} ${-y})`,
    );
    const view = { aft: x - right / scale, fore: x + right / scale, low: y - down / scale, high: y + down / scale };
    fill(this.#layers.grid, figures && down > 20 && grid(view, 1 / scale));
    fill(this.#layers.figures, figures);
    const layer = this.#layers.picture;
    if (layer.firstChild?.getAttribute("href") !== picture?.url)
      fill(layer, picture && svg("image", { href: picture.url, width: picture.width, height: picture.height }));
    if (picture) layer.setAttribute("transform", `matrix(${picture.matrix})`);
    this.element.classList.toggle("traced", Boolean(picture && figures));
  }

  sketch = (figures) => fill(this.#layers.sketch, figures);

  #pointOf({ clientX, clientY }) {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    return [
      this.middle[0] + (clientX - left - width / 2) / this.scale,
      this.middle[1] - (clientY - top - height / 2) / this.scale,
    ];
  }

  #listen() {
    const { element, user } = this;
    const down = new Map();
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    let press = null;

    element.onpointerdown = (event) => {
      if (event.button > 1) return;
      element.setPointerCapture(event.pointerId);
      down.set(event.pointerId, event);
      press =
        down.size > 1 ? { moved: true } : { event, drag: !event.button && user.grab(this.#pointOf(event), event) };
    };
    element.onpointermove = (event) => {
      const last = down.get(event.pointerId);
      if (!last) return user.hover(this.#pointOf(event), event);
      if (!press.moved && apart(event, press.event) < TAP_PIXELS * (event.pointerType === "touch" ? 2.5 : 1)) return;
      press.moved = true;
      down.set(event.pointerId, event);
      if (press.drag) return press.drag(this.#pointOf(event), event);
      const other = [...down.values()].find((pointer) => pointer !== event);
      if (other) this.zoom(apart(event, other) / Math.max(1, apart(last, other)), this.#pointOf(other));
      else this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
    };
    element.onpointerup = element.onpointercancel = (event) => {
      if (!down.delete(event.pointerId) || down.size) return;
      if (!press.moved && event.type === "pointerup") user.tap(this.#pointOf(event), press.event);
    };
    element.onpointerleave = () => user.hover(null);
    const wheel = (event) => {
      event.preventDefault();
      this.zoom(
        Math.exp(-Math.max(-60, Math.min(60, event.deltaY * (event.deltaMode ? 30 : 1))) / 250),
        this.#pointOf(event),
      );
    };
    element.addEventListener("wheel", wheel, { passive: false });
  }
}
