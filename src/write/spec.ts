// Describes a file that is to be written, and the packages that get the version along with it.

import type { ParsedFormat } from "../format/mod.ts";
import type { Registry } from "./files/known.ts";
import type { MemberDependency } from "./locks/deno.ts";

export interface FileSpec {
  /** The file's name, without its folder. */
  name: string;
  format: ParsedFormat;
  /**
   * The packages that get a new version in the same write. If this file has dependencies on them,
   * or lock file entries for them, those get the new version too.
   */
  siblings?: Sibling[];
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
}

export interface Sibling {
  name: string | undefined;
  /** The version that the package's manifest holds now. */
  version: string | undefined;
  format: ParsedFormat;
  /** `registry` and `path` are set only for npm and Deno packages. `path` is the manifest's. */
  registry?: Registry;
  path?: string;
  /**
   * The package's folder, relative to npm's lock file. It is set only when the file being written
   * is that lock file.
   */
  folder?: string;
}
