// @ts-check
// Fetching what a live page shows, however quickly it changes.

const RETRY_MS = 3000;

/**
 * A function that runs `step` until it has nothing left to do, and never twice at once. After a fault it tries again.
 * @param {() => Promise<boolean>} step
 * @param {(error: any) => void} onFault
 */
export function keepingUp(step, onFault) {
  let isBusy = false;
  return async function run() {
    if (isBusy) return;
    isBusy = true;
    try {
      while (await step());
    } catch (error) {
      onFault(error);
      setTimeout(run, RETRY_MS);
    }
    isBusy = false;
  };
}
