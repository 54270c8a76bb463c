// `--format`: a name from the table, or a template over the facts and those names.

import { GitVsnError, quote } from "../errors.ts";
import { type Facts, type Need, toInfo } from "../facts.ts";
import { type Format, known, NAMED_FORMATS } from "./named_formats.ts";

/** What each fact needs of the repository. */
const FACTS = {
  version: ["tag"],
  source: [],
  major: ["tag"],
  minor: ["tag"],
  patch: ["tag"],
  prerelease: ["tag"],
  tag: ["tag"],
  distance: ["tag", "distance"],
  commit: [],
  sha: [],
  commitDate: ["commitDate"],
  branch: [],
  dirty: [],
  modified: [],
  unpushed: [],
} satisfies Record<string, Need[]>;

const PLACEHOLDERS = new Map<string, Format>([
  ...Object.entries(FACTS).map(([name, needs]): [string, Format] => [
    name,
    {
      needs,
      render: (facts) => String(known(fact(facts, name as keyof typeof FACTS), name, facts)),
    },
  ]),
  ...Object.entries(NAMED_FORMATS),
]);

export function parseFormat(text: string): Format {
  if (Object.hasOwn(NAMED_FORMATS, text)) return NAMED_FORMATS[text];
  const refuse = (fault: string): never => {
    throw new GitVsnError("usage", `Cannot use --format ${quote(text)}: ${fault}`);
  };
  if (!/[{}]/.test(text)) {
    refuse(
      `expected ${Object.keys(NAMED_FORMATS).join(", ")} or a template such as {major}.{minor}`,
    );
  }
  const names = [...PLACEHOLDERS.keys()].map((name) => `{${name}}`).join(" ");
  const pieces = text.split(/(\{[^{}]*\})/).map((piece, i): Format => {
    if (i % 2) {
      return PLACEHOLDERS.get(piece.slice(1, -1)) ??
        refuse(`${piece} is unknown; expected ${names}`);
    }
    if (/[{}]/.test(piece)) refuse(`a brace has no partner; expected ${names}`);
    return { needs: [], render: () => piece };
  });
  return {
    needs: pieces.flatMap((piece) => piece.needs),
    render: (facts) => pieces.map((piece) => piece.render(facts)).join(""),
  };
}

function fact(facts: Facts, name: keyof typeof FACTS): string | number | boolean | null {
  if (name === "sha" || name === "version") return facts[name];
  if (name === "distance") return facts.distance ?? facts.parts?.count ?? null;
  const value = toInfo(facts, "")[name];
  // A final release is known to have no pre-release.
  return name === "prerelease" && facts.parts ? value ?? "" : value;
}
