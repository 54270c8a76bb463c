import { nextVersion } from "../rules/next.ts";
import type { SemVer } from "../rules/semver.ts";
import type { Mark, Version } from "../rules/version.ts";
import type { Settings } from "../settings.ts";

export interface Position {
  /** The base tag's version, or the fallback. */
  from: SemVer;
  isTagged: boolean;
  distance: number | null;
  commit: string;
  branch: string | null;
  mark: Mark | null;
}

/** The version of a commit, from where it stands. */
export function compose(position: Position, settings: Settings): Version {
  const { from, isTagged, distance, commit, branch, mark } = position;
  const suffix = { sha: commit.slice(0, settings.abbrev), mark };
  if (isTagged) {
    settings.onExplain?.("rule: a tagged commit has its tag's version");
    return { ...from, label: null, count: null, ...suffix };
  }
  const { version, rule, warning } = nextVersion(from, { ...settings, branch });
  if (warning) settings.onWarning(warning);
  settings.onExplain?.(`rule: ${rule}`);
  settings.onExplain?.(
    `label: ${settings.pre} (--pre)${settings.count ? ", then the distance (--count)" : ""}`,
  );
  return { ...version, label: settings.pre, count: settings.count ? distance : null, ...suffix };
}
