// Parses `--format`, which is the name of a format, or a template with placeholders in braces.

import { GitVsnError, quote } from "../errors.ts";
import { type Format, NAMED_FORMATS } from "./named.ts";
import { type Placeholder, PLACEHOLDERS } from "./placeholders.ts";

export type { Shape } from "./placeholders.ts";

/** One piece of a template: literal text, or a placeholder. */
export type Piece = string | Placeholder;

export interface ParsedFormat extends Format {
  /** The format as the user gave it. */
  text: string;
  isTemplate: boolean;
  /** The template's pieces. A named format has a single piece, which is a placeholder. */
  pieces: Piece[];
}

/** Matches a doubled brace, a placeholder, or a stray brace. */
const BRACES = /(\{\{|\}\}|\{[^{}]*\}|[{}])/;

export function isFormatName(text: string): boolean {
  return Object.hasOwn(NAMED_FORMATS, text);
}

export function parseFormat(text: string): ParsedFormat {
  const isTemplate = !isFormatName(text);
  const pieces = isTemplate ? splitTemplate(text) : [PLACEHOLDERS.get(text)!];
  return {
    text,
    isTemplate,
    pieces,
    needs: placeholdersOf(pieces).flatMap((piece) => piece.needs),
    render: (facts) =>
      pieces.map((piece) => typeof piece === "string" ? piece : piece.render(facts)).join(""),
  };
}

export function placeholdersOf(pieces: Piece[]): Placeholder[] {
  return pieces.filter((piece) => typeof piece !== "string");
}

function splitTemplate(template: string): Piece[] {
  const subject = `--format ${quote(template)}`;
  const pieces = templatePieces(template, subject);
  if (placeholdersOf(pieces).length) return pieces;
  const names = Object.keys(NAMED_FORMATS).join(", ");
  throw new GitVsnError(
    "usage",
    `Cannot use ${subject}: expected ${names} or a template such as {major}.{minor}`,
  );
}

/**
 * Splits a template into literal text and placeholders. Error messages refer to the template as
 * `subject`. `extra` defines more placeholders, by mapping each name, such as `date`, to the text
 * that replaces it.
 */
export function templatePieces(
  template: string,
  subject: string = quote(template),
  extra: ReadonlyMap<string, string> = new Map(),
): Piece[] {
  return template.split(BRACES).flatMap((text, i): Piece[] => {
    if (i % 2 === 0) return text ? [text] : [];
    if (text === "{{" || text === "}}") return [text.charAt(0)];
    const placeholder = PLACEHOLDERS.get(text.slice(1, -1)) ?? extra.get(text.slice(1, -1));
    if (placeholder) return [placeholder];
    const reason = text.length === 1 ? "a brace has no partner" : `${quote(text)} is unknown`;
    const names = [...PLACEHOLDERS.keys(), ...extra.keys()].map((name) => `{${name}}`).join(" ");
    throw new GitVsnError(
      "usage",
      `Cannot use ${subject}: ${reason}; expected {{ or }} for a brace itself, or ${names}`,
    );
  });
}
