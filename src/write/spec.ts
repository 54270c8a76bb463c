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
  /**
   * For a `Cargo.toml` or a `pyproject.toml`, this says which marked lines have the version of
   * another package, and so whether each line is written.
   */
  markOwners?: MarkOwners | undefined;
}

/**
 * Says how the package that a marked dependency names gets its version. This decides whether the
 * marked line is written.
 * - `sibling`: the package gets the new version in the same write, so the line gets it too.
 * - `other`: the package is versioned separately, so the line is left alone.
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
  /** This is true if the package's version is not written. Its dependencies still may be. */
  keepsVersion?: boolean | undefined;
  /**
   * If this is true, the dependencies on this package are not treated as values that git-vsn
   * writes. It is set when the manifests' versions prove that git-vsn has not written the
   * workspace. A changed range such as `^1.2.0` is then the user's edit, and `--undo` keeps it.
   */
  keepsPins?: boolean;
  /** The requirements in a Python package's manifest that are marked. `uv.lock` repeats them. */
  requirements?: { name: string; version: string; format: ParsedFormat }[];
  /**
   * `registry` and `path` are set only for npm and Deno packages. `path` is the path of the
   * package's manifest.
   */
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
