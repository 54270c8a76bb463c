// The version of one build: a release's number, with what git-vsn adds to it.

import { core, type Release } from "./release.ts";
import { parseRelease, parseSemVer } from "./tag_grammar.ts";

export type DirtySuffix = "dirty" | "broken";

/**
 * A version in its parts. In `1.3.0-rc.1.pre.14+0123abcdef.dirty`, `pre` is the tag's own
 * `rc.1`, then come `label`, `count`, `sha` and `mark`. `build` is a tag's own metadata.
 */
export interface BuildVersion extends Release {
  /** Null on the tagged commit. */
  label: string | null;
  count: number | null;
  sha: string | null;
  suffix: DirtySuffix | null;
}

export const DEFAULT_LABEL = "pre";

/** A short run of digits is more likely a build number than a hash. */
const LIKELY_HASH = /^(?!\d{1,6}$)[0-9a-f]{4,64}$/;
/** A post-release, as `stringify` writes it. */
const OWN_POST = /^post\.\d+(\.dev(\.\d+)?)?(?=\.|$)/;

/** Joins the parts that are present with dots, after `lead`. Empty if none is. */
export function dotted(lead: string, ...parts: (string | number | null)[]): string {
  const present = parts.filter((part) => part !== null && part !== "");
  return present.length ? lead + present.join(".") : "";
}

export function prerelease(version: BuildVersion): string {
  return dotted("", ...version.stage, version.label, version.count);
}

/** What SemVer can hold only after the `+`. All of it is the tag's own. */
export function metadata({ label, more, post, build }: BuildVersion): string[] {
  return label === null ? [...more, ...post, ...build] : build;
}

export function stringify(version: BuildVersion): string {
  return core(version) + dotted("-", prerelease(version)) +
    dotted("+", ...metadata(version), version.sha, version.suffix);
}

/** Takes apart a version of which only the text is known. */
export function dissect(text: string, label: string): BuildVersion | null {
  const number = text.replace(/^v/i, "");
  const labelAndCount = new RegExp(
    String.raw`(?:^|\.)${label.replaceAll(".", "\\.")}(?:\.(\d{1,15}))?$`,
  );
  const semver = parseSemVer(number);
  const added = semver && labelAndCount.exec(semver.stage.join("."));
  // `1.3.0.dev14` could be a tag, or what `--format pep440` gives for an untagged commit.
  const found = added || /\.dev\d/.test(number) ? semver : parseRelease(number);
  if (!found) return null;
  const takeLast = (pattern: RegExp): string | null =>
    pattern.test(found.build.at(-1) ?? "") ? found.build.pop()! : null;
  const suffix = takeLast(/^(dirty|broken)$/) as DirtySuffix | null;
  const sha = takeLast(LIKELY_HASH);
  const post = sha && OWN_POST.exec(found.build.join("."));
  if (post) found.post = found.build.splice(0, post[0].split(".").length);
  return {
    ...found,
    stage: found.stage.join(".").slice(0, added?.index).split(".").filter(Boolean),
    label: added && label,
    count: added?.[1] ? Number(added[1]) : null,
    sha,
    suffix,
  };
}
