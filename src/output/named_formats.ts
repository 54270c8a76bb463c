import { GitVsnError, quote } from "../errors.ts";
import type { Facts, Need } from "../facts.ts";
import { core } from "../rules/semver.ts";
import { dotted, prerelease, type Version } from "../rules/version.ts";

export interface Format {
  needs: Need[];
  render(facts: Facts): string;
}

export const NAMED_FORMATS: Record<string, Format> = {
  semver: { needs: ["tag"], render: (facts) => known(facts.version, "version", facts) },
  short: { needs: ["tag"], render: (facts) => short(partsOf(facts)) },
  docker: { needs: ["tag"], render: docker },
  pep440: { needs: ["tag", "distance"], render: pep440 },
  deb: { needs: ["tag", "distance"], render: tilde },
  rpm: { needs: ["tag", "distance"], render: tilde },
  describe: { needs: ["tag", "distance"], render: describe },
};

/** The fact, or an error that names it. */
export function known<T>(value: T | null, name: string, facts: Facts): T {
  if (value !== null) return value;
  const remedy = name === "branch"
    ? "pass --branch"
    : facts.source === "git"
    ? "see why with --explain"
    : facts.whyMissing ?? "use a format that does without it, or the output of git-vsn archive";
  const subject = facts.version === null ? "the commit" : quote(facts.version);
  throw new GitVsnError(
    "missing_fact",
    `Cannot format ${subject}: {${name}} is not known; ${remedy}`,
  );
}

function partsOf(facts: Facts): Version {
  return known(facts.parts, "major", facts);
}

/** The distance of an untagged commit. Null on a tagged one. */
function stepsPastTag(facts: Facts): number | null {
  const { label, count } = partsOf(facts);
  return label === null ? null : known(facts.distance ?? count, "distance", facts);
}

/** The hash and the mark, which a clean tagged commit does without. */
function identity({ label, sha, mark }: Version, beforeSha: string): string {
  return label === null && mark === null ? "" : dotted("", sha && beforeSha + sha, mark);
}

/** Words of lower-case letters and digits between single dots, as packaging systems want them. */
function plain(words: string[]): string {
  return words.join(".").toLowerCase().split(/[.-]/).filter(Boolean).join(".");
}

function short(version: Version): string {
  return core(version) + dotted("-", prerelease(version));
}

function docker(facts: Facts): string {
  const version = partsOf(facts);
  const tag = short(version) + dotted("-", ...version.build, identity(version, ""));
  if (tag.length <= 128) return tag;
  throw new GitVsnError(
    "usage",
    `Cannot format ${quote(tag)}: a Docker tag has at most 128 characters; shorten -a or --pre`,
  );
}

/** For deb and rpm, where `~` sorts before the release, and `-` would start the package's revision. */
function tilde(facts: Facts): string {
  const version = partsOf(facts);
  const words = dotted("", ...version.pre, version.label);
  return core(version) + dotted("~", words && (plain([words]) || "0"), stepsPastTag(facts)) +
    dotted("+", plain(version.build), identity(version, "g"));
}

const PYTHON_STAGE = /^(alpha|a|beta|b|rc|c|preview|pre|dev)\.?(\d{0,15})(?:\.(.+))?$/;
const PYTHON_SPELLING: Record<string, string> = {
  alpha: "a",
  a: "a",
  beta: "b",
  b: "b",
  dev: ".dev",
};

function pep440(facts: Facts): string {
  const version = partsOf(facts);
  const steps = stepsPastTag(facts);
  const dev = dotted(".dev", steps);
  const local = (...words: (string | number | null)[]): string =>
    dotted("+", ...words, plain(version.build), identity(version, "g"));
  if (version.pre.length === 0) return core(version) + dev + local();

  // PEP 440 knows few stages. Any other becomes the first alpha, with its name as a local version.
  const words = plain(version.pre);
  const [, name, digits, rest] = PYTHON_STAGE.exec(words) ?? ["", "a", "0", words || "0"];
  const stage = core(version) + (PYTHON_SPELLING[name] ?? "rc");
  // A commit after rc1 is a development release of rc2. Where the tag has no next number to work
  // toward, the distance goes into the local version, which also sorts.
  return steps === null || rest || name === "dev"
    ? stage + Number(digits) + local(rest ?? null, steps)
    : stage + (Number(digits) + 1) + dev + local();
}

function describe(facts: Facts): string {
  const tag = known(facts.tag, "tag", facts);
  const steps = stepsPastTag(facts);
  // As for git itself, an unpushed commit is not dirty.
  const mark = partsOf(facts).mark === "broken" ? "-broken" : facts.modified ? "-dirty" : "";
  return tag + (steps === null ? "" : `-${steps}-g${facts.sha}`) + mark;
}
