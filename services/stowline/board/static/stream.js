// Server-sent events, read with fetch because EventSource cannot send a token.
import { request } from "./api.js";

// The service sends a comment every 5 s, so a longer silence is a dead connection that nobody has closed.
const SILENCE_MS = 16_000;
const LONGEST_PAUSE_MS = 5_000;

const listeners = [];
const link = { isOpen: null, isStalled: false, onLive: null };

/** For a part of the board that outlasts the page on show. */
export const onSummary = (listener) => void listeners.push(listener);

/** The board is not live while its changes get no answer, even if the stream still flows. */
export const reportStall = (isStalled) => setLink({ isStalled });

function setLink(news) {
  Object.assign(link, news);
  if (link.isOpen !== null || link.isStalled) link.onLive?.(Boolean(link.isOpen) && !link.isStalled);
}

/** Calls `onVoyage(summary)` for each voyage at every connection and change, and `onLive(boolean)`. Never ends. */
export async function follow({ onVoyage, onLive }) {
  onSummary(onVoyage);
  setLink({ onLive });
  for (let pause = 250; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    while (document.hidden)
      await new Promise((resolve) => addEventListener("visibilitychange", resolve, { once: true }));
    const connection = new AbortController();
    const drop = () => connection.abort();
    // A browser allows six connections to a host, so a tab that is not on show gives its own up.
    for (const kind of ["offline", "visibilitychange"]) addEventListener(kind, drop, { signal: connection.signal });
    try {
      const response = await request("v1/stream", { signal: connection.signal });
      setLink({ isOpen: true });
      pause = 250;
      for await (const summary of events(response, drop)) for (const listener of listeners) listener(summary);
    } catch {
      // Whatever the cause, the remedy is to connect again.
    }
    drop();
    if (!document.hidden) {
      setLink({ isOpen: false });
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}

async function* events(response, drop) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    const watch = setTimeout(drop, SILENCE_MS);
    const { value, done } = await reader.read().finally(() => clearTimeout(watch));
    if (done) return;
    const blocks = (rest + value).split("\n\n");
    rest = blocks.pop();
    for (const lines of blocks.map((block) => block.split("\n"))) {
      const data = lines.filter((line) => line.startsWith("data:")).map((line) => line.slice(5));
      if (lines.includes("event: voyage")) yield JSON.parse(data.join("\n"));
    }
  }
}
