// A move's way: the floor that its body sweeps, and where it is after so many metres.
const DEGREE = Math.PI / 180;
const ARC_STEP = 2;
const STANDSTILL = 0.001;

export class Way {
  /** From the quay inward: each pose with its `deck`, and the metres `along` the way. */
  #poses = [];

  /** `body` has `length` and `width`. A move without poses slides along its points. A `discharge` is driven outward. */
  constructor(move, body, kind = move.kind) {
    const slides = ([x, y]) => [x, y, move.facing === "aft" ? 180 : 0];
    this.stretches = move.route.map(({ deck, points, poses }) => {
      const dense = between(poses?.length ? poses : points.map(slides));
      for (const [x, y, heading] of dense) {
        const last = this.#poses.at(-1);
        const along = (last?.along ?? 0) + (last?.deck === deck ? Math.hypot(x - last.x, y - last.y) : 0);
        this.#poses.push({ deck, x, y, heading, along });
      }
      return {
        deck,
        line: { paths: [dense.map(([x, y]) => [x, -y])] },
        swept: { paths: swept(dense, body) },
        astern: { paths: astern(poses ?? [], kind === "discharge" ? -1 : 1) },
        turns: (move.turns ?? []).filter((turn) => turn.deck === deck),
      };
    });
    this.length = this.#poses.at(-1)?.along ?? 0;
  }

  /** Whether the swept floor comes near a unit of the drawing. Each piece of it counts by its bounding box. */
  passes({ deck, x, y, look }) {
    const spans = (ring, axis, middle, size) =>
      ring.some((point) => point[axis] > middle - size / 2) && ring.some((point) => point[axis] < middle + size / 2);
    const touches = (ring) => spans(ring, 0, x, look.length) && spans(ring, 1, -y, look.width);
    return this.stretches.some((stretch) => stretch.deck === deck.id && stretch.swept.paths.some(touches));
  }

  at(metres) {
    const next = this.#poses.findIndex((pose) => pose.along > metres);
    if (next < 1) return this.#poses.at(next);
    const [from, to] = [this.#poses[next - 1], this.#poses[next]];
    const part = (change) => (change * (metres - from.along)) / (to.along - from.along);
    const heading = from.heading + part(turnOf(from.heading, to.heading));
    return { deck: to.deck, x: from.x + part(to.x - from.x), y: from.y + part(to.y - from.y), heading };
  }
}

const turnOf = (from, to) => ((((to - from) % 360) + 540) % 360) - 180;

/** The lines and arcs that are driven astern. `sign` is -1 if the poses are driven from last to first. */
function astern(poses, sign) {
  return poses.slice(1).flatMap(([x, y, heading], n) => {
    const [x0, y0, start] = poses[n];
    const mean = (start + turnOf(start, heading) / 2) * DEGREE;
    const ahead = sign * ((x - x0) * Math.cos(mean) + (y - y0) * Math.sin(mean));
    return ahead < -STANDSTILL ? [between(poses.slice(n, n + 2)).map(([x, y]) => [x, -y])] : [];
  });
}

/** On an arc the whole body turns about one point, and the poses at its two ends say which. */
function between(poses) {
  return poses.flatMap(([x, y, heading], n) => {
    if (!n) return [[x, y, heading]];
    const [x0, y0, start] = poses[n - 1];
    const turn = turnOf(start, heading);
    const steps = Math.ceil(Math.abs(turn) / ARC_STEP);
    if (steps < 2) return [[x, y, heading]];
    const lean = 0.5 / Math.tan((turn * DEGREE) / 2);
    const [cx, cy] = [(x0 + x) / 2 - lean * (y - y0), (y0 + y) / 2 + lean * (x - x0)];
    return Array.from({ length: steps }, (_, step) => {
      const turned = (turn * (step + 1)) / steps;
      const [cos, sin] = [Math.cos(turned * DEGREE), Math.sin(turned * DEGREE)];
      return [cx + (x0 - cx) * cos - (y0 - cy) * sin, cy + (x0 - cx) * sin + (y0 - cy) * cos, start + turned];
    });
  });
}

/** Rings on the page, all one way round, so that a single fill paints their union. */
function swept(poses, { length, width }) {
  const corners = ([x, y, heading]) => {
    const [cos, sin] = [Math.cos(heading * DEGREE) / 2, Math.sin(heading * DEGREE) / 2];
    const corner = (ahead, aside) => [
      x + ahead * length * cos - aside * width * sin,
      -y - ahead * length * sin - aside * width * cos,
    ];
    return [corner(1, 1), corner(1, -1), corner(-1, -1), corner(-1, 1)];
  };
  const bodies = poses.map(corners);
  const sides = (body, n) => body.map((corner, m) => [corner, body[(m + 1) % 4], bodies[n][(m + 1) % 4], bodies[n][m]]);
  return [...bodies, ...bodies.slice(1).flatMap(sides)].map((ring) => (area(ring) < 0 ? ring.toReversed() : ring));
}

const area = (ring) => ring.reduce((sum, [x, y], n) => sum + x * ring.at(n - 1)[1] - y * ring.at(n - 1)[0], 0);
