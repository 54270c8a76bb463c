#!/usr/bin/env -S deno run -A
// Makes a release of the project in the working directory. It pushes nothing.
//
// release/plan.ts checks all that can be known beforehand. release/make.ts then writes the version,
// commits, tags and builds the archive, and takes the earlier steps back if one fails.

import process from "node:process";
import { parseArgs } from "@std/cli/parse-args";
import { relative } from "@std/path";
import { ProcessOutput, quote } from "zx/core";
import { GitVsnError } from "../mod.ts";
import { catchingSignals } from "../src/cli/signals.ts";
import { Stop, tell } from "./release/git.ts";
import { make } from "./release/make.ts";
import { planRelease, type Wishes } from "./release/plan.ts";

const USAGE = `Usage: git-vsn-release major|minor|patch|VERSION [FLAGS]
Writes the version into the declared files, commits, tags, and builds the archive.
It pushes nothing, and prints the command that would.
  --dry-run        run the checks, and change nothing
  --message TEXT   the message of the commit and the tag: 'chore: release {tag}'
  --out-dir DIR    put the archive and its checksum in DIR (default: this folder)
  -h, --help       print this help`;

async function release(wishes: Wishes, isDryRun: boolean): Promise<void> {
  const plan = await planRelease(wishes);
  const { tag, branch, remote } = plan;
  if (isDryRun) {
    console.log(`Would write the declared files, commit, tag ${tag} and build its archive. Then:`);
  } else {
    // A signal ends the step that is running. The script itself goes on, and rolls the release
    // back.
    const interruption = new AbortController();
    await catchingSignals(interruption, () => make(plan, interruption.signal));
    console.log(`Tagged ${tag}, and built ${relative(".", plan.archive)}. To publish it:`);
  }
  if (!remote) console.log("  git remote add origin URL");
  console.log(`  git push --atomic ${[remote ?? "origin", branch, tag].map(quote).join(" ")}`);
}

/** Returns the exit status. */
async function main(args: string[]): Promise<number> {
  const { _: words, help, h: _h, "dry-run": isDryRun, message, "out-dir": outDir, ...unknown } =
    parseArgs(args, {
      boolean: ["dry-run", "help"],
      string: ["_", "message", "out-dir"],
      alias: { h: "help" },
    }) as {
      _: string[];
      help: boolean;
      h: boolean;
      "dry-run": boolean;
      message?: string;
      "out-dir"?: string;
    };
  if (help) {
    console.log(USAGE);
    return 0;
  }
  if (words.length !== 1 || Object.keys(unknown).length || message === "" || outDir === "") {
    console.error(USAGE);
    return 2;
  }
  try {
    await release({ wanted: words[0], message, outDir }, isDryRun);
    return 0;
  } catch (error) {
    if (error instanceof ProcessOutput) {
      console.error(error.stdall.trimEnd());
      tell("git failed, so nothing is released");
    } else if (error instanceof GitVsnError || error instanceof Stop) tell(error.message);
    else throw error;
    return 1;
  }
}

// zx uses a deprecated call to stop a hook, and the warning about that is of no use to our users.
Object.assign(process, { noDeprecation: true });
process.exit(await main(process.argv.slice(2)));
