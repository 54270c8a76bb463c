// Tells Ctrl-C at a terminal from `kill -INT`. The first sends SIGINT to a whole process group and
// the second to one process, but the receiver cannot see which it was. An idle process in the same
// group dies only in the first case.

import { spawn } from "node:child_process";
import { nullIfExpected } from "../errors.ts";

export interface Bystander {
  /** It is undefined if the process could not be started. */
  pid: number | undefined;
  dismiss(): void;
}

export function startBystander(): Bystander {
  const child = spawn("cat", { stdio: ["pipe", "ignore", "ignore"] }).on("error", nullIfExpected);
  return { pid: child.pid, dismiss: () => child.stdin?.destroy() };
}
