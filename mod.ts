/**
 * A version number from git, from an export's marker, or from `GIT_VSN`.
 *
 * ```ts
 * import { version } from "./mod.ts";
 *
 * console.log(await version({ fallback: "0.0.0" }));
 * ```
 *
 * @module
 */

import type { VersionInfo } from "./src/facts.ts";
import type {
  Archive,
  ArchiveOptions,
  VersionOptions,
  WriteOptions,
} from "./src/options/public_types.ts";
import { resolve } from "./src/resolve.ts";

export { type ErrorCode, GitVsnError } from "./src/errors.ts";
export type { Archive, ArchiveOptions, VersionInfo, VersionOptions, WriteOptions };

/** The version, such as `1.3.0-pre+0123abcdef`. */
export async function version(options: VersionOptions = {}): Promise<string> {
  return (await resolve(options)).version;
}

/** The version and every fact behind it. On a long history this costs more than `version`. */
export function versionInfo(options: VersionOptions = {}): Promise<VersionInfo> {
  return resolve(options, true);
}

/** Writes the version into the files that `git-vsn.config.json` declares, and returns it. */
export function writeVersion(options?: WriteOptions): Promise<string>;
/** Writes the version into each file, in the form that its name calls for, and returns it. */
export function writeVersion(
  files: string | readonly string[] | undefined,
  options?: WriteOptions,
): Promise<string>;
export async function writeVersion(
  first?: string | readonly string[] | WriteOptions,
  options: WriteOptions = {},
): Promise<string> {
  const { resolveAndWrite } = await import("./src/resolve_and_write.ts");
  const isOptions = typeof first === "object" && first !== null && !Array.isArray(first);
  const info = first === undefined || isOptions
    ? await resolveAndWrite({ ...first as WriteOptions, ...options }, { named: [], declared: true })
    : await resolveAndWrite(options, { named: [first as string[]].flat(), declared: false });
  return info?.version ?? "";
}

/** Writes a reproducible archive of the commit that knows its own version. */
export async function createArchive(options: ArchiveOptions = {}): Promise<Archive> {
  return (await import("./src/archive/create.ts")).writeArchive(options);
}
