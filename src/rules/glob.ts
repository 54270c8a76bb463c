import { GitVsnError, quote } from "../errors.ts";

const TOKEN = /\\(.)|\[([!^]?)(\]?[^\]]*)\]|./gs;

/** Matches as `git describe --exclude` does: `*` (slashes too), `?`, `[a-z]` and `[!a-z]`. */
export function globMatcher(glob: string): (name: string) => boolean {
  const pieces = [""];
  for (const [token, escaped, negated, members] of glob.matchAll(TOKEN)) {
    if (token === "*") pieces.push("");
    else {
      pieces[pieces.length - 1] += members
        ? `[${negated ? "^" : ""}${members.replace(/[\\\]^]/g, "\\$&")}]`
        : token === "?"
        ? "."
        : (escaped ?? token).replace(/[^\w]/g, "\\$&");
    }
  }
  // A piece between two stars keeps its first match, so many stars cannot make this slow.
  const source = pieces.map((piece, i) =>
    i === 0 ? piece : i === pieces.length - 1 ? `.*${piece}` : `(?=(.*?${piece}))(?:\\${i})`
  ).join("");
  try {
    if (glob.includes("[:")) throw new Error("named classes are not supported");
    const pattern = new RegExp(`^${source}$`, "s");
    return (name) => pattern.test(name);
  } catch {
    throw new GitVsnError(
      "usage",
      `Cannot use --exclude ${quote(glob)}: expected a glob with *, ? or ranges such as [0-9]`,
    );
  }
}
