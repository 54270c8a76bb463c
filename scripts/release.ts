#!/usr/bin/env -S deno run -A
// Makes a release of the project in the working directory. It pushes nothing.
//
// release/plan.ts checks all that can be known beforehand. release/make.ts then writes the version,
// runs the project's commands, commits, tags and builds the archive. If a step fails, it takes back
// what the script made, and nothing else.

import process from "node:process";
import { parseArgs } from "@std/cli/parse-args";
import { relative } from "@std/path";
import { catchingSignals } from "../src/cli/signals.ts";
import { host } from "../src/host/mod.ts";
import { openProject } from "../src/release/mod.ts";
import { checkNotLocked, whileLocked } from "./release/lock.ts";
import { make } from "./release/make.ts";
import { commandLine, onWarning, print, tellFailure } from "./release/output.ts";
import { type Plan, planRelease, pushCommands, type Wishes } from "./release/plan.ts";

const USAGE = `Usage: git-vsn-release major|minor|patch|VERSION [FLAGS]
Writes the version into the declared files, runs the project's release commands,
commits, tags, and builds the archive. It pushes nothing, and prints the command that would.
  --dry-run        run the checks, and change nothing
  --force          only warn about dependencies, lock files and unexpected versions
  --message TEXT   the message of the commit and the tag: 'chore: release {tag}'
  --out-dir DIR    put the archive and its checksum in DIR (default: this folder)
  -h, --help       print this help`;

/** Returns whether the release was made, or would be. */
async function release(wishes: Wishes): Promise<boolean> {
  const project = await openProject(wishes.wanted, onWarning);
  if (wishes.isDryRun) {
    await checkNotLocked(project.repo);
    printDryRun(await planRelease(project, wishes));
    return true;
  }
  // A signal ends the step that is running, and the script goes on to roll back. Git is detached so
  // that a second Ctrl-C cannot end the git commands of that rollback.
  if (!host.isWindows()) host.detachChildren();
  const interruption = new AbortController();
  let isMade = false;
  await catchingSignals(interruption, () =>
    whileLocked(project.repo, async () => {
      const plan = await planRelease(project, wishes);
      isMade = await make(plan, interruption.signal);
      if (!isMade) return;
      print(
        `Tagged ${plan.tag}, and built ${relative(".", plan.archive)}. To publish it:`,
        pushCommands(plan),
      );
    }));
  return isMade;
}

function printDryRun(plan: Plan): void {
  const rest = `commit, tag ${plan.tag} and build its archive. Then:`;
  if (plan.commands.length === 0) {
    return print(`Would write the declared files, ${rest}`, pushCommands(plan));
  }
  print("Would write the declared files, and run:", plan.commands.map(commandLine));
  print(`Would ${rest}`, pushCommands(plan));
}

/** Returns the exit status. */
async function main(args: string[]): Promise<number> {
  const {
    _: words,
    help,
    h: _h,
    "dry-run": isDryRun,
    force: isForced,
    message,
    "out-dir": outDir,
    ...unknown
  } = parseArgs(args, {
    boolean: ["dry-run", "force", "help"],
    string: ["_", "message", "out-dir"],
    alias: { h: "help" },
  }) as {
    _: string[];
    help: boolean;
    h: boolean;
    "dry-run": boolean;
    force: boolean;
    message?: string;
    "out-dir"?: string;
  };
  if (help) {
    print(USAGE);
    return 0;
  }
  if (words.length !== 1 || Object.keys(unknown).length || message === "" || outDir === "") {
    console.error(USAGE);
    return 2;
  }
  try {
    return await release({ wanted: words[0], message, outDir, isDryRun, isForced }) ? 0 : 1;
  } catch (error) {
    tellFailure(error);
    return 1;
  }
}

process.exit(await main(process.argv.slice(2)));
