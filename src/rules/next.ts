import { compareCore, core, type SemVer, tryParse } from "./semver.ts";

export interface Steering {
  branch: string | null;
  tagPrefix?: string;
  bump?: string;
}

export interface Next {
  version: SemVer;
  /** The rule that applied, in words. */
  rule: string;
  warning?: string;
}

const MAINTENANCE_WORD = /^(release|maint|maintenance|stable|support|hotfix)[/-]/;

/** The release that a commit after `base` works toward. */
export function nextVersion(base: SemVer, steering: Steering): Next {
  const next = byRule(base, steering);
  const floor = tryParse(steering.bump ?? "");
  return floor && compareCore(floor, next.version) > 0
    ? { version: floor, rule: `--bump ${core(floor)} is a floor above ${core(next.version)}` }
    : next;
}

function byRule(base: SemVer, { branch, tagPrefix, bump }: Steering): Next {
  if (base.pre.length) {
    return { version: { ...base, build: [] }, rule: "a commit after a pre-release extends it" };
  }
  if (bump === "major" || bump === "minor" || bump === "patch") {
    return { version: bumped(base, bump), rule: `--bump ${bump}` };
  }
  const line = branch === null ? null : maintenanceLine(branch, tagPrefix);
  if (!line) {
    return { version: bumped(base, "minor"), rule: "not a maintenance branch: bump the minor" };
  }
  const order = line.start.major - base.major || line.start.minor - base.minor;
  if (order > 0 && line.isPlain) {
    return { version: line.start, rule: "a release branch before its first tag names the version" };
  }
  const version = bumped(base, "patch");
  const warning = order === 0 ? undefined : `branch ${branch} is not on the line of its base ` +
    `${core(base)}, so the next version is ${core(version)}; use --bump or --branch to change that`;
  return { version, rule: "a maintenance branch: bump the patch", warning };
}

/** The `X.Y.0` that a maintenance branch names, and whether the name says no more than that. */
function maintenanceLine(
  branch: string,
  tagPrefix = "",
): { start: SemVer; isPlain: boolean } | null {
  for (const name of [branch, branch.replace(MAINTENANCE_WORD, "")]) {
    for (const prefix of [tagPrefix, "v", ""].filter((prefix) => name.startsWith(prefix))) {
      const [, line = "", rest] = /^(\d+\.\d+)(.*)$/s.exec(name.slice(prefix.length)) ?? [];
      const start = tryParse(line);
      if (start) return { start, isPlain: ["", ".x", ".0"].includes(rest) };
    }
  }
  return null;
}

function bumped({ major, minor, patch }: SemVer, part: "major" | "minor" | "patch"): SemVer {
  const numbers = {
    major: { major: major + 1, minor: 0, patch: 0 },
    minor: { major, minor: minor + 1, patch: 0 },
    patch: { major, minor, patch: patch + 1 },
  };
  return { ...numbers[part], pre: [], build: [] };
}
