// The decks and their cargo as a bitmap of part of the page. Copying one is far quicker than painting 4,000 units.
import { Painter } from "./painter.js";

const VEIL = { fill: "#ffffffc4", stroke: "#ffffffc4", width: 2 };

export class Picture {
  canvas = document.createElement("canvas");
  /** `x`, `y`, `scale`, `width` and `height` as a Camera has them; null while there is nothing to copy. */
  view = null;

  /** Units that fail `matches` are veiled. */
  paint(layout, { x, y, scale, width, height }, matches) {
    this.view = { x, y, scale, width, height };
    Object.assign(this.canvas, {
      width: Math.max(1, Math.round(width * devicePixelRatio)),
      height: Math.max(1, Math.round(height * devicePixelRatio)),
    });
    const painter = new Painter(this.canvas);
    painter.clear();
    for (const [deck, units] of layout.within(this.view)) {
      // Lines thin out as the ship gets smaller, or a full deck would be all outline.
      painter.view(
        scale,
        -x * scale,
        (deck.centreLine - y) * scale,
        Math.min(1.25, (layout.sheet.text * scale) / 10.5),
      );
      painter.items(deck.under);
      for (const unit of units) painter.unit(unit);
      if (matches) for (const unit of units) if (!matches(unit)) painter.outline(unit, VEIL);
      painter.items(deck.over);
    }
  }

  isOf(camera) {
    return this.view && Object.entries(this.view).every(([name, value]) => camera[name] === value);
  }

  covers({ x, y, scale, width, height }) {
    const own = this.view;
    return (
      own &&
      own.x <= x &&
      own.y <= y &&
      own.x + own.width / own.scale >= x + width / scale &&
      own.y + own.height / own.scale >= y + height / scale
    );
  }

  /** To where it belongs in the camera's view. On whole pixels, a copy at the same scale stays sharp. */
  copyTo(context, camera) {
    const { x, y } = camera.toScreen(this.view);
    const factor = camera.scale / this.view.scale;
    context.setTransform(factor, 0, 0, factor, Math.round(x * devicePixelRatio), Math.round(y * devicePixelRatio));
    context.drawImage(this.canvas, 0, 0);
  }
}
