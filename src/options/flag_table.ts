// Each flag, declared once. Parsing, `--help`, the checks and the config keys come from this table.

import { GitVsnError, quote } from "../errors.ts";
import { globMatcher } from "../rules/glob.ts";
import { patternReader } from "../rules/tag_pattern.ts";

export type Command = "version" | "archive";

export interface Flag {
  /** The option's name in the library. The long flag is the same in kebab case. */
  key: string;
  short?: string;
  shortOnly?: true;
  /** The value's name in the help. A switch has none. */
  value?: string;
  /** The flags that have none are in the first or the last line of the help. */
  help?: string;
  repeats?: true;
  isNumber?: true;
  /** What the value must match, and that in words. By default, any text but the empty one. */
  accepts?: [RegExp, string];
  /** Throws if a value that it accepts is faulty all the same. */
  check?(text: string): unknown;
  /** The flag is `--no-KEY`, and sets the option to false. */
  isNegated?: true;
  /** The config file may set it. */
  inConfig?: true;
  /** There, it is relative to the file. */
  isPath?: true;
  only?: Command;
  /** The keys of the flags that contradict it. */
  notWith?: string[];
  /** It has no library option of the same name. */
  commandOnly?: true;
}

const MAX_VALUE_LENGTH = 4096;
const RELEASE = String.raw`\d{1,15}\.\d{1,15}\.\d{1,15}`;
const WORD = String.raw`(0|[1-9]\d*|\d*[A-Za-z-][0-9A-Za-z-]*)`;
/** Not absolute, on any system, and with no `..`, backslash or empty name. */
const RELATIVE_FOLDER = /^(?!\/|[A-Za-z]:|(.*\/)?\.\.(\/|$)|.*(\\|\/\/))/s;

// deno-fmt-ignore
export const FLAG_GROUPS: Record<string, Flag[]> = {
  "What to version": [
    { key: "cwd", short: "C", shortOnly: true, value: "DIR" },
    { key: "rev", value: "REV", help: "this commit, not HEAD and the files",
      accepts: [/^[^-]/, "a branch, tag or commit"] },
    { key: "branch", inConfig: true, value: "NAME", help: "assume this branch" },
    { key: "path", inConfig: true, value: "DIR", repeats: true, isPath: true,
      help: "count only changes under DIR" },
    { key: "root", inConfig: true, help: "the project starts here: ask nothing above it" },
    { key: "config", isNegated: true, help: "ignore git-vsn.config.json" },
  ],
  "Which tags count": [
    { key: "tagPrefix", inConfig: true, short: "t", value: "TEXT",
      help: "text before the number (default: v or none)",
      accepts: [/^/, "text"] },
    { key: "tagPattern", inConfig: true, value: "REGEX", check: patternReader,
      help: "read by named groups: major minor patch pre build" },
    { key: "annotated", inConfig: true, help: "skip lightweight tags" },
    { key: "exclude", inConfig: true, value: "GLOB", repeats: true, check: globMatcher,
      help: "skip matching tags" },
    { key: "firstParent", inConfig: true, help: "look along first parents only" },
    { key: "mergedTags", inConfig: true, help: "also tags on merges that never came back" },
    { key: "fallback", inConfig: true, value: "X.Y.Z",
      help: "stand-in for a tag before the first commit",
      accepts: [new RegExp(`^${RELEASE}$`), "X.Y.Z, such as 0.0.0"] },
  ],
  "The version": [
    { key: "bump", inConfig: true, value: "PART",
      help: "major, minor or patch; or X.Y.Z as a floor",
      accepts: [new RegExp(`^(major|minor|patch|${RELEASE})$`), "major, minor, patch or X.Y.Z"] },
    { key: "skipReleased", inConfig: true, help: "bump from the highest release made elsewhere" },
    { key: "pre", inConfig: true, value: "LABEL", help: "label of untagged commits (default: pre)",
      accepts: [new RegExp(String.raw`^(?=.{1,64}$)${WORD}(\.${WORD})*$`),
        "up to 64 letters, digits and hyphens, joined by dots, with no leading zero in a number"] },
    { key: "count", inConfig: true, help: "add the distance: 1.3.0-pre.14" },
    { key: "abbrev", inConfig: true, short: "a", value: "N", isNumber: true,
      help: "digits of the hash (default: 10)",
      accepts: [/^0*([4-9]|[1-9]\d{1,8})$/, "a whole number from 4 up"] },
    { key: "allowUnpushed", inConfig: true, help: "an unpushed commit is not .dirty" },
    { key: "ignoreModified", inConfig: true, value: "PATH", repeats: true, isPath: true,
      help: "changes under PATH are not .dirty" },
    { key: "as", value: "RELEASE", only: "version", notWith: ["requireRelease"],
      help: "the release to make: major, minor, patch or X.Y.Z" },
    { key: "requireRelease", help: "fail unless tagged and clean" },
    { key: "strict", help: "fail on any warning" },
  ],
  "Output": [
    { key: "format", value: "NAME", only: "version",
      help: "semver short docker pep440 pypi deb rpm maven describe" },
    { key: "write", value: "FILE", repeats: true, only: "version", commandOnly: true,
      help: "also set the version in FILE" },
    { key: "check", only: "version", help: "write nothing; fail if a file would change" },
    { key: "undo", only: "version", notWith: ["as", "requireRelease", "rev"],
      help: "put the committed values back into the files" },
    { key: "json", only: "version", commandOnly: true, help: "print every fact" },
    { key: "output", short: "o", value: "FILE", only: "archive",
      help: ".tar.gz, .tgz, .tar, .zip, or - to stream a tar" },
    { key: "prefix", value: "DIR/", only: "archive", help: "top folder (default: NAME-VERSION/)",
      accepts: [RELATIVE_FOLDER, "a relative folder with forward slashes and no .."] },
    { key: "submodules", only: "archive", help: "include submodules, recursively" },
    { key: "quiet", short: "q", commandOnly: true },
    { key: "explain", commandOnly: true, help: "give the reasoning on standard error" },
    { key: "help", short: "h", commandOnly: true },
    { key: "version", commandOnly: true },
  ],
};

export function flagsOf(command: Command): Flag[] {
  return Object.values(FLAG_GROUPS).flat().filter((flag) => (flag.only ?? command) === command);
}

export function spelling(flag: Flag): string {
  if (flag.shortOnly) return `-${flag.short}`;
  return `--${flag.isNegated ? "no-" : ""}${flag.key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** Throws unless the library's option may have this value. */
export function checkOption(flag: Flag, value: unknown): void {
  for (const item of flag.repeats ? [value].flat() : [value]) {
    expectType(flag.key, item, typeOf(flag));
    if (flag.value) checkValue(flag, String(item));
  }
}

/** Throws unless `text` is a value that the flag accepts. */
export function checkValue(flag: Flag, text: string): void {
  const expected = unmetBy(text, flag);
  if (expected) {
    throw new GitVsnError(
      "usage",
      `Cannot use ${spelling(flag)} ${quote(text)}: expected ${expected}`,
    );
  }
  flag.check?.(text);
}

export function expectType(name: string, value: unknown, type: string): void {
  const actual: string = value === null ? "null" : typeof value;
  if (actual === type) return;
  throw new GitVsnError("usage", `Cannot use ${name} ${quote(value)}: expected type ${type}`);
}

function typeOf({ value, isNumber }: Flag): string {
  if (!value) return "boolean";
  return isNumber ? "number" : "string";
}

function unmetBy(text: string, flag: Flag): string | null {
  if (text.length > MAX_VALUE_LENGTH || text.includes("\0")) {
    return `text of at most ${MAX_VALUE_LENGTH} characters`;
  }
  const [pattern, accepted] = flag.accepts ?? [/./s, `a ${flag.value} that is not empty`];
  return pattern.test(text) ? null : accepted;
}
