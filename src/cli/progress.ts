import type { OnProgress } from "../archive/create.ts";
import { host } from "../host/mod.ts";
import { terminal } from "./terminal.ts";

const QUIET_MS = 1000;
const REDRAW_MS = 200;

/**
 * Runs `work`, and shows its progress on a terminal if it takes long. The line is erased
 * afterwards.
 */
export async function withProgress<T>(work: (onProgress?: OnProgress) => Promise<T>): Promise<T> {
  if (!terminal.hasTerminal() || host.variable("TERM") === "dumb") return work();
  let [files, bytes] = [0, 0];
  let width = 0;
  let drawn = Promise.resolve();
  const draw = (text: string): void => {
    const line = new TextEncoder().encode(`\r${text.padEnd(width)}\r`);
    width = text.length;
    drawn = drawn.then(() => terminal.write("stderr", line)).catch(() => {});
  };
  const start = performance.now();
  const timer = setInterval(() => {
    if (performance.now() - start < QUIET_MS) return;
    draw(`git-vsn: archiving: ${files} files, ${(bytes / 1e6).toFixed(1)} MB`);
  }, REDRAW_MS);
  try {
    return await work((...counts) => [files, bytes] = counts);
  } finally {
    clearInterval(timer);
    if (width) draw("");
    await drawn;
  }
}
