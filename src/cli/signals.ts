// Catches signals during work that must be cleaned up if it is interrupted, such as a write. At any
// other time there is no handler, so a signal ends the process at once. A permanent handler would
// delay that, because it cannot run while a slow `--tag-pattern` regular expression is running.

import { nullIfExpected } from "../errors.ts";
import { host } from "../host/mod.ts";
import { type Signal, terminal } from "./terminal.ts";

const EXITS: Record<Signal, number> = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** Runs `work`. A signal during it aborts `interruption`, with the exit status as the reason. */
export async function catchingSignals<T>(
  interruption: AbortController,
  work: () => Promise<T>,
): Promise<T> {
  // `nohup` makes a process and its children ignore SIGHUP, but Deno undoes that as soon as any
  // signal has a listener. So under `nohup`, this ignores SIGHUP again and detaches git.
  const isNohup = await isHangUpIgnored();
  if (isNohup) {
    listen("SIGHUP", () => {});
    host.detachChildren();
  }
  const removers = (Object.keys(EXITS) as Signal[])
    .filter((signal) => !isNohup || signal !== "SIGHUP")
    .map((signal) => listen(signal, () => interruption.abort(EXITS[signal])));
  return await work().finally(() => removers.forEach((remove) => remove()));
}

function listen(signal: Signal, listener: () => void): () => void {
  try {
    return terminal.onSignal(signal, listener);
  } catch {
    return () => {}; // Windows lacks some signals
  }
}

/**
 * Returns whether the process was started with SIGHUP ignored, as under `nohup`. On Linux this
 * reads /proc, which gives the right answer on Deno but not on Node, because Node resets its
 * signals as it starts. If /proc cannot be read, it assumes `nohup` when standard error is not a
 * terminal.
 */
async function isHangUpIgnored(): Promise<boolean> {
  if (host.isWindows()) return false;
  const status = terminal.mayReadProc()
    ? await host.readFile("/proc/self/status").catch(nullIfExpected)
    : null;
  const lastDigit = status && /^SigIgn:.*(\w)$/m.exec(new TextDecoder().decode(status))?.[1];
  return lastDigit ? parseInt(lastDigit, 16) % 2 === 1 : !terminal.hasTerminal();
}
