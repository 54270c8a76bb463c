// Parses the ways in which people spell the number of a release.

import { type Release, withoutLeadingZeros } from "./release.ts";

/** Longer text is not a version. This is also the limit of npm's `semver`. */
export const MAX_LENGTH = 256;

/** Fifteen digits always fit a JavaScript number. */
export const NUMBER = String.raw`0*\d{1,15}`;
const NUMBERS = String.raw`(?<numbers>${NUMBER}\.${NUMBER}(?:\.${NUMBER}(?:\.\d+)*)?)`;
const WORDS = String.raw`[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*`;

/**
 * Matches SemVer such as `1.3.0-rc.1+k1`. It also allows two numbers or more than three, and
 * leading zeros.
 */
const SEMVER = new RegExp(String.raw`^${NUMBERS}(?:-(?<pre>${WORDS}))?(?:\+(?<build>${WORDS}))?$`);

/**
 * Matches a version as Python, Ruby or Java projects spell it, such as `8.0.0rc1`, `3.0.0.rc1` or
 * `4.2.7.Final`. A letter with no number is not matched, because `3.7b` is a beta in some projects
 * and a later release in others.
 */
const STAGED = new RegExp(
  [
    `^${NUMBERS}`,
    String
      .raw`(?:[._-]?(?<stage>alpha|beta|preview|pre|rc|cr|[abcm](?=[._-]?\d))(?:[._-]?(?<stageN>\d+))?)?`,
    String.raw`(?:[._-]?(?<post>post|rev|r(?=[._-]?\d)|(?<=-)(?=\d))(?:[._-]?(?<postN>\d+))?)?`,
    String.raw`(?:[._-]?(?<dev>dev)(?:[._-]?(?<devN>\d+))?)?`,
    String.raw`(?:\.(?:final|release|ga))?`,
    String.raw`(?:\+(?<build>[0-9a-z]+(?:[._-][0-9a-z]+)*))?$`,
  ].join(""),
  "i",
);

const SAYS_POST = /post|rev|r[._-]?\d/i;
const STAGE_NAMES: Record<string, string> = { a: "alpha", b: "beta", c: "rc", cr: "rc" };

/**
 * Parses a release's number in any supported spelling, such as `1.3.0-rc.1` or `1.3.0rc1`. Valid
 * SemVer is read as SemVer, except that a text such as `1.3.0-post.1` is a post-release, which
 * sorts after 1.3.0.
 */
export function parseRelease(text: string): Release | null {
  const semver = parseSemVer(text);
  if (!semver) return parseStaged(text);
  const staged = SAYS_POST.test(semver.stage.join(".")) ? parseStaged(text) : null;
  return staged?.post.length ? staged : semver;
}

export function parseSemVer(text: string): Release | null {
  const groups = match(SEMVER, text);
  if (!groups) return null;
  const stage = groups.pre?.split(".").map(withoutLeadingZeros) ?? [];
  return assemble(groups.numbers!, { stage, post: [], build: groups.build?.split(".") ?? [] });
}

function parseStaged(text: string): Release | null {
  const groups = match(STAGED, text);
  if (!groups) return null;
  const words = (name: string | undefined, number?: string): string[] => {
    if (name === undefined) return [];
    return number === undefined ? [name] : [name, withoutLeadingZeros(number)];
  };
  const name = groups.stage?.toLowerCase();
  const stage = words(name && (STAGE_NAMES[name] ?? name), groups.stageN);
  const post = groups.post === undefined ? [] : words("post", groups.postN ?? "0");
  // A trailing `.dev1` belongs to the post-release if there is one, as in `1.0.post2.dev1`, and
  // otherwise to the pre-release, as in `1.0rc1.dev1`.
  (post.length ? post : stage).push(...words(groups.dev && "dev", groups.devN));
  return assemble(groups.numbers!, { stage, post, build: groups.build?.split(/[._]/) ?? [] });
}

function match(grammar: RegExp, text: string): Record<string, string | undefined> | undefined {
  return text.length <= MAX_LENGTH ? grammar.exec(text)?.groups : undefined;
}

function assemble(numbers: string, words: Pick<Release, "stage" | "post" | "build">): Release {
  const [major, minor, patch = "0", ...more] = numbers.split(".");
  return { major: Number(major), minor: Number(minor), patch: Number(patch), more, ...words };
}
