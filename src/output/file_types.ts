// What `--write` puts in each kind of file. Content is held one character per byte, so that an
// edit keeps every other byte, whatever the file's encoding.

import { Buffer } from "node:buffer";
import type { VersionInfo } from "../facts.ts";
import { setEnvVersion } from "./env_file.ts";
import { setManifestVersion } from "./manifest.ts";

export interface FileType {
  holdsFacts?: true;
  /** The new content. A `SyntaxError` refuses the existing one. */
  render(info: VersionInfo, existing: string): string;
  /** Whether some run of ours, and no other edit, made `content`. */
  isOwn(content: string, before: { committed: string; format?: string }): boolean;
}

type Value = VersionInfo[keyof VersionInfo];

const BANNER = "/* Written by git-vsn. Edits will be lost. */";

/** Declared, so that code which uses a fact type-checks the same on every commit. */
const TYPES: Record<keyof VersionInfo, string> = {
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

const TEXT: FileType = {
  render: ({ version }) => utf8(`${version}\n`),
  // A template can give any text, but the named formats all give a number.
  isOwn: (content, { format }) =>
    /^.*\n$/.test(content) && (/\d\.\d/.test(content) || /\{/.test(format ?? "")),
};

const MANIFEST = /^(package\.json|(deno|jsr)\.jsonc?)$/;

// deno-fmt-ignore
const FILE_TYPES: [name: RegExp, type: FileType, mustExist?: true][] = [
  [MANIFEST, edited(setManifestVersion), true],
  [/\.json$/, generated(["{", "}"], (name, value) =>
    `  "${name}": ${JSON.stringify(value)}${name === "unpushed" ? "" : ","}`)],
  [/\.ts$/, generated([BANNER], (name, value) =>
    `export const ${name}: ${TYPES[name]} = ${JSON.stringify(value)};`)],
  [/\.m?js$/, generated([BANNER], (name, value) =>
    `export const ${name} = ${JSON.stringify(value)};`)],
  [/\.h$/, generated([BANNER], define)],
  [/\.env$|^\.env\./, edited(setEnvVersion)],
];

export function fileTypeOf(name: string, exists: boolean): FileType {
  return FILE_TYPES.find(([pattern, , mustExist]) => pattern.test(name) && (exists || !mustExist))
    ?.[1] ?? TEXT;
}

/** A file of the user's, of which one value is ours. */
function edited(set: (content: string, version: string) => string): FileType {
  return {
    render: ({ version }, existing) => set(existing, utf8(version)),
    isOwn: (content, { committed }) => set(content, "0") === set(committed, "0"),
  };
}

/** A file that is all ours: a first line, a line for each fact, and perhaps a last line. */
function generated(
  [first, ...last]: string[],
  line: (name: keyof VersionInfo, value: Value) => string,
): FileType {
  const names = Object.keys(TYPES) as (keyof VersionInfo)[];
  const render = (value: (name: keyof VersionInfo) => Value): string =>
    utf8([first, ...names.map((name) => line(name, value(name))), ...last, ""].join("\n"));
  const blankValues = (content: string): string =>
    content.replace(/ ("(?:[^"\\\n]|\\.)*"|-?\d+|true|false|null)(?=[,;]?$)/gm, " 0");
  return {
    holdsFacts: true,
    render: (info) => render((name) => info[name]),
    isOwn: (content) => blankValues(content) === render(() => 0),
  };
}

/** Every fact is defined, so that code compiles on every commit: an unknown one is `""` or `-1`. */
function define(name: keyof VersionInfo, fact: Value): string {
  const value = fact ?? (TYPES[name].startsWith("string") ? "" : -1);
  const suffix = name === "version" ? "" : `_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
  // Octal escapes end after three digits, unlike hexadecimal ones. `??` could start a trigraph.
  const escape = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  const literal = typeof value === "string"
    ? `"${utf8(value).replace(/[^ -~]|["\\?]/g, escape)}"`
    : Number(value);
  return `#define GIT_VSN${suffix} ${literal}`;
}

function utf8(text: string): string {
  return Buffer.from(text).toString("latin1");
}
