// Runs the git commands that change a repository. Only the release script uses this folder, because
// git-vsn itself only reads.

import { GitVsnError } from "../../errors.ts";
import { runAttached } from "../../host/attached.ts";
import { host } from "../../host/mod.ts";
import { findProgram } from "../../host/programs.ts";
import { attempt, type Git, reason, type RunOptions } from "../run.ts";

/** Runs git, which must succeed, and returns its output. */
export async function change(git: Git, args: string[], options?: RunOptions): Promise<string> {
  const { code, stdout, stderr } = await attempt(git, args, options);
  if (code !== 0) throw new GitVsnError("git_failed", `git ${args[0]} failed: ${reason(stderr)}`);
  return stdout;
}

/**
 * Runs a git command that may run hooks or ask for a passphrase, and returns its exit status. It
 * gets none of the settings that git-vsn gives to other git commands, since hooks would inherit
 * them.
 */
export async function runWithHooks(
  git: Git,
  args: string[],
  signal: AbortSignal,
  onOutput?: (text: string) => void,
): Promise<number | null> {
  const env = Object.fromEntries(
    Object.entries(git.env).filter(([, value]) => value !== undefined),
  );
  const surroundings = { cwd: git.dir, env };
  const program = await findProgram(host, host.isWindows() ? "git.exe" : "git", surroundings);
  if (!program) {
    throw new GitVsnError("git_missing", "Cannot run git: install it and put it on PATH");
  }
  return runAttached(program, args, surroundings, signal, onOutput);
}
