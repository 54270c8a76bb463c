// Runs a program on the user's terminal, where it can print and ask for a passphrase. Only the
// release script does that, for the git commands that run hooks and for the project's commands.

import { spawn } from "node:child_process";
import { access, constants } from "node:fs/promises";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { nullIfExpected, throwIfAborted } from "../errors.ts";
import { cmdArguments, isBatchFile } from "./batch_file.ts";
import { type Env, host } from "./mod.ts";
import { ProcessTree } from "./process_tree.ts";
import { placesOnPath, systemProgram, upperCased } from "./windows.ts";

export interface Surroundings {
  cwd: string;
  env: Env;
}

/** After SIGINT, the reason of the abort signal is this exit status. */
const INTERRUPTED_BY_CTRL_C = 130;
const SIGNAL_DELAY_MS = 100;
const WINDOWS_ENDINGS = [".com", ".exe", ".bat", ".cmd"];

/**
 * Returns the path of a program, or null if there is none. A name with no slash is sought on PATH.
 */
export async function findProgram(
  name: string,
  surroundings: Surroundings,
): Promise<string | null> {
  for (const path of placesFor(name, surroundings)) {
    const isFile = (await host.stat(path).catch(nullIfExpected))?.isFile;
    if (!isFile) continue;
    if (host.isWindows() || await access(path, constants.X_OK).catch(nullIfExpected) !== null) {
      return path;
    }
  }
  return null;
}

function placesFor(name: string, { cwd, env }: Surroundings): string[] {
  if (!host.isWindows()) {
    const folders = name.includes("/") ? ["."] : (env.PATH ?? "").split(":");
    return folders.map((folder) => resolve(cwd, folder, name));
  }
  const hasEnding = WINDOWS_ENDINGS.some((ending) => name.toLowerCase().endsWith(ending));
  const endings = hasEnding ? [""] : WINDOWS_ENDINGS;
  if (/[\\/]/.test(name)) return endings.map((ending) => resolve(cwd, name + ending));
  return placesOnPath(name, upperCased(env).PATH, endings);
}

/**
 * Runs the program at `path`, and returns its exit status, or null if a signal ended it. Its
 * standard output goes to standard error, so that the caller's own output holds only the caller's
 * result. Aborting `signal` ends the program and all that it has started, and makes this function
 * throw.
 */
export async function runAttached(
  path: string,
  args: string[],
  { cwd, env }: Surroundings,
  signal: AbortSignal,
): Promise<number | null> {
  throwIfAborted(signal);
  const isBatch = host.isWindows() && isBatchFile(path);
  const [file, words] = isBatch
    ? [systemProgram("cmd", env), cmdArguments([path, ...args])]
    : [path, args];
  const child = spawn(file, words, {
    cwd,
    env,
    stdio: [0, 2, 2],
    windowsVerbatimArguments: isBatch,
  });
  const exit = new Promise<number | null>((resolve, reject) =>
    child.on("error", reject).on("exit", resolve)
  );
  if (!child.pid) return exit;
  const tree = new ProcessTree(child.pid);
  let ending: Promise<void> | undefined;
  const end = (): void => {
    ending = tree.end(signal.reason === INTERRUPTED_BY_CTRL_C);
  };
  signal.addEventListener("abort", end);
  try {
    const code = await exit;
    // Ctrl-C can end the program a moment before this process hears of it.
    if (code !== 0) await sleep(SIGNAL_DELAY_MS);
    await ending;
    throwIfAborted(signal);
    return code;
  } finally {
    signal.removeEventListener("abort", end);
    await tree.stopWatching();
  }
}
