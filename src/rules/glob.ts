import { GitVsnError, quote } from "../errors.ts";

const TOKEN = /\\(.)|\[([!^]?)(\]?[^\]]*)\]|./gs;

/**
 * Returns a function that tests a name against a glob, as `git describe --exclude` does. The glob
 * may use `*`, `?`, `[a-z]` and `[!a-z]`. A `*` matches slashes too.
 */
export function globMatcher(glob: string): (name: string) => boolean {
  const pieces = [""];
  for (const [token, escaped, negated, members] of glob.matchAll(TOKEN)) {
    if (token === "*") pieces.push("");
    else if (members) pieces[pieces.length - 1] += characterClass(members, Boolean(negated));
    else if (token === "?") pieces[pieces.length - 1] += ".";
    else pieces[pieces.length - 1] += (escaped ?? token).replace(/[^\w]/g, "\\$&");
  }
  const source = pieces.map((piece, i) => {
    if (i === 0) return piece;
    if (i === pieces.length - 1) return `.*${piece}`;
    // The text between two stars keeps its first match and never backtracks, so many stars cannot
    // make this slow.
    return `(?=(.*?${piece}))(?:\\${i})`;
  }).join("");
  try {
    if (glob.includes("[:")) throw new SyntaxError("named classes are not supported");
    const pattern = new RegExp(`^${source}$`, "s");
    return (name) => pattern.test(name);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new GitVsnError(
      "usage",
      `Cannot use --exclude ${quote(glob)}: expected a glob with *, ? or ranges such as [0-9]`,
    );
  }
}

function characterClass(members: string, isNegated: boolean): string {
  return `[${isNegated ? "^" : ""}${members.replace(/[\\\]^]/g, "\\$&")}]`;
}
