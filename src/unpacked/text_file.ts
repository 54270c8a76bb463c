// Reads the text of `.git-vsn`, `.git-vsn.json` or `.git_archival.txt`.

import { BadText, GitVsnError, quote } from "../errors.ts";
import { readText } from "../text/small_file.ts";

export function badFile(file: string, problem: string): GitVsnError {
  return new GitVsnError("bad_marker", `Cannot read ${quote(file)}: ${problem}`);
}

export function readSourceFile(file: string, remedy: string): Promise<string> {
  return readText(file).catch((error: unknown) => {
    throw error instanceof BadText ? badFile(file, `${error.message}; ${remedy}`) : error;
  });
}

/** Returns the lines that are not blank, each trimmed. */
export function lines(text: string): string[] {
  return text.split(/[\r\n]/).map((line) => line.trim()).filter(Boolean);
}
