// Recognises a text as the version of a given commit, in any named format.

import { certain, GitVsnError } from "../errors.ts";
import { type Facts, stateOf } from "../facts.ts";
import { stringify } from "../rules/build_version.ts";
import { NAMED_FORMATS } from "./named.ts";

/**
 * Checks whether `text` is the commit's version in one of `formats`. `text` may have been made with
 * other flags, so this tries the version with and without `--count` and `.dirty`, and shortens the
 * hash to the length that it has in `text`. Returns `facts`, adjusted to the variant that matches,
 * or null if none matches.
 */
export function factsBehind(
  text: string,
  facts: Facts,
  formats: string[] = Object.keys(NAMED_FORMATS),
): Facts | null {
  const { parts, commit } = facts;
  if (!parts) return null;
  const sha = text.match(/[0-9a-f]{4,64}/g)?.findLast((run) => commit?.startsWith(run)) ??
    parts.sha;
  for (const count of [parts.count, null, parts.label === null ? null : facts.distance]) {
    for (const suffix of [null, "dirty"] as const) {
      const varied = { ...parts, count, suffix, sha };
      const state = suffix === parts.suffix ? {} : stateOf(suffix !== null);
      const variant = { ...facts, ...state, sha, parts: varied, version: stringify(varied) };
      if (formats.some((name) => gives(name, variant, text))) return variant;
    }
  }
  return null;
}

function gives(name: string, facts: Facts, text: string): boolean {
  try {
    return certain(NAMED_FORMATS[name]).render(facts) === text;
  } catch (error) {
    if (error instanceof GitVsnError) return false;
    throw error;
  }
}
