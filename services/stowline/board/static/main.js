// Keeps the fleet's summaries current, and shows the page that the address names.
import { fill, h } from "./dom.js";
import { fleetPage } from "./fleet.js";
import { follow } from "./stream.js";
import { voyagePage } from "./voyage.js";

const summaries = new Map();
const part = (id) => document.getElementById(id);
let page;
let lostAt = null;

function route() {
  const id = new URLSearchParams(location.hash.replace(/^#\/?/, "")).get("voyage");
  page?.close();
  document.title = id === null ? "Fleet · Stowline" : `${id} · Stowline`;
  fill(part("trail"), h("a", { href: "#/" }, "Fleet"), id !== null && h("span", id));
  page = id === null ? fleetPage(summaries) : voyagePage(id, summaries.get(id));
  fill(part("view"), page.element);
}

function onLive(live) {
  lostAt = live ? null : (lostAt ?? new Date());
  part("connection").textContent = live ? "Live" : "Offline";
  part("connection").dataset.live = live;
  part("lost").hidden = live;
  const notice = live
    ? ""
    : `Connection lost at ${lostAt.toLocaleTimeString("en-GB")}. What you see may be out of date. Trying again…`;
  if (part("lost").textContent !== notice) part("lost").textContent = notice;
}

function onVoyage(summary) {
  summaries.set(summary.id, summary);
  page.update(summary);
}

addEventListener("hashchange", route);
route();
follow({ onVoyage, onLive });
