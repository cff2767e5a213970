// Figures against their limits.
import { h } from "../dom.js";
import { percent } from "../format.js";

const SLACK = 1e-3;

export const breached = ({ value, low, high }) =>
  (low != null && value < low - SLACK) || (high != null && value > high + SLACK);

export function gauge(figure) {
  const { name, shown, limit } = figure;
  return h(
    breached(figure) ? "div.gauge.breached" : "div.gauge",
    h("span.name", name),
    h("strong", breached(figure) && "⚠ ", shown),
    track(figure),
    h("span.limit", limit),
  );
}

/** A bar that grows from zero, which for a moment is the middle. A figure with only a least value has none. */
function track({ value, low, high }) {
  if (high == null) return null;
  const start = Math.min(low ?? 0, 0);
  const along = (figure) => Math.max(0, Math.min(1, (figure - start) / (high - start || 1)));
  const [from, to] = [along(0), along(value)].sort((a, b) => a - b);
  const level = h("span.level", { style: { marginLeft: percent(from, 1), width: percent(to - from, 1) } });
  return h(
    "span.track",
    level,
    low != null && h("span.tick", { style: { left: percent(along(Math.max(low, 0)), 1) } }),
  );
}
