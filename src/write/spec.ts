// Describes a file that is to be written, and the packages that get the version along with it.

import type { ParsedFormat } from "../format/mod.ts";
import type { Registry } from "./files/known.ts";
import type { MemberDependency } from "./locks/deno.ts";

export interface FileSpec {
  /** The file's name, without its folder. */
  name: string;
  format: ParsedFormat;
  /**
   * This is true for a manifest that is declared with the format "pins". Its dependencies on the
   * project's other packages get the new version, and its own version stays.
   */
  keepsVersion?: boolean;
  /**
   * The packages that get a new version in the same write. If this file has dependencies on them,
   * or lock file entries for them, those get the new version too.
   */
  siblings?: Sibling[] | undefined;
  /**
   * If the file is a declared `deno.lock`, this lists the dependencies that it must record. They
   * come from the manifests and import maps that the same config file declares.
   */
  dependencies?: MemberDependency[];
  /**
   * This is true for a `Cargo.toml` that inherits its version from another manifest that is being
   * written. Such a file needs no mark of its own.
   */
  isInheriting?: boolean;
  /** In a `Cargo.toml` or a `pyproject.toml`, this says whose version each marked line holds. */
  markOwners?: MarkOwners | undefined;
}

/**
 * Says whose version a marked dependency holds.
 * - `sibling`: the package gets the new version in the same write, so the line is a pin.
 * - `other`: the package has a version of its own, so the line is left alone.
 * - `unknown`: the package may get the new version in some other way, so the line is written.
 */
export type Owner = "sibling" | "other" | "unknown";

export interface MarkOwners {
  /** The owner of each marked dependency, by the dependency's id. */
  dependencies: Map<string, Owner>;
  /** The owner of the marked lines that are not dependencies. */
  rest: Owner;
}

export interface Sibling {
  name: string | undefined;
  /** The version that the package's manifest holds now. */
  version: string | undefined;
  format: ParsedFormat;
  /** This is true if the package keeps its version, and only its own dependencies are written. */
  keepsVersion?: boolean | undefined;
  /**
   * If this is true, the dependencies on this package do not count as pins. It is set when no write
   * can have taken place, so that `--undo` keeps a range that the user has changed.
   */
  keepsPins?: boolean;
  /** The requirements in a Python package's manifest that are marked. `uv.lock` repeats them. */
  requirements?: { name: string; version: string; format: ParsedFormat }[];
  /** `registry` and `path` are set only for npm and Deno packages. `path` is the manifest's. */
  registry?: Registry;
  path?: string;
  /** The path that the manifest has in the commit, if the user has moved it since. */
  movedFrom?: string | undefined;
  /**
   * The folders under which npm's lock file may list the package, relative to that file. The first
   * is the current folder, and a moved package has its old folder second.
   */
  folders?: string[];
}
