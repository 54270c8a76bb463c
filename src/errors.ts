/** Why a call failed. The codes are stable; the wording of messages is not. */
export type ErrorCode =
  | "usage"
  | "not_found"
  | "bad_marker"
  | "bad_config"
  | "git_missing"
  | "git_too_old"
  | "git_failed"
  | "no_commits"
  | "no_tags"
  | "shallow_clone"
  | "unknown_rev"
  | "unknown_path"
  | "missing_fact"
  | "not_a_release"
  | "strict"
  | "missing_submodule"
  | "write_failed"
  | "check_failed"
  | "permission"
  | "aborted"
  | "system";

/** The one error that the library throws. Its message gives the cause and the remedy. */
export class GitVsnError extends Error {
  override readonly name: string = "GitVsnError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Git was ended from outside, so nothing is known of the answer. */
export class GitKilled extends GitVsnError {
  constructor(command: string) {
    super("git_failed", `Cannot finish: git ${command} was killed; try again`);
  }
}

/** Turns whatever the runtime threw into a `GitVsnError`, in the words of `explain` if given. */
export function toGitVsnError(
  cause: unknown,
  code: ErrorCode = "system",
  explain: (reason: string) => string = (reason) => reason,
): GitVsnError {
  if (cause instanceof GitVsnError) return cause;
  const { name, message } = cause instanceof Error ? cause : new Error(String(cause));
  if (name !== "NotCapable") return new GitVsnError(code, explain(message), { cause });
  return new GitVsnError(
    "permission",
    "A Deno permission is missing: pass --allow-run=git --allow-read --allow-env" +
      " (and --allow-write to write a file)",
    { cause },
  );
}

/** For a step that the work can do without: null if it fails, unless it was stopped. */
export function nullIfRefused(error: unknown): null {
  const refusal = toGitVsnError(error);
  if (refusal.code === "aborted" || refusal instanceof GitKilled) throw error;
  return null;
}

export function throwIfAborted(signal?: AbortSignal): void {
  if (signal?.aborted) throw new GitVsnError("aborted", "Interrupted", { cause: signal.reason });
}

/** Quotes a value for a message as it is typed, but on one line and at a readable length. */
export function quote(value: unknown): string {
  const text = String(value);
  const short = text.length > 300 ? `${text.slice(0, 300)}…` : text;
  return `"${short.replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1))}"`;
}

/** Lists the first few names for a message. */
export function few(names: string[]): string {
  const more = names.length - 5;
  return names.slice(0, 5).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
