// Generates the files that git-vsn writes whole, such as `version.ts`. They have a line for each
// fact: the version, the tag, the commit's hash, the branch and so on.

import type { VersionInfo } from "../../facts.ts";
import { strictObject } from "../../text/json.ts";
import { toByteString } from "../content.ts";
import { UNSET } from "./stand_in.ts";

export interface Generator {
  /** Matches a file's name in lower case. */
  names: RegExp;
  render(info: VersionInfo): string;
  /**
   * A template for this kind of file that has only the version in it. `--as` suggests it in an
   * error message, because the full file needs the hash of a commit that does not exist yet.
   */
  versionOnly: string;
  /**
   * Returns whether the text is safe to replace. It is if git-vsn generated it, even if a code
   * formatter has run since, or if it has only dummy values, as in `export const version = "dev";`.
   */
  holdsOnlyFacts(text: string): boolean;
}

type FactName = keyof VersionInfo;
type Value = VersionInfo[FactName];

/**
 * The TypeScript type of each fact. The types are written out, so that code which uses a fact
 * type-checks the same on every commit.
 */
const TYPES: Record<FactName, string> = {
  version: "string",
  source: "string",
  major: "number | null",
  minor: "number | null",
  patch: "number | null",
  prerelease: "string | null",
  tag: "string | null",
  distance: "number | null",
  commit: "string | null",
  commitDate: "string | null",
  branch: "string | null",
  dirty: "boolean | null",
  modified: "boolean | null",
  unpushed: "boolean | null",
};
const NAMES = Object.keys(TYPES) as FactName[];

const NOTICE = "Written by git-vsn. Edits will be lost.";
const LITERAL = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|-?\d+|[Tt]rue|[Ff]alse|null|None`;
const NO_VALUE = new RegExp(`^(["'](${UNSET})["']|0|-1|false|null|none)$`, "i");
const EXPORT = String.raw`export const (\w+)(?: ?: [a-z |]+)? ?= ?(${LITERAL})(?: as const)?;?`;

export const GENERATORS: Generator[] = [
  {
    names: /\.json$/,
    render: (info) => `${JSON.stringify(info, null, 2)}\n`,
    versionOnly: '{{"version": "{short}"}}',
    holdsOnlyFacts(text) {
      const value = strictObject(text);
      return value !== null && isFactsObject(value);
    },
  },
  source(/\.ts$/, {
    banner: `/* ${NOTICE} */`,
    line: (name, value) => `export const ${name}: ${TYPES[name]} = ${JSON.stringify(value)};`,
    declaration: EXPORT,
    versionOnly: 'export const version = "{short}";',
  }),
  source(/\.m?js$/, {
    banner: `/* ${NOTICE} */`,
    line: (name, value) => `export const ${name} = ${JSON.stringify(value)};`,
    declaration: EXPORT,
    versionOnly: 'export const version = "{short}";',
  }),
  source(/\.h$/, {
    banner: `/* ${NOTICE} */`,
    line: define,
    versionOnly: '#define GIT_VSN "{short}"',
    declaration: String.raw`#define GIT_VSN(\w*)[ \t]+(${LITERAL})`,
  }),
  source(/\.py$/, {
    banner: `# ${NOTICE}`,
    line: assign,
    versionOnly: '__version__ = "{pep440}"',
    declaration: String.raw`(?:__version__ = )?(\w+)(?:: str)? ?= ?(${LITERAL})`,
  }),
];

/**
 * Returns whether the text has the name of every fact in `NAMES`, in any spelling, such as
 * `commitDate` or `COMMIT_DATE`. This tells a complete generated file from one that was cut short.
 */
export function hasEveryFact(text: string): boolean {
  const letters = text.toLowerCase().replaceAll("_", "");
  return NAMES.every((name) => name === "version" || letters.includes(name.toLowerCase()));
}

/**
 * Returns whether the object has exactly the keys of a JSON file that git-vsn generates, or has
 * only a dummy version, as in `{"version": "dev"}`.
 */
export function isFactsObject(value: Record<string, unknown>): boolean {
  const keys = Object.keys(value);
  if (keys.length === 1) return NO_VALUE.test(JSON.stringify(value.version) ?? "");
  return keys.length === NAMES.length && NAMES.every((name) => name in value);
}

interface Language extends Pick<Generator, "versionOnly"> {
  banner: string;
  line(name: FactName, value: Value): string;
  /** A pattern that matches what `line` gives, and captures the name and the value. */
  declaration: string;
}

function source(names: RegExp, { banner, line, declaration, versionOnly }: Language): Generator {
  const pattern = new RegExp(`^${declaration}$`);
  return {
    names,
    versionOnly,
    render: (info) => [banner, ...NAMES.map((name) => line(name, info[name])), ""].join("\n"),
    holdsOnlyFacts(text) {
      // A formatter may have moved a long value onto a line of its own, so such lines are joined
      // first.
      const lines = text.replace(/=\r?\n[ \t]+/g, "= ").split("\n").map((line) => line.trim());
      return lines.filter((line) => line !== "" && line !== banner).every((line) => {
        const match = line.length <= 32_768 && pattern.exec(line);
        const fact = match && factNamed(match[1]);
        if (!fact) return false;
        // A file without git-vsn's banner may be the user's own work. So it may be replaced only if
        // every value but the version is a dummy, such as `""`, `0` or `null`.
        return lines[0] === banner || fact === "version" || NO_VALUE.test(match[2]);
      });
    },
  };
}

/**
 * Returns the fact that a name such as `commit_date` or `_COMMIT_DATE` stands for. The empty name
 * is C's plain `GIT_VSN`, the version.
 */
function factNamed(spelling: string): FactName | undefined {
  if (spelling === "" || spelling === "__version__") return "version";
  const upper = (name: FactName): string => `_${snakeCase(name).toUpperCase()}`;
  return NAMES.find((name) => [name, snakeCase(name), upper(name)].includes(spelling));
}

/**
 * Returns the C macro for a fact. An unknown fact is `""` or `-1`, so that code compiles on every
 * commit.
 */
function define(name: FactName, fact: Value): string {
  const value = fact ?? (TYPES[name].startsWith("string") ? "" : -1);
  const suffix = name === "version" ? "" : `_${snakeCase(name).toUpperCase()}`;
  // Octal escapes are used because they end after three digits, unlike hexadecimal ones. `?` is
  // escaped because `??` could start a trigraph.
  const escape = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  const literal = typeof value === "string"
    ? `"${toByteString(value).replace(/[^ -~]|["\\?]/g, escape)}"`
    : Number(value);
  return `#define GIT_VSN${suffix} ${literal}`;
}

const PYTHON_WORDS: Record<string, string> = { null: "None", true: "True", false: "False" };

function assign(name: FactName, value: Value): string {
  const json = JSON.stringify(value);
  const target = name === "version" ? "__version__ = version" : snakeCase(name);
  return `${target} = ${PYTHON_WORDS[json] ?? json}`;
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, "_$&").toLowerCase();
}
