// @ts-check
// Saving a schedule that exists, without losing a colleague's changes or a booking's calls.
import { perform } from "../actions/perform.js";
import { scheduleOf, soundingEvents } from "../actions/undo.js";
import { voyageAsItStands } from "../api.js";
import { count } from "../format.js";
import { askToMerge, isSame, RACES } from "./merging.js";
import { askAbout, bookingEvents, strandedBy } from "./stranded.js";

const withState = (voyage) => ({ ...scheduleOf(voyage), cancelled: voyage.cancelled });

/**
 * Resolves to whether it was saved. After each question the voyage is read again, since it may have changed meanwhile.
 * @param {any} opened The voyage as the form was filled from it.
 * @param {any} schedule
 */
export async function saveSchedule(opened, schedule) {
  const { id } = opened;
  let answers = new Map();
  for (let races = 0; ; ) {
    const { revisions, voyage: now } = await voyageAsItStands(id);
    if (!isSame(withState(opened), withState(now))) {
      const versions = { opened: withState(opened), mine: schedule, theirs: withState(now) };
      [opened, schedule, answers] = [now, await askToMerge("The schedule", versions), new Map()];
      if (!schedule) return false;
      continue;
    }
    const groups = strandedBy(now, schedule.calls);
    if (groups.some(({ key }) => !answers.has(key))) {
      answers = await askAbout(groups, schedule.calls, now.actuals?.legs?.length ?? 0);
      if (!answers) return false;
      continue;
    }
    const changes = bookingEvents(groups, answers);
    try {
      await perform({
        voyage: id,
        revisions,
        events: [["voyage.scheduled", schedule], ...changes, ...(schedule.ship === now.ship ? [] : unsounding(now))],
        done: said(changes),
      });
      return true;
    } catch (error) {
      if (!error.isStale || ++races > RACES) throw error;
    }
  }
}

/** Another ship may have tanks of the same names, and what was sounded is not in them. */
function unsounding({ actuals }) {
  /** @type {(tonnes: object) => [string, undefined][]} */
  const tanks = (tonnes) => Object.keys(tonnes).map((tank) => [tank, undefined]);
  return (actuals?.soundings ?? []).flatMap(({ call, tonnes }) => soundingEvents(call, tanks(tonnes)));
}

function said(changes) {
  const told = Object.entries({ "booking.updated": "moved", "booking.cancelled": "cancelled" }).map(([type, done]) => {
    const some = changes.filter((change) => change[0] === type).length;
    return some ? ` ${count(some, "booking")} ${some > 1 ? "are" : "is"} ${done}.` : "";
  });
  return `The schedule is saved.${told.join("")}`;
}
