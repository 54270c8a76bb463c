/** What chooses a version. Each option mirrors the command's flag of the same name. */
export interface VersionOptions {
  /** The directory to ask about. Naming one drops `GIT_DIR` and its kin from the environment. */
  cwd?: string;
  /** Stands in for the process's environment. */
  env?: Record<string, string | undefined>;
  /** The commit to version instead of `HEAD`. The files are then not looked at. */
  rev?: string;
  /** The branch to assume. */
  branch?: string;
  /** Only commits and changes under these paths count. */
  path?: string | readonly string[];
  /** The literal text before the number in a tag. By default `v` or nothing. */
  tagPrefix?: string;
  /** A regular expression for a tag's whole name, with named groups such as `major`. */
  tagPattern?: string;
  /** Skips lightweight tags. */
  annotated?: boolean;
  /** Skips the tags that match these globs. */
  exclude?: string | readonly string[];
  /** Looks for the base tag along first parents only. */
  firstParent?: boolean;
  /** Also counts tags on merge commits that were never merged back. */
  mergedTags?: boolean;
  /** An `X.Y.Z` that stands in for a tag before the first commit. */
  fallback?: string;
  /** `major`, `minor` or `patch` to replace the branch rule, or `X.Y.Z` as a floor. */
  bump?: string;
  /** Bumps from the highest final release that does not descend from the commit. */
  skipReleased?: boolean;
  /** Replaces the label `pre`. */
  pre?: string;
  /** Adds the distance to the label, so that builds sort. */
  count?: boolean;
  /** The number of digits of the hash, from 4 up. By default 10. */
  abbrev?: number;
  /** An unpushed commit is not dirty. */
  allowUnpushed?: boolean;
  /** Changes at or under these paths are not dirty. */
  ignoreModified?: string | readonly string[];
  /** Fails unless the commit is tagged and has no mark. */
  requireRelease?: boolean;
  /** Fails on any warning, before anything is written. */
  strict?: boolean;
  /** The project starts in the working directory: no repository or export above it answers. */
  root?: boolean;
  /** False ignores `git-vsn.config.json`. */
  config?: boolean;
  /** Receives each warning. */
  onWarning?: (message: string) => void;
  /** Receives each line of the reasoning that `--explain` prints. */
  onExplain?: (line: string) => void;
  /** Stops the work: git is ended, and no file changes. */
  signal?: AbortSignal;
  /** A format's name, such as `docker`, or a template, such as `{major}.{minor}`. */
  format?: string;
  /** The release to be made: `major`, `minor`, `patch`, a version, or a tag's name. */
  as?: string;
}

/** For `writeVersion`. */
export interface WriteOptions extends VersionOptions {
  /** Changes nothing, and fails with `check_failed` if a file would change. */
  check?: boolean;
  /** Puts the committed values back into the tracked files. The result is then the empty text. */
  undo?: boolean;
}

/** For `createArchive`. */
export interface ArchiveOptions extends Omit<VersionOptions, "format" | "as"> {
  /** A file ending in `.tar.gz`, `.tgz`, `.tar` or `.zip`, or a stream to receive a tar. */
  output?: string | WritableStream<Uint8Array>;
  /** The folder that holds everything in the archive. By default `NAME-VERSION/`. */
  prefix?: string;
  /** Includes every submodule, recursively. */
  submodules?: boolean;
}

/** What `createArchive` made. */
export interface Archive {
  /** The absolute path of the file. Null when the archive went to a stream. */
  path: string | null;
  /** The version in its marker. */
  version: string;
}
