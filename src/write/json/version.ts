// Finds the "version" key of a JSON object, or the place to add one.

import { certain } from "../../errors.ts";
import type { Facts } from "../../facts.ts";
import type { ParsedFormat } from "../../format/mod.ts";
import { type JsonObject, type Token, valuesAt } from "../../text/jsonc.ts";
import { toByteString } from "../content.ts";
import { Refusal } from "../refusal.ts";
import type { VersionSpan } from "../span.ts";

/**
 * Returns the place of the "version" value in the object at this path of keys. If the object has no
 * such key, it returns the place at which a write will insert one.
 */
export function versionAt(
  text: string,
  json: JsonObject,
  path: string[],
  format: ParsedFormat,
): VersionSpan[] {
  const [open] = path.length ? valuesAt(json, path) : json.tokens;
  if (open?.text !== "{") return [];
  const [value, second] = valuesAt(json, [...path, "version"]);
  if (second) throw new Refusal('it has more than one "version"', "keep one");
  if (value?.text === "{" || value?.text === "[") {
    throw new Refusal('its "version" is not a string', 'make it "0.0.0"');
  }
  const span = {
    id: [...path, "version"].join("."),
    format,
    textFor: (facts: Facts) => JSON.stringify(toByteString(format.render(facts))),
  };
  if (value) return [{ ...span, start: value.start, end: value.end }];
  const addedAfter = ({ end }: Token, lead: string, trail: string): VersionSpan[] => [
    { ...span, start: end, end, frame: [`${lead}"version": `, trail] },
  ];
  const first = certain(json.tokens[open.index + 1]);
  if (first.text === "}") return addedAfter(open, "", "");
  const lead = leadOf(text, open, first);
  // In a lock file, the version is added after the name, because npm would move it there.
  const [name] = "lockfileVersion" in json.value ? valuesAt(json, [...path, "name"]) : [];
  return name?.text[0] === '"' ? addedAfter(name, `,${lead}`, "") : addedAfter(open, lead, ",");
}

/** Returns the line break and indentation before the object's first member. */
function leadOf(text: string, open: Token, first: Token): string {
  const gap = text.slice(open.end, first.start);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]*/.exec(gap.slice(gap.lastIndexOf("\n") + 1))![0];
  return gap.includes("\n") ? newline + indent : indent;
}
