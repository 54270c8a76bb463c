// Handles what Windows does differently. These functions are pure, so they can be tested on any
// system.

import type { Env } from "./types.ts";

/**
 * Puts the variables' names in upper case. Windows ignores their case, so this lets them be looked
 * up and removed.
 */
export function upperCased(env: Env): Env {
  const set = Object.entries(env).filter(([, value]) => value !== undefined);
  return Object.fromEntries(set.map(([name, value]) => [name.toUpperCase(), value]));
}

/**
 * Returns the paths at which PATH says that a program may be. Node's own search would try the
 * working directory first.
 */
export function placesOnPath(program: string, path = ""): string[] {
  return path.split(";").map((dir) => dir.replaceAll('"', ""))
    .filter((dir) => /^([A-Za-z]:[\\/]|[\\/]{2})/.test(dir))
    .map((dir) => `${dir.replace(/[\\/]$/, "")}\\${program}.exe`);
}

const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\.|$)/i;
/** Windows drops a last dot or space, and takes a colon for the start of a hidden stream. */
const NOT_A_NAME = /[<>:"|?*]|[. ]$|^$/;

/** Returns whether the last part of the path can be the name of a regular file. */
export function isFileName(path: string): boolean {
  const name = path.replace(/^[A-Za-z]:/, "").split(/[\\/]/).at(-1)!;
  return !DEVICE.test(name) && !NOT_A_NAME.test(name);
}
