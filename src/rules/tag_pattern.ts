// Reads tags with the regular expression of `--tag-pattern`.

import { GitVsnError, quote } from "../errors.ts";
import { type Release, release, withoutLeadingZeros } from "./release.ts";
import { MAX_LENGTH, NUMBER } from "./tag_grammar.ts";

/** The version that a tag names. `text` is the tag's name without its prefix. */
export interface Reading {
  version: Release;
  text: string;
}

const GROUPS = ["major", "minor", "patch", "pre", "build"];
const WHOLE_NUMBER = new RegExp(`^${NUMBER}$`);

export function patternReader(source: string): (name: string) => Reading | null {
  checkPattern(source);
  const pattern = new RegExp(`^(?:${source})$`, "d");
  return (name) => {
    const match = name.length <= MAX_LENGTH ? pattern.exec(name) : null;
    if (!match) return null;
    const { major = "", minor, patch, pre, build } = match.groups!;
    const numbers = [major, minor || "0", patch || "0"];
    if (!numbers.every((number) => WHOLE_NUMBER.test(number))) return null;
    return {
      version: {
        ...release(Number(major), Number(minor || 0), Number(patch || 0)),
        stage: words(pre).map(withoutLeadingZeros),
        build: words(build),
      },
      text: name.slice(match.indices!.groups!.major![0]),
    };
  };
}

function words(text = ""): string[] {
  return text.replace(/^-/, "").split(/[^0-9A-Za-z-]/).filter(Boolean);
}

function checkPattern(source: string): void {
  const refusal = (problem: string): Error =>
    new GitVsnError(
      "usage",
      `Cannot use --tag-pattern ${quote(source)}: ${problem}; expected a JavaScript regular ` +
        String.raw`expression with (?<major>\d+), and perhaps ${GROUPS.slice(1).join(", ")}`,
    );
  let names;
  try {
    // With an empty alternative in front, the pattern matches "", and that match lists all its
    // named groups.
    names = Object.keys(new RegExp(`|${new RegExp(source).source}`).exec("")!.groups ?? {});
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw refusal(error.message.replace(/^.*: /s, ""));
  }
  const unknown = names.find((name) => !GROUPS.includes(name));
  if (unknown) throw refusal(`its group ${quote(unknown)} is unknown`);
  if (!names.includes("major")) throw refusal("it has no group named major");
}
