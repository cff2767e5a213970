// @ts-check
// Every unit of a call, as the tally shows it.
import { callName, goodsName, number, plainPlate, unitKey, unitName } from "../format.js";
import { allot, cargoIn } from "./marks.js";
import { placeOf, platesOf } from "./reports.js";
import { callOf } from "./tally-following.js";

/** @type {(units?: any[]) => Map<string, any>} */
const byKey = (units = []) => new Map(units.map((unit) => [unitKey(unit), unit]));

/** What has been reported at the call, by unit: the voyage's own reports, and over them this device's `recent` ones. */
function reportsOf({ actuals = {} }, call, recent) {
  const { legs = [], loaded = [], units = [], discharged, returned = [] } = /** @type {any} */ (actuals);
  const arrived = byKey(legs.at(-1)?.placements);
  const reports = {
    "unit.loaded": byKey([...returned.map((unit) => arrived.get(unitKey(unit))), ...loaded]),
    "unit.discharged": byKey(discharged),
    "unit.missed": byKey(units.filter((unit) => unit.missed)),
    "unit.weighed": byKey(units.filter((unit) => unit.weight)),
  };
  const [unsent, latest] = [new Set(), []];
  for (const { events, isUnsent } of recent) {
    for (const [type, data] of events.filter(([type, data]) => reports[type] && (data.call ?? call) === call)) {
      data.withdrawn ? reports[type].delete(unitKey(data)) : reports[type].set(unitKey(data), data);
      if (isUnsent) unsent.add(`${type} ${unitKey(data)}`);
      if (type !== "unit.weighed") latest.unshift(data);
    }
  }
  return { reports, arrived, unsent, latest };
}

/**
 * The call's lists. Each unit has a `status`: discharge, discharged, load, aboard, missed or ashore. A shifted unit comes
 * twice. Those to discharge and to load are in their order, and `done` has the latest report first.
 */
export function tallyOf({ voyage, plan, lists }, recent) {
  const call = callOf(voyage);
  const { reports, arrived, unsent, latest } = reportsOf(voyage, call.id, recent);
  const { "unit.loaded": loaded, "unit.discharged": off, "unit.missed": missed } = reports;
  const { legs = [], units: notes = [], started = [] } = voyage.actuals ?? {};
  const [cargoOf, jobs, pins] = [cargoIn(voyage), byKey(started), byKey(voyage.instructions?.pins)];
  const calls = new Map(voyage.calls.map((each) => [each.id, each]));
  const plates = new Map(voyage.bookings.map((booking) => [booking.id, platesOf(booking)]));
  const [planned, leaves] = [byKey(plan.legs[legs.length]?.placements), byKey(notes.filter((unit) => unit.discharge))];
  const words = { discharge: byKey(lists.arriving), load: byKey(lists.leaving) };
  const faulty = byKey(plan.violations.flatMap((found) => found.units ?? (found.unit ? [found] : [])));
  const isDueOff = (unit) => (leaves.get(unitKey(unit)) ?? cargoOf(unit)).discharge === call.id;

  function described(unit, status) {
    const [key, cargo] = [unitKey(unit), cargoOf(unit)];
    const { category, length, width, height, weight, discharge, tags = [], dangerous_goods: goods = [] } = cargo;
    const reference = cargo.references?.[unit.unit - 1] || unit.reference;
    const side = status.startsWith("discharge") ? "discharge" : "load";
    const known = words[side].get(key);
    const isAsKnown = known && known.deck === unit.deck && Math.hypot(known.x - unit.x, known.y - unit.y) < 0.01;
    const shifted = arrived.has(key) && !isDueOff(unit);
    const types = side === "load" ? ["loaded", "missed", "weighed"] : ["discharged"];
    return {
      ...{ key, status, booking: unit.booking, unit: unit.unit, category, length, width, height, weight, shifted },
      ...(unit.deck && placeOf(unit)),
      position: isAsKnown
        ? known.position
        : (unit.position ?? (unit.deck && `deck ${unit.deck}, x ${number(unit.x, 1)} m, y ${number(unit.y, 1)} m`)),
      ramp: unit.ramp,
      lashings: unit.lashings,
      kind: shifted || pins.has(key) || goods.length ? null : JSON.stringify([category, discharge, tags.toSorted()]),
      plate: plates.get(unit.booking)[unit.unit - 1],
      name: reference || unitName(unit),
      searchable: `${plainPlate(reference ?? "")} ${plainPlate(unitName(unit))}`,
      weighed: reports["unit.weighed"].get(key)?.weight,
      bound: callName(calls.get(discharge)),
      goods: goods.map(goodsName).join("; "),
      by: jobs.has(key) && Boolean(jobs.get(key).mark) === (side === "load") ? (jobs.get(key).by ?? "") : undefined,
      isFaulty: faulty.has(key),
      isUnsent: types.some((type) => unsent.has(`unit.${type} ${key}`)),
    };
  }

  /** The plan may be a little behind the bookings. */
  const isToCome = (unit) =>
    cargoOf(unit) &&
    (arrived.has(unitKey(unit)) || (!cargoOf(unit).cancelled && unit.unit <= (cargoOf(unit).count ?? 1)));
  const inOrder = ({ moves = [], panel_moves = [] }, status) =>
    moves.flatMap((move, turn) => {
      const panels = turn ? panel_moves.filter(({ before }) => before === turn) : [];
      const heading = (status === "load" ? planned : arrived).get(unitKey(move))?.heading;
      return isToCome(move) ? [{ ...described({ ...move, heading }, status), turn, panels }] : [];
    });

  const listed = inOrder(lists.discharge, "discharge").filter(({ key }) => arrived.has(key));
  const [hasTurn, stuck] = [byKey(listed), byKey(lists.discharge.stuck)];
  const unlisted = [...arrived].filter(
    ([key, at]) => !hasTurn.has(key) && (isDueOff(at) || stuck.has(key) || jobs.has(key)),
  );
  const toDischarge = [
    ...unlisted.filter(([key]) => !stuck.has(key)).map(([, at]) => described(at, "discharge")),
    ...listed,
    ...unlisted.filter(([key]) => stuck.has(key)).map(([, at]) => ({ ...described(at, "discharge"), isStuck: true })),
  ].filter(({ key }) => !off.has(key));

  const onTheirWay = started.filter((job) => job.mark).map((job) => described({ ...job, ...job.mark }, "load"));
  const marks = inOrder(lists.load, "load").filter(({ key }) => !jobs.get(key)?.mark);
  const isOpen = ({ key }) => !loaded.has(key) && !missed.has(key);
  const aboard = [...loaded.values()].filter(cargoOf).map((at) => described(at, "aboard"));
  const standing = [...aboard, ...onTheirWay.filter(isOpen)];
  const { free, bound } = allot(marks, standing, new Set(marks.filter(isOpen).map(({ key }) => key)));
  const onMark = (unit, mark) => ({ ...unit, ...(mark && placeOf(mark)), position: mark?.position, mark });
  const toLoad = [
    ...onTheirWay.filter(isOpen).map((unit) => onMark(unit, unit)),
    ...marks
      .filter(isOpen)
      .map((unit) => onMark(unit, bound.get(unit.key)))
      .sort((a, b) => (a.mark ?? a).turn - (b.mark ?? b).turn),
  ];

  const placed = byKey([...toLoad, ...aboard]);
  const others = voyage.bookings
    .filter((booking) => booking.load === call.id && !booking.cancelled)
    .flatMap(({ id, count = 1 }) => Array.from({ length: count }, (_, n) => ({ booking: id, unit: n + 1 })))
    .filter((unit) => !placed.has(unitKey(unit)))
    .map((unit) => described(unit, missed.has(unitKey(unit)) ? "missed" : "ashore"));

  const landed = [...off.keys()]
    .filter((key) => arrived.has(key))
    .map((key) => described(arrived.get(key), "discharged"));
  const age = new Map([...byKey([...latest, ...lists.latest]).keys()].map((key, n) => [key, n]));
  const done = [...aboard, ...others.filter(({ status }) => status === "missed"), ...landed];
  return {
    call,
    toDischarge,
    toLoad,
    standby: others.filter(({ status }) => status === "ashore"),
    // One that the lists do not know of yet was reported since they were made.
    done: done.sort((a, b) => (age.get(a.key) ?? -1) - (age.get(b.key) ?? -1)),
    free,
    standing,
    staying: [...arrived]
      .filter(([key, at]) => !off.has(key) && !isDueOff(at))
      .map(([, at]) => described(at, "aboard")),
  };
}
