#!/usr/bin/env -S deno run -A
// Makes a release of the project in the working directory: writes its version, commits, tags, and
// builds the archive. It pushes nothing. If a step fails, the earlier ones are taken back.

import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { parseArgs } from "@std/cli/parse-args";
import { basename, relative } from "@std/path";
import { $, ProcessOutput, quote } from "zx";
import { createArchive, GitVsnError, version, writeVersion } from "../mod.ts";

const USAGE = "Usage: release.ts major|minor|patch|VERSION [--dry-run]";

class Stop extends Error {}

// Ctrl-C ends the step that is running, and not this script, which has yet to tidy up.
const interruption = new AbortController();
Deno.addSignalListener("SIGINT", () => interruption.abort());
const { signal } = interruption;
const onWarning = (message: string): void => console.error(`release: warning: ${message}`);

async function git(...args: string[]): Promise<string> {
  return (await $({ quiet: true })`git ${args}`).stdout.trimEnd();
}

async function release(wanted: string, isDryRun: boolean): Promise<void> {
  const modified = await git("status", "--short", "--untracked-files=no");
  if (modified) throw new Stop(`These files are modified; commit or restore them:\n${modified}`);
  const branch = await git("branch", "--show-current");
  if (!branch) throw new Stop("HEAD is detached; check out the branch to release");
  const tag = await version({ as: wanted, format: "{tag}" });
  if (await git("tag", "--list", tag)) throw new Stop(`${tag} exists; name another release`);

  if (isDryRun) {
    await writeVersion({ as: tag, check: true, onWarning }).catch((error) => {
      if (error.code !== "check_failed") throw error;
    });
    console.log(`Would write the declared files, commit, tag ${tag} and build its archive. Then:`);
  } else {
    console.log(`Tagged ${tag}, and built ${relative(".", await make(tag))}. To publish it:`);
  }
  const upstream = await git("for-each-ref", "--format=%(push:remotename)", `refs/heads/${branch}`);
  const remotes = (await git("remote")).split("\n").filter(Boolean);
  if (remotes.length === 0) console.log("  git remote add origin URL");
  const remote = upstream || (remotes.length === 1 ? remotes[0] : "origin");
  console.log(`  git push --atomic ${[remote, branch, tag].map(quote).join(" ")}`);
}

/** Gives the archive's path. */
async function make(tag: string): Promise<string> {
  const start = await git("rev-parse", "HEAD");
  const undoing: (() => Promise<unknown>)[] = [];
  try {
    const number = await writeVersion({ as: tag, onWarning, signal });
    const names = await git("-c", "diff.relative=false", "diff", "--name-only", "-z");
    const written = names.split("\0").filter(Boolean).map((path) => `:(top,literal)${path}`);
    if (written.length) undoing.push(() => git("checkout", start, "--", ...written));
    undoing.push(() => git("reset", "--quiet", start));
    await git("commit", "--all", "--allow-empty", "--message", `Release ${number}`);
    await git("tag", "--annotate", "--message", `Release ${number}`, tag);
    undoing.push(() => git("tag", "--delete", tag));

    const asReleased = { requireRelease: true, allowUnpushed: true, submodules: true };
    const path = (await createArchive({ ...asReleased, onWarning, signal })).path!;
    undoing.push(() => Deno.remove(path));
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    await Deno.writeTextFile(`${path}.sha256`, `${hash.digest("hex")}  ${basename(path)}\n`);
    return path;
  } catch (error) {
    for (const step of undoing.reverse()) await step();
    throw error;
  }
}

const { _: words, "dry-run": isDryRun, ...unknown } = parseArgs(Deno.args, {
  boolean: ["dry-run"],
  string: ["_"],
}) as { _: string[]; "dry-run": boolean };
if (words.length !== 1 || Object.keys(unknown).length) {
  console.error(USAGE);
  Deno.exit(2);
}
await release(words[0], isDryRun).catch((error) => {
  if (error instanceof ProcessOutput) {
    console.error(`${error.stdall}release: git failed, so nothing is released`);
  } else if (error instanceof GitVsnError || error instanceof Stop) {
    console.error(`release: ${error.message}`);
  } else throw error;
  Deno.exit(1);
});
