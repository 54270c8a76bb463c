// Parses JSON that may have comments and trailing commas, and records where each value is in the
// text.

import { BadText, nullIfExpected } from "../errors.ts";
import { strictObject } from "./json.ts";

export interface Token {
  text: string;
  start: number;
  end: number;
  /** The token's position in the list of all tokens. */
  index: number;
}

export interface JsonObject {
  value: Record<string, unknown>;
  tokens: Token[];
  /**
   * A cache for `valuesAt`. `indexes[n]` maps each path of `n` keys to the first token of each
   * value at that path.
   */
  indexes: Map<string, Token[]>[];
}

/** These limits are far beyond any manifest, and well within the runtime's stack and memory. */
const MAX_DEPTH = 100;
const MAX_TOKENS = 1_000_000;
const NO_OBJECT = "it is not a JSON object";

export class TooMuchJson extends BadText {}

/**
 * Parses a JSON object that may have comments and trailing commas. Throws a `BadText` for any other
 * text.
 */
export function parseObject(text: string): JsonObject {
  const tokens = [...tokenize(text)];
  if (tokens.length === 0) throw new BadText(NO_OBJECT);
  const isTrailingComma = (text: string, i: number): boolean =>
    text === "," && /^[}\]]$/.test(tokens[i + 1]?.text) && !/^[{[]$/.test(tokens[i - 1].text);
  const value = strictObject(text) ??
    strictObject(tokens.map(({ text }, i) => isTrailingComma(text, i) ? "" : text).join(" "));
  if (!value) throw new BadText("it is not valid JSON");
  return { value, tokens, indexes: [] };
}

/**
 * Returns the first token of the value at this path of keys. A repeated key gives several tokens.
 */
export function valuesAt({ tokens, indexes }: JsonObject, path: string[]): Token[] {
  indexes[path.length] ??= indexAt(tokens, path.length);
  return indexes[path.length].get(JSON.stringify(path)) ?? [];
}

/**
 * Returns the top-level "version", reading no further than that key. Returns null unless it is a
 * string with no escapes.
 */
export function topLevelVersion(text: string): string | null {
  try {
    let before = ["", ""];
    for (const token of tokenize(text)) {
      if (token.depth !== 1) continue;
      if (before[0] === '"version"' && before[1] === ":") {
        return /^"([^\\]*)"$/.exec(token.text)?.[1] ?? null;
      }
      before = [before[1], token.text];
    }
    return null;
  } catch (error) {
    return nullIfExpected(error);
  }
}

function indexAt(tokens: Token[], depth: number): Map<string, Token[]> {
  const index = new Map<string, Token[]>();
  /**
   * The path to the current token: the last key read in each enclosing object, or null for an
   * array.
   */
  const keys: (string | null)[] = [];
  tokens.forEach(({ text }, i) => {
    if (text === "{" || text === "[") keys.push(null);
    else if (text === "}" || text === "]") keys.pop();
    else if (text === ":" && keys.length <= depth) {
      keys[keys.length - 1] = JSON.parse(tokens[i - 1].text);
      if (keys.length < depth) return;
      const path = JSON.stringify(keys);
      if (!index.has(path)) index.set(path, []);
      index.get(path)!.push(tokens[i + 1]);
    }
  });
  return index;
}

function* tokenize(text: string): Generator<Token & { depth: number }> {
  // This matches white space or a comment, or else captures a token: a string, a word or
  // punctuation.
  const pattern =
    /[ \t\r\n]+|\/\/.*|\/\*[^]*?\*\/|("[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|[{}[\]:,])/y;
  let [count, depth] = [0, 0];
  for (let start = 0; start < text.length; start = pattern.lastIndex) {
    const match = pattern.exec(text);
    if (!match) {
      throw new BadText(
        `it is not valid JSON (line ${text.slice(0, start).split("\n").length})`,
      );
    }
    const [, token] = match;
    if (!token) continue;
    if (count === 0 && token !== "{") throw new BadText(NO_OBJECT);
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    if (depth > MAX_DEPTH) throw new TooMuchJson(`it is nested more than ${MAX_DEPTH} deep`);
    if (++count > MAX_TOKENS) {
      throw new TooMuchJson("it has more than a million keys, values and punctuation characters");
    }
    yield { text: token, start, end: pattern.lastIndex, index: count - 1, depth };
  }
}
