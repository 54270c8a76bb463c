// Reads as much of YAML as it takes for the lock files of pnpm and Yarn, and for pnpm's list of
// workspace members.

import { certain } from "../errors.ts";

export interface YamlValue {
  /** The keys that lead to the value. */
  keys: string[];
  /** The value without its quotes. Escapes are not decoded. */
  text: string;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
/**
 * Matches a line's key. Yarn writes a very long key as `? KEY`, with the colon on the next line.
 */
const KEY = new RegExp(String.raw`^\? (.*)|^(${QUOTED}|[^\s"'#[{-].*?) *:(?:\s+|$)`);
/** Matches a comment, or else captures one item of a list in brackets. */
const ITEM = new RegExp(String.raw`#.*|(${QUOTED}|[^\s,[\]]+)`, "g");
const SCALAR = new RegExp(String.raw`^(?:${QUOTED}|[^#].*?(?=\s+#|$))`);

/** Returns each string in the text. A list gives one value for each item. */
export function yamlValues(yaml: string): YamlValue[] {
  const values: YamlValue[] = [];
  const open: { indent: number; key: string }[] = [];
  let isInBrackets = false;
  for (const line of yaml.split(/\r\n|\r|\n/)) {
    let rest = line.trim();
    const [withColon, long, short] = (isInBrackets ? null : KEY.exec(rest)) ?? [];
    if (withColon) {
      const indent = line.search(/\S/);
      while (open.length && open.at(-1)!.indent >= indent) open.pop();
      open.push({ indent, key: unquoted(certain(long ?? short)) });
      rest = rest.slice(withColon.length);
    }
    isInBrackets ||= rest.startsWith("[");
    const items = isInBrackets
      ? [...rest.matchAll(ITEM)].flatMap(([, item]) => item ?? [])
      : SCALAR.exec(rest.replace(/^(-\s+|:$)/, "")) ?? [];
    if (/\]\s*(#.*)?$/.test(rest)) isInBrackets = false;
    for (const item of items) {
      values.push({ keys: open.map(({ key }) => key), text: unquoted(item) });
    }
  }
  return values;
}

function unquoted(text: string): string {
  return /^["']/.test(text) ? text.slice(1, -1) : text;
}
