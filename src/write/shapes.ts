// Builds regular expressions that match whatever a template can print. A write uses them to find
// the old value in a file: for `{major}.{minor}`, they find `1.2` or `0.0`.

import type { Piece, Shape } from "../format/mod.ts";
import { toByteString } from "./content.ts";

export const STAGE = "a|b|rc|alpha|beta|pre|post|dev|cr|m|final|release";

/**
 * Matches a version such as `1.2`, `1.2.3rc1.dev2`, `4.2.7.Final` or `1.3.0-pre+H`, but not
 * `1.2.tar.gz`. Use it with the `i` flag.
 */
export const VERSION = String
  .raw`\d+(?:\.\d+)+(?:\.?(?:${STAGE})(?:\.?\d+)?)*(?:[-+~][0-9a-z.+~-]*[0-9a-z])?`;

/**
 * Matches a version's numbers and any pre-release words such as `rc.1` after them. In
 * `1.2-rc.1-blue`, it matches `1.2-rc.1`.
 */
export const BARE_VERSION = String.raw`\d+(?:\.\d+)+(?:[.-]?(?:${STAGE})(?![a-z])(?:\.?\d+)?)*`;

/** Matches one character of a version in any named format, including a tag's prefix. */
export const CHAR = String.raw`[\w.+~/@\x80-\xff-]`;

/**
 * A shape is the kind of text that a placeholder prints, such as "hash" for `{sha}`. Each has a
 * pattern that matches such text, and a sample that a user can commit in place of the real value.
 */
const SHAPES: Record<Shape, [pattern: string, sample: string]> = {
  version: [VERSION, "0.0.0"],
  tag: [String.raw`(?=${CHAR}{0,256}\d[._]\d)${CHAR}{3,512}`, "0.0.0"],
  number: [String.raw`\d{1,15}`, "0"],
  hash: ["[0-9a-f]{4,64}", "0000000"],
  boolean: ["true|false", "false"],
  date: [String.raw`[\dT:+-]{1,30}Z`, "1970-01-01T00:00:00Z"],
  word: ["[0-9A-Za-z.-]{0,256}", "dev"],
  branch: [`${CHAR}{1,512}`, "main"],
};

/**
 * Returns the source of a regular expression that matches whatever the template `pieces` can print.
 * `widen` returns extra patterns to accept for a placeholder of a given shape.
 */
export function patternOf(pieces: Piece[], widen: (shape: Shape) => string[] = () => []): string {
  return pieces.map((piece) =>
    typeof piece === "string"
      ? toByteString(piece).replace(/\W/g, "\\$&")
      : `(?:${[SHAPES[piece.shape][0], ...widen(piece.shape)].join("|")})`
  ).join("");
}

export function sampleOf(pieces: Piece[]): string {
  return pieces.map((piece) => typeof piece === "string" ? piece : SHAPES[piece.shape][1]).join("");
}

/** Returns each version that the text has, such as the `1.2.0` in `app-1.2.0.tar.gz`. */
export function versionsIn(text: string): string[] {
  return text.match(new RegExp(VERSION, "gi")) ?? [];
}
