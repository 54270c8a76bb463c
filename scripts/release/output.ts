// Prints the release script's messages.

import { GitVsnError, isSystemError } from "../../src/errors.ts";
import type { ChangedFile } from "../../src/git/releasing/index.ts";
import { shellWord } from "../../src/release/mod.ts";

/** An error that stops the release. Its message gives the cause and the remedy. */
export class Stop extends Error {}

/**
 * Prints a heading and its lines. A failure to print is ignored, so that a rollback goes on after
 * the terminal is closed.
 */
function show(stream: "log" | "error", heading: string, lines: string[]): void {
  try {
    console[stream]([heading, ...lines.map((line) => `  ${line}`)].join("\n"));
  } catch { /* there is nowhere left to report it */ }
}

/** Prints a result on standard output, with `lines` indented below it. */
export function print(heading: string, lines: string[] = []): void {
  show("log", heading, lines);
}

/** Prints a message on standard error, with `lines` indented below it. */
export function tell(message: string, lines: string[] = []): void {
  show("error", `release: ${message}`, lines);
}

export function tellFailure(error: unknown): void {
  tell(describe(error));
}

/** Returns an expected error's message. For a bug, it returns the stack trace too. */
export function describe(error: unknown): string {
  const isExpected = error instanceof Stop || error instanceof GitVsnError || isSystemError(error);
  return String(isExpected ? (error as Error).message : (error as Error).stack ?? error);
}

const warnings = new Set<string>();

/** Prints each warning once, although the checks and the release itself may both give it. */
export function onWarning(message: string): void {
  // The archive repeats a warning with the name of the package in front.
  if (![...warnings].some((earlier) => message.endsWith(earlier))) tell(`warning: ${message}`);
  warnings.add(message);
}

/** Stops the release for these problems, or only warns of them if the user passed `--force`. */
export function stopUnlessForced(problems: string[], { isForced }: { isForced: boolean }): void {
  if (isForced || problems.length === 0) return problems.forEach(onWarning);
  throw new Stop(
    `Cannot release: ${problems.join("\nAlso, ")}\nIf this check is wrong, pass --force.`,
  );
}

/** Returns a command as the user would type it into a shell. The script itself never uses one. */
export function commandLine(words: string[]): string {
  return words.map(shellWord).join(" ");
}

/** Lists files as `git status --short` does. */
export function statusLines(files: ChangedFile[]): string[] {
  return files.map(({ state, path }) => `${state} ${path}`);
}

/** Returns `main` for `refs/heads/main`. */
export function shortName(ref: string): string {
  return ref.replace(/^refs\/\w+\//, "");
}
