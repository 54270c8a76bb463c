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
  /** Always `GitVsnError`. */
  override readonly name: string = "GitVsnError";
  /** Why the call failed, for a program to act on. */
  readonly code: ErrorCode;

  /** `cause` is the runtime's error, where there was one. */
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

/** A text is not what it should be. Whoever knows the file puts that into a `GitVsnError`. */
export class BadText extends Error {}

/** Whether the system or the runtime's sandbox said no. Node's `ERR_` codes are for our mistakes. */
export function isSystemError(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if ("Deno" in globalThis && Object.hasOwn(Deno.errors, error.name)) return true;
  const { message, code = "" } = error as Error & { code?: string };
  return /^(E[A-Z0-9]+|UNKNOWN)$/.test(code) || /\(os error \d+\)/.test(message);
}

/**
 * For a step that the work can do without: null if it fails in a way that we have a type for, or
 * that the system reports. A bug is thrown on, and so is whatever ends the whole call.
 */
export function nullIfExpected(error: unknown): null {
  const isOurs = error instanceof GitVsnError;
  const endsTheCall = error instanceof GitKilled ||
    (isOurs && ["aborted", "strict"].includes(error.code));
  // The runtime's error stays the cause of the one that words it.
  const origin = isOurs && error.code === "system" ? error.cause : error;
  const isExpected = origin instanceof GitVsnError || origin instanceof BadText ||
    isSystemError(origin);
  if (endsTheCall || !isExpected) throw error;
  return null;
}

/** Handles a failed `stat`: null if the error means that nothing is there. */
export function nullIfAbsent(error: { code?: string }): null {
  if (["ENOENT", "ENOTDIR", "ELOOP"].includes(error.code ?? "")) return null;
  throw error;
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
