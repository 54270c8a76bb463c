/** The options that choose a version. Most are the same as the command's flag of that name. */
export interface VersionOptions {
  /**
   * The directory to work in. If it is given, `GIT_DIR` and the other variables that select a
   * repository are ignored.
   */
  cwd?: string;
  /** Replaces the process's environment. */
  env?: Record<string, string | undefined>;
  /** The commit to version instead of `HEAD`. The work tree is then ignored. */
  rev?: string;
  /** The branch to assume, in place of the one that is checked out. */
  branch?: string;
  /**
   * Limits the version to a part of the repository: commits and modified files outside these paths
   * are ignored.
   */
  path?: string | readonly string[];
  /** The literal text before the number in a tag. By default it is `v` or nothing. */
  tagPrefix?: string;
  /** A regular expression for a tag's whole name, with named groups such as `major`. */
  tagPattern?: string;
  /** Skips lightweight tags. */
  annotated?: boolean;
  /** Skips the tags that match these globs. */
  exclude?: string | readonly string[];
  /** Looks for the base tag along first parents only. */
  firstParent?: boolean;
  /**
   * Lets the base be a tag on a merge of this branch into another. Use it if you merge `dev` into
   * `main`, tag the merge, and never merge back.
   */
  mergedTags?: boolean;
  /** The version `X.Y.Z` to start from if the project has no version tag yet, such as `0.0.0`. */
  fallback?: string;
  /**
   * `major`, `minor` or `patch` says which number to bump. `X.Y.Z` sets the lowest version of an
   * untagged commit.
   */
  bump?: string;
  /**
   * Counts on from the highest final release, even if it was tagged on another branch. If `v1.3.0`
   * was never merged back, `main` then gives `1.4.0-pre` instead of `1.3.0-pre`.
   */
  skipReleased?: boolean;
  /** Replaces the label `pre` in the version of an untagged commit. */
  pre?: string;
  /** Adds the number of commits since the tag, as in `1.3.0-pre.14`, so that builds sort. */
  count?: boolean;
  /** The number of digits of the hash. It must be at least 4, and is 10 by default. */
  abbrev?: number;
  /** Does not add `.dirty` to the version of an unpushed commit. */
  allowUnpushed?: boolean;
  /** Does not add `.dirty` for modified files at or under these paths. */
  ignoreModified?: string | readonly string[];
  /**
   * Fails unless the commit is tagged and the version is not dirty. It also fails if an uncommitted
   * edit has put a different version into a file, as an earlier `git-vsn write` may have.
   */
  requireRelease?: boolean;
  /** Fails on any warning, before anything is written. */
  strict?: boolean;
  /** Ignores repositories and unpacked archives above the working directory. */
  root?: boolean;
  /** If this is false, `git-vsn.config.json` is ignored. */
  config?: boolean;
  /** Receives each warning. */
  onWarning?: (message: string) => void;
  /** Receives each line of the reasoning that `--explain` prints. */
  onExplain?: (line: string) => void;
  /**
   * Aborting this signal stops any running git process. The files that were to be written stay as
   * they were.
   */
  signal?: AbortSignal;
  /** A format's name, such as `docker`, or a template, such as `{major}.{minor}`. */
  format?: string;
  /**
   * Gives the version of a release that is still to be made: `major`, `minor`, `patch`, a version,
   * or a tag's name.
   */
  as?: string;
}

/** The options of `writeVersion`. */
export interface WriteOptions extends VersionOptions {
  /** Changes nothing, and fails with `check_failed` if a file would change. */
  check?: boolean;
  /**
   * Undoes a write: each version in a tracked file goes back to its committed value. `writeVersion`
   * then returns "".
   */
  undo?: boolean;
}

/** The options of `createArchive`. */
export interface ArchiveOptions extends Omit<VersionOptions, "format" | "as"> {
  /** A file ending in `.tar.gz`, `.tgz`, `.tar` or `.zip`, or a stream to receive a tar. */
  output?: string | WritableStream<Uint8Array>;
  /** The folder that holds everything in the archive. By default it is `NAME-VERSION/`. */
  prefix?: string;
  /** Includes every submodule, recursively. */
  submodules?: boolean;
}

/** Describes the archive that `createArchive` made. */
export interface Archive {
  /** The absolute path of the file. It is null if the archive went to a stream. */
  path: string | null;
  /** The version in the archive's `.git-vsn` file. */
  version: string;
}
