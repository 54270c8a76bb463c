// Runs the commands that `run` under `release` lists in the config file.

import process from "node:process";
import { GitVsnError, isSystemError, quote } from "../../src/errors.ts";
import { findProgram, runAttached, type Surroundings } from "../../src/host/attached.ts";
import { isBatchFile, unsafeForBatchFile } from "../../src/host/batch_file.ts";
import { host } from "../../src/host/mod.ts";
import { type Draft, fillIn } from "../../src/release/mod.ts";
import { commandLine, onWarning, Stop, tell } from "./output.ts";

/**
 * Returns the commands, with their templates filled in. A missing program is no error yet, because
 * an earlier command may install it. A dry run warns of it.
 */
export async function planCommands(draft: Draft, isDryRun: boolean): Promise<string[][]> {
  const commands = draft.project.settings.configFile!.release.run
    .map((words) => words.map((word) => filledIn(word, draft, 'a command under "run"')));
  for (const command of commands) {
    if (!await programOf(command, draft) && isDryRun) onWarning(missing(command));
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

export async function runCommand(
  command: string[],
  draft: Draft,
  signal: AbortSignal,
): Promise<void> {
  const program = await programOf(command, draft);
  if (!program) throw new Stop(missing(command));
  tell(`running ${commandLine(command)}`);
  const outcome = await runAttached(program, command.slice(1), surroundingsOf(draft), signal).then(
    (code) =>
      code === 0 ? null : code === null ? "was killed" : `failed with the exit status ${code}`,
    (error) =>
      isSystemError(error) ? `could not be started (${error.message})` : Promise.reject(error),
  );
  if (outcome) throw new Stop(`The command ${commandLine(command)} ${outcome}`);
}

function surroundingsOf({ project, version }: Draft): Surroundings {
  const cwd = project.settings.configFile!.dir;
  return { cwd, env: { ...process.env, PWD: cwd, GIT_VSN: version } };
}

/** Returns the path of the command's program, or null if the program is missing. */
async function programOf(command: string[], draft: Draft): Promise<string | null> {
  const [name, ...args] = command;
  const program = await findProgram(name, surroundingsOf(draft));
  const unsafe = program && host.isWindows() && isBatchFile(program) &&
    unsafeForBatchFile([program, ...args]);
  if (!unsafe) return program;
  throw new Stop(
    `Cannot pass ${quote(unsafe)} to ${name}: Windows runs that program through cmd.exe, which ` +
      'would not read ", %, ! or a line break as text; move the command into a script of your project',
  );
}

function missing(command: string[]): string {
  const place = /[\\/]/.test(command[0]) ? "is not an executable file" : "is not on PATH";
  const remedy = command[0].includes(" ")
    ? "give the program and each argument as separate strings"
    : 'install it, or correct the command under "run"';
  return `The command ${commandLine(command)} cannot run, because ${
    quote(command[0])
  } ${place}; ${remedy}`;
}
