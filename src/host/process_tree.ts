// Ends a process and all that it has started, such as `git commit` and its hooks. The processes
// cannot be put in a group of their own for this, because they would lose the terminal.

import process from "node:process";
import { nullIfExpected } from "../errors.ts";
import { host } from "./mod.ts";
import { systemProgram } from "./windows.ts";

const PAUSE_MS = 50;
/** The processes get this many pauses to end after each signal, before a stronger one is sent. */
const PAUSES = 40;

/**
 * Ends the process `pid` and its descendants, with ever stronger signals. SIGINT comes first,
 * because some hooks put the user's edits aside while they run, and restore those edits only after
 * SIGINT. After Ctrl-C, the terminal has already sent SIGINT, and a second one could cut that
 * clean-up short.
 */
export async function endProcessTree(pid: number, isAfterCtrlC: boolean): Promise<void> {
  if (host.isWindows()) {
    await outputOf(systemProgram("taskkill", process.env), ["/t", "/f", "/pid", String(pid)]);
    return send(pid, "SIGKILL");
  }
  let tree = await stillRunning([pid]);
  for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"] as const) {
    if (signal !== "SIGINT" || !isAfterCtrlC) tree.forEach((member) => send(member, signal));
    for (let pause = 0; pause < PAUSES && tree.length; pause++) {
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      tree = await stillRunning(tree);
    }
  }
}

/**
 * Returns those of `pids` that are running, and their descendants. If `ps` is not installed, the
 * descendants cannot be found, and are left out.
 */
async function stillRunning(pids: number[]): Promise<number[]> {
  const listing = await outputOf("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "stat="]);
  if (!listing) return pids.filter(isRunning);
  // A state that starts with Z is that of a process which has ended.
  const running = [...listing.matchAll(/^ *(\d+) +(\d+) +[^Z\s]/gm)].map((row) =>
    row.slice(1).map(Number)
  );
  const tree = new Set(pids.filter((pid) => running.some(([own]) => own === pid)));
  for (const member of tree) {
    for (const [pid, parent] of running) if (parent === member) tree.add(pid);
  }
  return [...tree];
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return nullIfExpected(error) ?? (error as { code?: string }).code === "EPERM";
  }
}

function send(pid: number, signal: string): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    nullIfExpected(error); // the process has ended, or belongs to another user
  }
}

async function outputOf(program: string, args: string[]): Promise<string> {
  const child = await host.spawn(program, args, host.environment()).catch(nullIfExpected);
  let text = "";
  for await (const chunk of child?.stdout ?? []) text += new TextDecoder().decode(chunk);
  await child?.exit;
  return text;
}
