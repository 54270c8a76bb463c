// Tells a value that a build wrote from one that a person may have typed, for `--undo`.

import { type Facts, factsFromText } from "../facts.ts";
import { placeholdersOf } from "../format/mod.ts";
import type { Settings } from "../options/mod.ts";
import { DEFAULT_LABEL } from "../rules/build_version.ts";
import { variable } from "../source/find_repository.ts";
import { hasEveryFact } from "../write/generated.ts";
import { NUMBERED_WORD } from "../write/marks/find_value.ts";
import { droppedWord } from "../write/marks/surprises.ts";
import { holdsVersionOf } from "./guard.ts";
import type { SpanValue } from "./take_back.ts";

/**
 * Matches a commit's hash. It does not match seven to nine decimal digits, which are more likely a
 * date.
 */
const HASH = /\bg?(?!\d{7,9}\b)[0-9a-f]{7,64}\b/;

/**
 * Returns whether the value is a development version, which has a label such as `-pre`, or a hash.
 */
export function isDevelopment({ text }: SpanValue, { pre, count }: Settings): boolean {
  // With the label `rc` and no count, a build writes `1.3.0-rc`, so `1.3.0-rc.1` is a release.
  const unnumbered = !count && /^(alpha|beta|rc)$/.test(pre) ? String.raw`(?!\.\d)` : "";
  const labels = [pre.replaceAll(".", "\\.") + unnumbered, DEFAULT_LABEL, "SNAPSHOT"].join("|");
  const labelled = new RegExp(String.raw`\d([-~](\w+\.)*(${labels})\b|\.dev\d)`);
  return labelled.test(text) || HASH.test(text);
}

/** Returns whether the value is the version of the base tag, as a build of that tag writes it. */
export function isFromLastTag(value: SpanValue, ofCommit: Facts[], settings: Settings): boolean {
  return ofCommit.some(({ tag, tagVersion }) =>
    tagVersion &&
    holdsVersionOf({ ...factsFromText(tagVersion, "git", settings), tag, tagVersion }, value)
  );
}

/**
 * Returns whether a build plainly wrote the value. `ofCommit` has the facts of `HEAD`. `others` are
 * all the values being undone: if one is `2.0.0-pre`, then a `{major}` of 2 came from that same
 * build.
 */
export function isFromBuild(
  value: SpanValue,
  ofCommit: Facts[],
  others: SpanValue[],
  settings: Settings,
): boolean {
  const { text, span: { format } } = value;
  if (hasEveryFact(text)) return true;
  if (isDevelopment(value, settings)) {
    // In `1.3.0-pre-alpine`, the last word is the user's, unless the template has it too.
    const templateWords = format.text.replace(/\W/g, ".");
    return versionsIn(text).every((word) =>
      !droppedWord(word, templateWords, format, settings.pre)
    );
  }
  const built = others.filter((other) => isDevelopment(other, settings));
  // A count, date or branch from an earlier commit cannot be worked out again. Such a value is
  // accepted if another value shows that a build has run.
  const isPerCommit = format.needs.some((need) => need !== "version") &&
    placeholdersOf(format.pieces).every(({ shape }) => shape !== "version" && shape !== "tag");
  if (isPerCommit && built.length) return true;
  const texts = [
    variable(settings.env, "GIT_VSN"),
    ...built.flatMap(({ text }) => versionsIn(text)),
  ];
  const ofTexts = [...new Set(texts)].flatMap((text) =>
    text ? factsFromText(text, "env", settings) : []
  );
  return [...ofCommit, ...ofTexts].some((facts) => holdsVersionOf(facts, value)) ||
    isFromLastTag(value, ofCommit, settings);
}

function versionsIn(text: string): string[] {
  return text.match(NUMBERED_WORD) ?? [];
}
