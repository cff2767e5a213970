// @ts-check
// A schedule's calls: the port by name, the times, what she carries on leaving, and how the quay is worked.
import { button, fill, h, signButton } from "../dom.js";
import { callName } from "../format.js";
import { field, figureInput, figureOf, textInput } from "../forms/fields.js";
import { DENSITY } from "../numbers.js";
import { refusal } from "../refusals.js";
import { fitCall } from "./fitting.js";
import { giveIds, readPort, suggestPorts, written } from "./ports.js";
import { lastGiven, measureOf, requireCapacity, SUPPLIES, suppliesOf } from "./supplies.js";
import { tideFields } from "./tide.js";
import { workFields } from "./work.js";

const local = (time) =>
  time && new Date(Date.parse(time) - 60_000 * new Date(time).getTimezoneOffset()).toISOString().slice(0, 16);

export function callRows() {
  const list = h("ol.calls");
  const ports = h("datalist", { id: "ports" });
  const note = h("p.muted");
  let [rows, before, ship, made] = [[], [], null, 0];

  /** `given` is the call as it came, and `call` is what the chosen ship can take of that. */
  function row(given) {
    const oninput = ({ target }) => suggestPorts(ports, target);
    const port = textInput("", written(given), { list: "ports", placeholder: "Name or UN/LOCODE", oninput });
    const [eta, etd] = ["eta", "etd"].map((name) => h("input", { type: "datetime-local", value: local(given[name]) }));
    const supplies = ["fuel", "passengers"].map((name) => [
      name,
      figureInput("", given.departure?.[name], { measure: measureOf(name) }),
    ]);
    const density = figureInput("", given.water_density, { measure: DENSITY });
    return { given, call: given, port, eta, etd, supplies, density, work: workFields(given.work), tide: tideFields() };
  }

  const offered = (entry) =>
    entry === rows.at(-1) ? [] : entry.supplies.filter(([name]) => suppliesOf(ship).includes(name));

  function item(entry, n) {
    const named = (control, place) => Object.assign(control, { name: `calls.${n}.${place}` });
    const tool = (name, sign, how) => signButton(name, sign, () => (how(), draw()), ".quiet");
    const earlier = tool(`Make call ${n + 1} earlier`, "↑", () => rows.splice(n - 1, 2, entry, rows[n - 1]));
    const remove = tool(`Remove call ${n + 1}`, "✕", () => rows.splice(n, 1));
    [earlier.disabled, remove.disabled, entry.port.readOnly] = [n <= made, n < made || rows.length < 3, n < made];
    return h(
      "li",
      h("div", field(`Port ${n + 1}`, named(entry.port, "port")), n < made && h("small", "She has called here.")),
      field("Arrives", named(entry.eta, "eta")),
      field("Leaves", named(entry.etd, "etd")),
      h(
        "div.row",
        offered(entry).map(([name, input]) => field(SUPPLIES[name], named(input, `departure.${name}`))),
        ship.hydrostatics && field("Density (t/m³)", named(entry.density, "water_density")),
      ),
      h("div.row-tools", earlier, remove),
      entry.work.nameAs(`calls.${n}.work`),
      entry.tide.draw(ship, entry.call.ramp_gradients, `calls.${n}.ramp_gradients`),
    );
  }

  function draw() {
    for (const { density } of rows) density.placeholder = ship.water_density ?? 1.025;
    fill(list, rows.map(item));
    note.textContent = ship.hydrostatics
      ? "Fuel and passengers are those aboard on leaving. An empty field takes the figure before it. Density is the water's: 1 in a river."
      : "Fuel and passengers need the ship's hydrostatic table. Add it in the ship editor.";
  }

  async function readRow(entry, n) {
    const { call, port, eta, etd, work, tide } = entry;
    const time = (input, name) => {
      if (input.validity.badInput) throw refusal(["calls", n, name], "Give both the date and the time.");
      if (input.value === input.defaultValue) return call[name];
      return input.value ? new Date(input.value).toISOString() : undefined;
    };
    const read = { ...call, eta: time(eta, "eta"), etd: time(etd, "etd"), work: work.read() };
    if (port.value.trim() !== written(call))
      Object.assign(read, await readPort(port.value.trim(), ["calls", n, "port"]));
    // At another port it is another call: cargo must not follow its id there, nor the old berth's limits apply.
    if (read.port !== call.port) Object.assign(read, { id: undefined, ramps: undefined, max_draught: undefined });
    if (call.port && read.port !== call.port) tide.forgetGiven();
    read.ramp_gradients = tide.read();
    const isOldBerths = read.port !== call.port && entry.density.value === entry.density.defaultValue;
    read.water_density = isOldBerths ? undefined : figureOf(entry.density);
    if (read.water_density < 0.95 || read.water_density > 1.3)
      throw refusal(["calls", n, "water_density"], "Give t/m³, from 0.95 to 1.3. Sea water is 1.025.");
    if (Date.parse(read.etd) < Date.parse(read.eta)) throw refusal(["calls", n, "etd"], "This is before she arrives.");
    const typed = offered(entry).map(([name, input]) => [name, figureOf(input)]);
    const given = Object.entries({ ...call.departure, ...Object.fromEntries(typed) }).filter(
      ([, value]) => value != null,
    );
    read.departure = given.length ? Object.fromEntries(given) : undefined;
    requireCapacity(ship, read.departure, ["calls", n, "departure"]);
    return read;
  }

  async function read() {
    const calls = [];
    for (const [n, entry] of rows.entries()) calls.push(await readRow(entry, n));
    let latest;
    for (const [n, call] of calls.entries()) {
      for (const name of ["eta", "etd"].filter((name) => call[name])) {
        if (Date.parse(call[name]) < latest) throw refusal(["calls", n, name], "This is before the call above.");
        latest = Date.parse(call[name]);
      }
      // The service would take a figure that is left out beside others as nought.
      call.departure &&= { ...lastGiven(calls, n, "departure"), ...call.departure };
    }
    giveIds(calls, before);
    return calls;
  }

  /** Gives a sentence for each figure that this ship cannot take. Another choice of ship brings it back. */
  function fitTo(chosen) {
    ship = chosen;
    const notes = rows.flatMap((entry) => {
      const { call, losses } = fitCall(ship, entry.given);
      for (const [name, input] of entry.supplies)
        if (input.value === String(entry.call.departure?.[name] ?? "")) input.value = call.departure?.[name] ?? "";
      entry.call = call;
      return losses.map((loss) => `${callName(call)}: ${loss}`);
    });
    draw();
    return notes;
  }

  const add = () => (rows.push(row({})), draw(), rows.at(-1).port.focus());
  return {
    element: h("div", list, ports, h("div.line", button("Add a call", add), note)),
    read,
    fitTo,
    /** The first `madeAlready` keep their ports and their order. `fitTo` draws them. */
    show(calls, madeAlready) {
      [rows, before, made] = [calls.map(row), calls, madeAlready];
    },
  };
}
