// Paints the service's shapes and labels on a canvas. It decides nothing about how a ship looks.
const FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
const ALIGN = { start: "left", middle: "center", end: "right" };
const LEGIBLE = 6.5;
const NEARLY_LEGIBLE = 5;
const LARGEST_TEXT = 14;

export class Painter {
  constructor(canvas) {
    this.context = canvas.getContext("2d");
  }

  clear() {
    const { context } = this;
    context.resetTransform();
    context.fillStyle = "#ffffff";
    context.fillRect(0, 0, context.canvas.width, context.canvas.height);
  }

  /** From here on, draw in metres, with the origin at `x`, `y` in pixels. */
  view(scale, x, y, lines = 1) {
    Object.assign(this, { scale, x, y, pixel: lines / scale });
    this.context.lineJoin = "round";
    this.at(0, 0);
  }

  /** Move the origin to a point, turned clockwise by `degrees`. */
  at(x, y, degrees = 0, scale = this.scale) {
    const ratio = devicePixelRatio;
    const turn = (degrees * Math.PI) / 180;
    const [cos, sin] = [Math.cos(turn) * scale * ratio, Math.sin(turn) * scale * ratio];
    this.context.setTransform(
      cos,
      sin,
      -sin,
      cos,
      (this.x + x * this.scale) * ratio,
      (this.y + y * this.scale) * ratio,
    );
  }

  shape(shape, paint = shape.paint) {
    const { context, pixel } = this;
    shape.path ??= pathOf(shape.paths);
    if (paint.fill) {
      context.fillStyle = paint.fill;
      context.fill(shape.path);
    }
    if (!paint.stroke) return;
    context.strokeStyle = paint.stroke;
    context.lineWidth = paint.width * pixel;
    if (paint.dash?.length) context.setLineDash(paint.dash.map((step) => step * pixel));
    context.stroke(shape.path);
    if (paint.dash?.length) context.setLineDash([]);
  }

  /** Text too small to read is left out, and text stops growing at a comfortable size. */
  label({ x, y, text, size, colour, anchor = "middle", bold, angle = 0, halo }) {
    const { context } = this;
    const pixels = Math.min(size * this.scale, LARGEST_TEXT);
    if (pixels < LEGIBLE) return;
    this.at(x, y, angle, 1);
    const font = `${bold ? 600 : 400} ${Math.round(2 * pixels) / 2}px ${FONT}`;
    if (context.font !== font) context.font = font;
    Object.assign(context, { textAlign: ALIGN[anchor], fillStyle: colour });
    if (halo) {
      Object.assign(context, { strokeStyle: "#ffffff", lineWidth: 3 });
      context.strokeText(text, 0, 0.35 * pixels);
    }
    context.fillText(text, 0, 0.35 * pixels);
    this.at(0, 0);
  }

  items(items) {
    this.at(0, 0);
    // On an upright tablet, lane and frame numbers fall just short of legible, and there is space to enlarge them.
    const size = ({ size }) => (size * this.scale > NEARLY_LEGIBLE ? Math.max(size, (LEGIBLE + 1) / this.scale) : size);
    for (const item of items) item.paths ? this.shape(item) : this.label({ ...item, size: size(item) });
  }

  unit(unit) {
    const { look } = unit;
    this.at(unit.x, -unit.y, -unit.heading);
    for (const shape of look.shapes) this.shape(shape);
    if (unit.size * this.scale < LEGIBLE) return;
    const turn = (unit.heading * Math.PI) / 180;
    const [x, y] = [unit.x + look.label_x * Math.cos(turn), -unit.y - look.label_x * Math.sin(turn)];
    this.label({ x, y, text: unit.text, size: unit.size, colour: look.ink, angle: -unit.heading });
  }

  /** A unit's body again, in another paint. */
  outline(unit, paint) {
    this.at(unit.x, -unit.y, -unit.heading);
    this.shape(unit.look.shapes[0], paint);
  }
}

function pathOf(paths) {
  const path = new Path2D();
  for (const points of paths) {
    points.forEach(([x, y], n) => (n ? path.lineTo(x, y) : path.moveTo(x, y)));
    if (String(points[0]) === String(points.at(-1))) path.closePath();
  }
  return path;
}
