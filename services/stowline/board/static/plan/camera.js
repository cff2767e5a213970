// Which part of the page is in view. `scale` is pixels to the metre, and `x`, `y` the page's point at the top left.
const CLOSEST = 70;
const MARGIN = 6;

export class Camera {
  scale = 1;
  x = 0;
  y = 0;
  width = 1;
  height = 1;
  box = null;
  /** Until the user moves it, the view follows the window's size. */
  moved = false;
  /** The fewest pixels from stern to bow at which every deck is shown at once. */
  readableWidth = 780;

  toPage = (x, y) => ({ x: this.x + x / this.scale, y: this.y + y / this.scale });
  toScreen = (point) => ({ x: (point.x - this.x) * this.scale, y: (point.y - this.y) * this.scale });

  get widthScale() {
    return (this.width - 2 * MARGIN) / (this.box.right - this.box.left);
  }

  get #wholeScale() {
    return Math.min(this.widthScale, (this.height - 2 * MARGIN) / this.box.bottom);
  }

  /** Every deck at once if they can be read so, and otherwise as wide as the window. */
  fit() {
    this.scale =
      this.#wholeScale * (this.box.right - this.box.left) > this.readableWidth ? this.#wholeScale : this.widthScale;
    this.y = -Infinity;
    this.moved = false;
    this.confine();
  }

  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
    this.moved = true;
    this.confine();
  }

  /** The point at `x`, `y` on the screen stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const fixed = this.toPage(x, y);
    this.scale = Math.max(this.#wholeScale, Math.min(Math.max(CLOSEST, this.widthScale), this.scale * factor));
    [this.x, this.y] = [fixed.x, fixed.y];
    this.pan(x, y);
  }

  /** Pan no more than it takes to have a point this many pixels inside the view. */
  reveal(point, inset = 70) {
    const { x, y } = this.toScreen(point);
    const into = (value, size) => Math.max(Math.min(inset, size / 2), Math.min(size - inset, value)) - value;
    this.pan(into(x, this.width), into(y, this.height));
  }

  confine() {
    const within = (start, low, high, pixels) => {
      const [seen, margin] = [pixels / this.scale, MARGIN / this.scale];
      return seen >= high - low + 2 * margin
        ? (low + high - seen) / 2
        : Math.max(low - margin, Math.min(high + margin - seen, start));
    };
    this.x = within(this.x, this.box.left, this.box.right, this.width);
    this.y = within(this.y, this.box.top, this.box.bottom, this.height);
  }
}
