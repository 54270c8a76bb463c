// Reads the release script's command line.

import { parseArgs } from "@std/cli/parse-args";
import type { Env } from "../../src/host/mod.ts";
import { commandLine, onWarning, tell } from "./output.ts";

export const USAGE = `Usage: git-vsn-release major|minor|patch|VERSION [FLAGS]
Writes the version into the declared files, runs the project's release commands,
commits, tags, and builds the archive. It pushes nothing, and prints the command that would.
  --dry-run        run the checks, and change nothing
  --no-tag         stop after the commit, for a release by pull request
  --no-commit      only tag HEAD, which must have the version, and build the archive
  --no-archive     build no archive
  --force          only warn about dependencies, lock files and unexpected versions
  --message TEXT   the message of the commit and the tag: 'chore: release {tag}'
  --out-dir DIR    put the archive and its checksum in DIR (default: this folder)
  -h, --help       print this help`;

/** What the command line asks for. */
export interface Wishes {
  wanted: string;
  message?: string;
  outDir?: string;
  isDryRun: boolean;
  isForced: boolean;
  noCommit: boolean;
  noTag: boolean;
  noArchive: boolean;
}

/** The command line is wrong. The message is all that the script prints. */
export class BadUsage extends Error {}

const SWITCHES = ["dry-run", "force", "help", "no-commit", "no-tag", "no-archive"];
const TEXTS = ["message", "out-dir"];

/**
 * In `npm run release minor --no-tag`, npm keeps the flag for itself, and only sets a variable.
 * These are the variables and values that npm 11 sets. The script stops if it finds one of the
 * first two. It only warns of the third, because a line in `.npmrc` can set that variable too.
 */
const KEPT_BY_NPM = [
  { flag: "no-tag", variable: "npm_config_tag", value: "false", stops: true },
  { flag: "no-archive", variable: "npm_config_archive", value: "", stops: true },
  { flag: "no-commit", variable: "npm_config_commit_hooks", value: "", stops: false },
];

/** Returns null if the user asks for help. */
export function readWishes(args: string[], env: Env): Wishes | null {
  const { _: words, h: _h, ...flags } = parseArgs(args, {
    boolean: SWITCHES,
    string: ["_", ...TEXTS],
    alias: { h: "help" },
  });
  if (flags.help) return null;
  const isBad = ([name, value]: [string, unknown]): boolean =>
    value === "" || ![...SWITCHES, ...TEXTS].includes(name);
  if (words.length !== 1 || Object.entries(flags).some(isBad)) throw new BadUsage(USAGE);
  if (flags["no-commit"] && flags["no-tag"]) {
    throw new BadUsage("release: --no-commit and --no-tag leave nothing to do; pass only one");
  }
  const isDryByNpm = env.npm_config_dry_run === "true" && !flags["dry-run"];
  if (isDryByNpm) tell("this is a dry run, because npm has set npm_config_dry_run");
  for (const { flag, variable, value, stops } of KEPT_BY_NPM) {
    if (env[variable] !== value || flags[flag]) continue;
    const message = `npm has set ${variable}, so it may have kept --${flag} for itself; to pass ` +
      `that flag, put -- first, as in npm run release -- ${words[0]} --${flag}`;
    if (stops) throw new BadUsage(`release: ${message}`);
    onWarning(message);
  }
  return {
    wanted: words[0],
    message: flags.message,
    outDir: flags["out-dir"],
    isDryRun: flags["dry-run"] || isDryByNpm,
    isForced: flags.force,
    noCommit: flags["no-commit"],
    noTag: flags["no-tag"],
    noArchive: flags["no-archive"],
  };
}

/** Returns the command that releases `tag` with the same message and archive as `wishes`. */
export function releaseCommand(
  tag: string,
  { message, outDir, noArchive, noCommit, noTag }: Wishes,
): string {
  return commandLine([
    "git-vsn-release",
    tag,
    ...noCommit ? ["--no-commit"] : noTag ? ["--no-tag"] : [],
    ...noArchive ? ["--no-archive"] : [],
    ...outDir ? ["--out-dir", outDir] : [],
    ...message ? ["--message", message] : [],
  ]);
}
