// Finds a program on PATH.

import { access, constants } from "node:fs/promises";
import { resolve, win32 } from "node:path";
import { nullIfExpected } from "../errors.ts";
import type { Env, Host } from "./types.ts";
import { placesOnPath, upperCased } from "./windows.ts";

/** The folder and the variables with which a program starts. */
export interface Surroundings {
  cwd: string;
  env: Env;
}

const WINDOWS_ENDINGS = [".com", ".exe", ".bat", ".cmd"];

/**
 * Returns the path of a program, or null if there is none. A name with no slash is sought on PATH.
 */
export async function findProgram(
  host: Host,
  name: string,
  surroundings: Surroundings,
): Promise<string | null> {
  const [placesFor, isProgram] = host.isWindows()
    ? [placesOnWindows, isWindowsProgram]
    : [placesOnUnix, isExecutable];
  for (const path of placesFor(name, surroundings)) {
    if (await isProgram(host, path).catch(nullIfExpected)) return path;
  }
  return null;
}

function placesOnUnix(name: string, { cwd, env }: Surroundings): string[] {
  const folders = name.includes("/") ? ["."] : (env.PATH ?? "").split(":");
  return folders.map((folder) => resolve(cwd, folder, name));
}

function placesOnWindows(name: string, { cwd, env }: Surroundings): string[] {
  const hasEnding = WINDOWS_ENDINGS.some((ending) => name.toLowerCase().endsWith(ending));
  const endings = hasEnding ? [""] : WINDOWS_ENDINGS;
  if (/[\\/]/.test(name)) return endings.map((ending) => resolve(cwd, name + ending));
  return placesOnPath(name, endings, upperCased(env).PATH);
}

async function isExecutable(host: Host, path: string): Promise<boolean> {
  if (!(await host.stat(path))?.isFile) return false;
  await access(path, constants.X_OK);
  return true;
}

/**
 * Returns whether `path` is a file. If `stat` fails, this function checks instead that the folder
 * lists the name. That finds a program from the Microsoft Store, such as `python.exe`, which is an
 * alias that can be started although `stat` fails on it.
 */
async function isWindowsProgram(host: Host, path: string): Promise<boolean> {
  try {
    return (await host.stat(path))?.isFile === true;
  } catch (error) {
    nullIfExpected(error);
    const wanted = win32.basename(path).toLowerCase();
    return (await host.list(win32.dirname(path))).some(({ name }) => name.toLowerCase() === wanted);
  }
}
