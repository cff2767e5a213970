// Plays the loading that begins the leg on show, or the discharge that ends it, move by move along each way.
import { get, voyagePath } from "../api.js";
import { attempt, button, fill, h, signButton } from "../dom.js";
import { callName, number, unitKey, unitName } from "../format.js";
import { choice } from "../forms/fields.js";
import { Way } from "../plan/way.js";

/** Metres of way in a second. */
const SPEEDS = [
  ["8", "Slow"],
  ["35", "Normal"],
  ["300", "Fast"],
];

export function playerBar(state, decks, onClose) {
  const which = h("select", { "aria-label": "What to play", onchange: () => attempt(load) });
  const speed = Object.assign(choice("speed", SPEEDS, "35"), { ariaLabel: "Speed" });
  const slider = h("input", { type: "range", min: 0, "aria-label": "Move", oninput: () => seek(slider.valueAsNumber) });
  const toggle = button("Pause", () => setPlaying(!playing), ".primary");
  const caption = h("p");
  const element = h(
    "div.player",
    { hidden: true, role: "group", "aria-label": "Playing the moves" },
    which,
    signButton("Previous move", "‹", () => seek(turn - 1)),
    toggle,
    signButton("Next move", "›", () => seek(turn + 1)),
    slider,
    speed,
    signButton("Stop playing", "✕", () => (close(), opener.focus()), ".quiet"),
    caption,
  );
  const opener = button("Play", () => attempt(open));
  let [moves, turn, way, metres, playing, frame, loads] = [[], 0, null, 0, false, null, 0];
  const isLoading = () => which.value === "load";

  async function open() {
    const [from, to] = state.voyage.calls.slice(state.leg - 1);
    const hasLeft = state.leg <= (state.voyage.actuals?.legs?.length ?? 0);
    fill(
      which,
      !hasLeft && h("option", { value: "load" }, `Loading at ${callName(from)}`),
      h("option", { value: "discharge" }, `Discharge at ${callName(to)}`),
    );
    decks.select(null);
    element.hidden = false;
    toggle.focus();
    await load();
  }

  async function load() {
    const mine = ++loads;
    moves = [];
    setPlaying(false);
    caption.textContent = "Working out the order…";
    const query = {
      call: state.voyage.calls[state.leg - isLoading()].id,
      kind: which.value,
      version: state.plan.version,
    };
    const list = await get(voyagePath(state.id, "/moves", query)).catch((error) => {
      close();
      throw error;
    });
    if (mine !== loads) return;
    moves = list.moves.filter((move) => decks.layout.units.has(unitKey(move)) && move.route.length);
    slider.max = moves.length;
    seek(0);
    setPlaying(moves.length > 0 && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** To the start of a move, or past the last. */
  function seek(to) {
    [turn, metres] = [Math.max(0, Math.min(moves.length, to)), 0];
    const move = moves[turn];
    way = move && new Way(move, decks.layout.units.get(unitKey(move)).look, isLoading() ? "load" : "discharge");
    decks.leaveOut((isLoading() ? moves.slice(turn) : moves.slice(0, turn + 1)).map(unitKey));
    decks.showRoute(way?.stretches ?? []);
    slider.value = turn;
    const slides = move?.route.some((stretch) => !stretch.poses?.length) && "no steered way";
    const about =
      move &&
      [move.reference ?? unitName(move), move.position ?? `deck ${move.deck}`, slides].filter(Boolean).join(" · ");
    fill(
      caption,
      move
        ? [h("strong", `${number(turn + 1)} of ${number(moves.length)}`), ` ${about}`]
        : moves.length
          ? "That was the last move."
          : "Nothing is left to move here.",
    );
    drive();
  }

  function drive() {
    if (!way) return (decks.showDriving(null), setPlaying(false));
    const unit = decks.layout.units.get(unitKey(moves[turn]));
    const { deck, x, y, heading } = way.at(isLoading() ? metres : way.length - metres);
    const on = decks.layout.decks.find(({ id }) => id === deck);
    decks.showDriving({ ...unit, deck: on, x, y, heading: heading - (unit.facing === "aft" ? 180 : 0), size: 0 });
  }

  function setPlaying(on) {
    cancelAnimationFrame(frame);
    if (on && !way) seek(0);
    playing = on && Boolean(way);
    toggle.textContent = playing ? "Pause" : "Go on";
    let last = null;
    const tick = (now) => {
      metres += (Math.min(now - (last ?? now), 100) * speed.value) / 1000;
      last = now;
      metres > way.length ? seek(turn + 1) : drive();
      if (playing) frame = requestAnimationFrame(tick);
    };
    if (playing) frame = requestAnimationFrame(tick);
  }

  function close() {
    if (element.hidden) return;
    element.hidden = true;
    loads++;
    setPlaying(false);
    decks.leaveOut([]);
    decks.showRoute([]);
    decks.showDriving(null);
    onClose();
  }

  return { element, opener, close, isOpen: () => !element.hidden };
}
