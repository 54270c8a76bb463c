// Sets GIT_VSN in an env file. Shells and dotenv readers both read these, so a line on which they
// could differ is refused.

import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";
import { toByteString } from "./content.ts";
import type { Place } from "./place.ts";
import { Refusal } from "./refusal.ts";

/** The endings that make `.env.NAME` a file in another language. */
const OTHER_LANGUAGES = "json[5c]?|ya?ml|toml|xml|php|[cm]?[jt]sx?|h|py|rb|exs?|lua|go|nix|" +
  "ps1|bat|cmd|fish|nu|csh|md|gpg|age|enc";
const ENV_FILE = new RegExp(String.raw`\.env$|^\.env\.(?!(.*\.)?(${OTHER_LANGUAGES})$)`);

const QUOTED = String.raw`'[^']*'|"[^"\\]*(?:\\[^][^"\\]*)*"|${"`[^`]*`"}`;
const NAME = String.raw`^[ \t]*(?:export[ \t]+)?[\w.-]+[ \t]*=`;
/** It starts after a space or a line break, unless a backslash has made that a part of a word. */
const COMMENT = String.raw`(?<!\S|\\\s)#.*`;

/** For a dotenv reader, a quote counts only at the start of a value. This captures an open one. */
const DOTENV_STRING = new RegExp(String.raw`${NAME}[ \t]*(?:(${QUOTED})|(["']))`, "gm");
/** For a shell, a quote counts anywhere outside a comment, and a backslash joins two lines. */
const SHELL_STRING = new RegExp(String.raw`${COMMENT}|(\\\r?\n|\\[^]|${QUOTED})`, "g");

const OUR_LINE = /^[ \t]*(?:export[ \t]+)?GIT_VSN(?:[ \t]+=[ \t]*|=(?:[ \t]+(?=["']))?)/gm;
/** A value that is one word on one line for every reader, and what may follow it. */
const LONE_VALUE = new RegExp(
  String.raw`^((?:${QUOTED})(?:\\'|${QUOTED})*|[^\s#;&|<>\\'"${"`"}]*)(?:[ \t]+#.*|[ \t]*)$`,
);

/** `name` is in lower case. */
export function isEnvFile(name: string): boolean {
  return ENV_FILE.test(name);
}

export function envPlaces(text: string, format: ParsedFormat): Place[] {
  if (text.includes("\0")) throw new Refusal("it is not UTF-8 text", "save it as UTF-8");
  const place = {
    id: "GIT_VSN",
    format,
    textFor: (facts: Facts) => quoteValue(toByteString(format.render(facts))),
  };
  const places = findValues(text).map((start) => {
    const old = LONE_VALUE.exec(/^.*/.exec(text.slice(start))![0]);
    if (!old) throw notAlone(text, start);
    return { ...place, start, end: start + old[1].length };
  });
  if (places.length) return places;
  return [{ ...place, start: text.length, end: text.length, frame: lineToAppend(text) }];
}

/** Where the value starts, on each line that sets GIT_VSN and is not inside another's value. */
function findValues(text: string): number[] {
  const forDotenv = text.replace(DOTENV_STRING, (whole, string = "", open, at) => {
    if (!open) return whole.slice(0, whole.length - string.length) + hidden(string);
    throw new Refusal("has a quote that never closes", "close it").atLine(lineAt(text, at));
  });
  const forShell = text.replace(SHELL_STRING, hidden);
  const starts = [];
  const lines = new Set<number>();
  for (const { 0: start, index } of text.matchAll(OUR_LINE)) {
    const name = index + start.indexOf("GIT_VSN");
    const [inDotenv, inShell] = [forDotenv, forShell].map((view) => view[name] === "G");
    if (inDotenv !== inShell || (inShell && forShell[index - 1] === "_")) {
      throw notAlone(text, index);
    }
    if (inShell) starts.push(index + start.length);
    lines.add(name);
  }
  for (const { index } of forShell.matchAll(/(?<![\w$.{-])GIT_VSN=/g)) {
    if (!lines.has(index) && forDotenv[index] === "G") throw notAlone(text, index);
  }
  return starts;
}

function hidden(text: string): string {
  return "_".repeat(text.length);
}

function lineToAppend(text: string): [string, string] {
  if (/^[ \t]*[^\s#]/m.test(text) && !new RegExp(NAME, "m").test(text)) {
    throw new Refusal("it sets no variable, so it may be no env file", "add a line GIT_VSN=dev");
  }
  const newline = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  const ending = /[^\r\n]$/.test(text) ? newline : "";
  // A shell would join our line to one that ends in a backslash.
  const gap = (text + ending).endsWith(`\\${newline}`) ? newline : "";
  return [`${ending}${gap}GIT_VSN=`, newline];
}

function notAlone(text: string, at: number): Refusal {
  return new Refusal(
    "sets GIT_VSN in a way that shells and dotenv readers may not read alike",
    "put GIT_VSN=dev on a line of its own, outside any quotes",
  ).atLine(lineAt(text, at));
}

function lineAt(text: string, at: number): number {
  return text.slice(0, at).split(/\r\n|\r|\n/).length;
}

/** Safe for a shell always, and the same for dotenv readers wherever the two can agree. */
function quoteValue(text: string): string {
  if (/[\r\n]/.test(text)) {
    throw new Refusal("the version has a line break", "give a version of one line");
  }
  if (/^\w[\w.+~/-]*$/.test(text)) return text;
  if (text.includes("'") && !/["$`\\!]/.test(text)) return `"${text}"`;
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
