// A schedule's calls: the port by name, the times, and what she carries on leaving.
import { get, withQuery } from "../api.js";
import { button, fill, h, signButton } from "../dom.js";
import { field, figureInput, figureOf, textInput } from "../forms/fields.js";
import { refusal } from "../refusals.js";
import { lastGiven, measureOf, requireCapacity, suppliesOf, SUPPLIES } from "./supplies.js";

const findPorts = (text) => get(withQuery("v1/setup/ports", { text }));
const written = ({ port, names }) => (names?.[0] && names[0] !== port ? `${names[0]} (${port})` : (port ?? ""));
const local = (time) =>
  time && new Date(Date.parse(time) - 60_000 * new Date(time).getTimezoneOffset()).toISOString().slice(0, 16);

export function callRows() {
  const list = h("ol.calls");
  const ports = h("datalist", { id: "ports" });
  const note = h("p.muted");
  let [rows, ship, keepsIds] = [[], null, false];

  function row(call) {
    const port = textInput("", written(call), { list: "ports", placeholder: "Name or UN/LOCODE", oninput: suggest });
    const [eta, etd] = ["eta", "etd"].map((name) => h("input", { type: "datetime-local", value: local(call[name]) }));
    const supplies = ["fuel", "passengers"].map((name) => [
      name,
      figureInput("", call.departure?.[name], { measure: measureOf(name) }),
    ]);
    return { call, port, eta, etd, supplies };
  }

  async function suggest({ target }) {
    const typed = target.value;
    const found = typed.length > 1 ? await findPorts(typed).catch(() => []) : [];
    if (typed === target.value)
      fill(
        ports,
        found.map(({ code, name }) => h("option", { value: written({ port: code, names: [name] }) })),
      );
  }

  const offered = (entry) =>
    entry === rows.at(-1) ? [] : entry.supplies.filter(([name]) => suppliesOf(ship).includes(name));

  function draw() {
    const change = (how) => () => (how(), draw());
    const item = (entry, n) => {
      const named = (control, place) => Object.assign(control, { name: `calls.${n}.${place}` });
      const earlier = signButton(
        `Make call ${n + 1} earlier`,
        "↑",
        change(() => rows.splice(n - 1, 2, entry, rows[n - 1])),
        ".quiet",
      );
      const remove = signButton(
        `Remove call ${n + 1}`,
        "✕",
        change(() => rows.splice(n, 1)),
        ".quiet",
      );
      [earlier.disabled, remove.disabled] = [!n, rows.length < 3];
      return h(
        "li",
        field(`Port ${n + 1}`, named(entry.port, "port")),
        field("Arrives", named(entry.eta, "eta")),
        field("Leaves", named(entry.etd, "etd")),
        h(
          "div.row",
          offered(entry).map(([name, input]) => field(SUPPLIES[name], named(input, `departure.${name}`))),
        ),
        h("div.row-tools", earlier, remove),
      );
    };
    fill(list, rows.map(item));
    note.textContent = ship.hydrostatics
      ? "Fuel and passengers are those aboard on leaving. An empty field takes the figure before it."
      : "Fuel and passengers need the ship's hydrostatic table. Add it in the ship editor.";
  }

  async function readRow(entry, n) {
    const { call, port, eta, etd } = entry;
    const time = (input, name) => {
      if (input.validity.badInput) throw refusal(["calls", n, name], "Give both the date and the time.");
      return input.value === input.defaultValue
        ? call[name]
        : input.value
          ? new Date(input.value).toISOString()
          : undefined;
    };
    const read = {
      ...call,
      ...(await readPort(call, port.value.trim(), n)),
      eta: time(eta, "eta"),
      etd: time(etd, "etd"),
    };
    if (Date.parse(read.etd) < Date.parse(read.eta)) throw refusal(["calls", n, "etd"], "This is before she arrives.");
    const typed = offered(entry).map(([name, input]) => [name, figureOf(input)]);
    const given = Object.entries({ ...call.departure, ...Object.fromEntries(typed) }).filter(
      ([, value]) => value != null,
    );
    read.departure = given.length ? Object.fromEntries(given) : undefined;
    requireCapacity(ship, read.departure, ["calls", n, "departure"]);
    return read;
  }

  /** A call that bookings may name keeps its id, also if its port changes. */
  async function readPort(call, text, n) {
    if (!text) throw refusal(["calls", n, "port"], "Give the port's name.");
    if (text === written(call)) return {};
    const id = keepsIds ? call.id : undefined;
    const [, name, code] = /^(.*\S)\s*\(([A-Za-z]{2}\s?[A-Za-z2-9]{3})\)$/.exec(text) ?? [];
    if (code) return { id, port: code.replace(" ", "").toUpperCase(), names: [name] };
    const exact = (await findPorts(text)).filter((port) => port.is_exact);
    if (exact.length > 1) {
      const options = exact.map(({ code, name }) => `${name} (${code})`).join(" or ");
      throw refusal(["calls", n, "port"], `More than one port has this name. Choose ${options}.`);
    }
    return exact.length ? { id, port: exact[0].code, names: [exact[0].name] } : { id, port: text, names: undefined };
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
      for (let visit = 1; !call.id; visit++) {
        const id = visit > 1 ? `${call.port} ${visit}` : call.port;
        if (!calls.some((other) => other.id === id)) call.id = id;
      }
    }
    return calls;
  }

  const add = () => (rows.push(row({})), draw(), rows.at(-1).port.focus());
  return {
    element: h("div", list, ports, h("div.line", button("Add a call", add), note)),
    read,
    show(calls, ofShip, isScheduled) {
      [rows, ship, keepsIds] = [calls.map(row), ofShip, isScheduled];
      draw();
    },
    changeShip: (other) => ((ship = other), draw()),
  };
}
