// Runs the commands that `run` under `release` lists in the config file.

import { join } from "node:path";
import process from "node:process";
import { GitVsnError, isSystemError, quote } from "../../src/errors.ts";
import { listRefs } from "../../src/git/refs.ts";
import { readHead } from "../../src/git/releasing/objects.ts";
import type { Repository } from "../../src/git/repository.ts";
import { runAttached } from "../../src/host/attached.ts";
import { isBatchFile, unsafeForBatchFile } from "../../src/host/batch_file.ts";
import { type Env, host } from "../../src/host/mod.ts";
import { upward } from "../../src/host/paths.ts";
import { findProgram, type Surroundings } from "../../src/host/programs.ts";
import { type Draft, fillIn } from "../../src/release/mod.ts";
import { commandLine, onWarning, shortName, Stop, tell } from "./output.ts";
import type { Plan } from "./plan.ts";
import type { Rollback } from "./rollback.ts";

/**
 * Returns the commands, with their templates filled in. A missing program is no error yet, because
 * an earlier command may install it. A dry run warns of it.
 */
export async function planCommands(draft: Draft, isDryRun: boolean): Promise<string[][]> {
  const commands = draft.project.settings.configFile!.release.run
    .map((words) => words.map((word) => filledIn(word, draft, 'a command under "run"')));
  for (const command of commands) {
    if (!await programOf(command, draft) && isDryRun) onWarning(await missing(command, draft));
  }
  return commands;
}

/** Fills in a template. `subject` says where the text comes from, for an error. */
export function filledIn(text: string, draft: Draft, subject: string): string {
  try {
    return fillIn(text, draft);
  } catch (error) {
    throw error instanceof GitVsnError
      ? new Stop(`Cannot use ${subject}. ${error.message}`)
      : error;
  }
}

export async function runCommands(
  plan: Plan,
  rollback: Rollback,
  signal: AbortSignal,
): Promise<void> {
  const tags = await tagsOn(plan.repo, plan.start);
  for (const command of plan.commands) {
    await runCommand(command, plan.draft, signal)
      .finally(() => checkHistory(command, tags, plan, rollback));
  }
}

/**
 * Stops the release if a command has committed or made the release's tag, as `npm version` does.
 * The script leaves that commit and tag, since the user may have made them in another terminal.
 * `tags` has the tags that were on the starting commit before the commands.
 */
async function checkHistory(
  command: string[],
  tags: string[],
  { repo, branch, start, tag }: Plan,
  rollback: Rollback,
): Promise<void> {
  const head = await readHead(repo);
  if (head.branch !== branch || !head.commit) return; // a later check reports the switch
  const hasMoved = head.commit !== start;
  const made = (await tagsOn(repo, head.commit)).filter((name) => !tags.includes(name));
  const during = `while the command ${commandLine(command)} ran`;
  if (!hasMoved && !made.includes(tag)) {
    if (made.length) onWarning(`${during}, the commit before the release got the tag ${made[0]}`);
    tags.push(...made);
    return;
  }
  const what = [...hasMoved ? ["a commit"] : [], ...made.map((name) => `the tag ${name}`)];
  const undo = [
    ...made.length ? [commandLine(["git", "tag", "-d", ...made])] : [],
    ...hasMoved ? [`git reset ${start.slice(0, 10)}`] : [],
  ];
  const rest = hasMoved ? "; its changes then remain in the work tree" : "";
  rollback.leave(`If the command made that, remove it with ${undo.join(" && ")}${rest}.`);
  throw new Stop(
    `The branch ${shortName(branch!)} got ${what.join(" and ")} ${during}. A command under "run" ` +
      "must leave committing and tagging to the script; for npm version, add --no-git-tag-version " +
      "and --allow-same-version",
  );
}

async function tagsOn(repo: Repository, commit: string): Promise<string[]> {
  return (await listRefs(repo)).tags.filter((tag) => tag.commit === commit).map(({ name }) => name);
}

async function runCommand(
  command: string[],
  draft: Draft,
  signal: AbortSignal,
): Promise<void> {
  const program = await programOf(command, draft);
  if (!program) throw new Stop(await missing(command, draft));
  tell(`running ${commandLine(command)}`);
  const outcome = await runAttached(program, command.slice(1), surroundingsOf(draft), signal).then(
    (code) =>
      code === 0 ? null : code === null ? "was killed" : `failed with the exit status ${code}`,
    (error) =>
      isSystemError(error) ? `could not be started (${error.message})` : Promise.reject(error),
  );
  if (outcome) throw new Stop(`The command ${commandLine(command)} ${outcome}`);
}

function surroundingsOf(draft: Draft): Surroundings {
  const cwd = draft.project.settings.configFile!.dir;
  return { cwd, env: { ...environmentFor(draft, process.env), PWD: cwd, GIT_VSN: draft.version } };
}

/**
 * Returns the variables for a command or a hook. If `npm run` has started the script, it has set
 * `npm_package_version` to the old version, and a build would take that for the release's.
 */
export function environmentFor({ version }: Draft, env: Env): Env {
  return Object.fromEntries(
    Object.entries(env).map(([name, value]) => [
      name,
      name.toLowerCase() === "npm_package_version" ? version : value,
    ]),
  );
}

/** Returns the path of the command's program, or null if the program is missing. */
async function programOf(command: string[], draft: Draft): Promise<string | null> {
  const [name = "", ...args] = command;
  const program = await findProgram(host, name, surroundingsOf(draft));
  const unsafe = program && host.isWindows() && isBatchFile(program) &&
    unsafeForBatchFile([program, ...args]);
  if (!unsafe) return program;
  throw new Stop(
    `Cannot pass ${quote(unsafe)} to ${name}: Windows runs that program through cmd.exe, which ` +
      'would not read ", %, ! or a line break as text; move the command into a script of your project',
  );
}

async function missing(command: string[], draft: Draft): Promise<string> {
  const [name = ""] = command;
  const place = /[\\/]/.test(name) ? "is not an executable file" : "is not on PATH";
  let remedy = name.includes(" ")
    ? "give the program and each argument as separate strings"
    : 'install it, or correct the command under "run"';
  const surroundings = surroundingsOf(draft);
  for (const folder of upward(surroundings.cwd)) {
    if (await findProgram(host, join(folder, "node_modules", ".bin", name), surroundings)) {
      remedy = `it is in node_modules, so start the command with npx, as in ["npx", ${
        JSON.stringify(name)
      }]`;
    }
  }
  return `The command ${commandLine(command)} cannot run, because ${
    quote(name)
  } ${place}; ${remedy}`;
}
