// Looks at the committed values that `--as` replaces. A value that this project never had probably
// belongs to another package, such as a plug-in with its own version, or a third party's library.

import { quote } from "../errors.ts";
import { type Facts, factsOfRelease } from "../facts.ts";
import { resolveCommit } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import type { Settings } from "../options/mod.ts";
import { compare, type Release } from "../rules/release.ts";
import { parseRelease } from "../rules/tag_grammar.ts";
import type { VersionTag } from "../rules/tags.ts";
import { PINS } from "../write/files/declared.ts";
import { isLockFile, manifestTool } from "../write/files/known.ts";
import type { OutputFile } from "../write/files/output_file.ts";
import type { PlannedFile } from "../write/mod.ts";
import { planWrite, type WritePlan } from "../write/plan.ts";
import { unlessRefused } from "../write/refusal.ts";
import { versionsIn } from "../write/shapes.ts";
import type { VersionSpan } from "../write/span.ts";
import { withCopies } from "./copies.ts";
import { holdsVersionOf } from "./guard.ts";
import { isDevelopment } from "./origin.ts";
import type { SpanValue } from "./take_back.ts";

/** A committed version that is neither a placeholder nor the project's current number. */
export interface ReplacedValue {
  /** True if the version is an older release of this project, which is less likely to be wrong. */
  isOlderRelease: boolean;
  message: string;
}

/**
 * Returns the committed versions in `files` that the release in `facts` should perhaps not replace.
 */
export async function replacedValues(
  repo: Repository,
  files: PlannedFile[],
  facts: Facts,
  settings: Settings,
): Promise<ReplacedValue[]> {
  // Lock files and pins only repeat the versions in the manifests, so they need no second message.
  const plans = new Map(
    files.filter(({ name }) => !isLockFile(name)).map((file) => [file.path, file]),
  );
  const hasCommit = await resolveCommit(repo, "HEAD") !== null;
  const tracked = hasCommit ? await withCopies(repo, [...plans.values()]) : [];
  const found = [];
  for (const { current, inCommit, committed } of tracked) {
    const original = unlessRefused(() => planWrite(inCommit, committed));
    for (const value of committedValues(plans.get(current.path)!.plan, original, settings)) {
      const replaced = value.span.isPin ? null : judge(value, facts, settings);
      if (replaced) found.push(describe(current, value, replaced));
    }
  }
  return found;
}

/**
 * Returns the value that the commit has for each span. A span that the commit lacks, such as a line
 * that was marked since, gives its value on the disk, unless a build has written that.
 */
function committedValues(
  plan: WritePlan,
  original: WritePlan | null,
  settings: Settings,
): SpanValue[] {
  const textOf = ({ text }: WritePlan, { start, end }: VersionSpan): string =>
    text.slice(start, end);
  const spans = plan.spans.filter(({ frame, holds }) => !frame && holds !== "users_text");
  return spans.flatMap((span) => {
    const position = spans.filter(({ id }) => id === span.id).indexOf(span);
    const partner = original?.spans.filter(({ id }) => id === span.id)[position];
    if (partner) return [{ span, text: textOf(original!, partner) }];
    const value = { span, text: textOf(plan, span) };
    return isDevelopment(value, settings) ? [] : [value];
  });
}

interface Judgement {
  version: string;
  isOlderRelease: boolean;
}

/** Returns null if the value is what a release expects to replace, or is not a version. */
function judge(value: SpanValue, facts: Facts, settings: Settings): Judgement | null {
  const { tags, last } = facts.earlier!;
  // A template can have a dotted number of its own, such as the `1.0` of `api-1.0-{short}`. So the
  // old version is the first dotted number in the old text that the new text lacks.
  const kept = versionsIn(unlessRefused(() => value.span.textFor(facts)) ?? "");
  const version = versionsIn(value.text).find((text) => !kept.includes(text));
  const numbers = version && /^[\d.]*\d/.exec(version)![0].split(".").slice(0, 3).map(Number);
  if (!numbers || numbers.every((number) => number === 0)) return null;

  // Only the numbers are compared, because words such as `SNAPSHOT` and `dev` do not sort in the
  // order in which projects use them. A value such as `1.2` is compared by its two numbers.
  const orderTo = ({ major, minor, patch }: Release): number =>
    numbers.map((number, i) => number - [major, minor, patch][i]).find(Boolean) ?? 0;
  const parsed = parseRelease(version);
  const isValueOf = (tag: VersionTag): boolean =>
    holdsVersionOf({ ...facts, ...factsOfRelease(tag, settings) }, value) ||
    (parsed !== null && compare(parsed, tag.version) === 0);
  if (last && isValueOf(last)) return null;
  const isOlderRelease = last !== null &&
    tags.some((tag) =>
      orderTo(tag.version) === 0 && compare(tag.version, last.version) < 0 && isValueOf(tag)
    );
  const isCurrent = (!last || orderTo(last.version) >= 0) && orderTo(facts.parts!) <= 0;
  return isCurrent && !isOlderRelease ? null : { version, isOlderRelease };
}

function describe(
  { path, name }: OutputFile,
  { span }: SpanValue,
  { version, isOlderRelease }: Judgement,
): ReplacedValue {
  const place = `in ${quote(path)}, ${span.line ? `line ${span.line} has` : "the version is"} ${
    quote(version)
  }`;
  if (isOlderRelease) {
    const message =
      `${place}, an older release than the last, and it gets the new version; check that it should`;
    return { isOlderRelease, message };
  }
  const remedies = [
    ...span.line ? ["if the line is about another package, remove its mark"] : [],
    ...manifestTool(name)
      ? [`if this package has a version of its own, declare the file as "${PINS}"`]
      : [],
    "if the value is only a placeholder, commit 0.0.0 in its place",
  ];
  const message =
    `${place}, which is neither an earlier release of this project nor between the last release ` +
    `and this one, yet the new version replaces it; ${remedies.join("; ")}`;
  return { isOlderRelease, message };
}
