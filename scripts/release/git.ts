// Runs git for the release script, and prints the script's messages.

import { $ } from "zx/core";
import { throwIfAborted } from "../../src/errors.ts";

/** An error that stops the release. Its message gives the cause and the remedy. */
export class Stop extends Error {}

export function tell(message: string): void {
  console.error(`release: ${message}`);
}

const warnings = new Set<string>();

/** Prints each warning once, although the checks and the release itself may both give it. */
export function onWarning(message: string): void {
  if (!warnings.has(message)) tell(`warning: ${message}`);
  warnings.add(message);
}

/** Runs git, which must succeed, and returns its output. */
export async function git(...args: string[]): Promise<string> {
  return (await $({ quiet: true })`git ${args}`).stdout.trimEnd();
}

/**
 * Runs git and returns its output, or null if git fails. Use it where a failure just means "no".
 */
export async function ask(...args: string[]): Promise<string | null> {
  const { ok, stdout } = await $({ quiet: true, nothrow: true })`git ${args}`;
  return ok ? stdout.trimEnd() : null;
}

/**
 * Runs a git command that may run hooks or sign a commit or tag, and returns whether it succeeded.
 * The user sees its standard error. Aborting `signal` kills git and the processes that it started.
 */
export async function runWithHooks(signal: AbortSignal, ...args: string[]): Promise<boolean> {
  throwIfAborted(signal);
  // Git's standard output is sent to standard error, so that the script's own output is only its
  // result.
  const running = $({ nothrow: true, stdio: "inherit" })`git ${args} >&2`.run();
  // To kill the hooks too, zx needs `ps` to find their processes. Without it, only git is killed.
  const kill = (): Promise<unknown> =>
    Promise.resolve().then(() => running.kill()).catch(() => running.child?.kill());
  signal.addEventListener("abort", kill);
  const { ok } = await running;
  signal.removeEventListener("abort", kill);
  throwIfAborted(signal);
  return ok;
}
