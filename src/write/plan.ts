// What `--write` does to a file: it changes a version, or writes a file that holds nothing of the
// user's, or refuses. Everything in this folder refuses by throwing a `Refusal`.

import { Buffer } from "node:buffer";
import { STORED_FACTS } from "../unpacked/names.ts";
import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";
import { type Content, decode } from "./content.ts";
import { envPlaces, isEnvFile } from "./env_file.ts";
import { isManifest, isUsersJson, jsonPlaces } from "./json_version.ts";
import { checkFoundAgain, MARK, markedPlaces } from "./marks/mod.ts";
import { fill, type Place } from "./place.ts";
import { Refusal } from "./refusal.ts";
import { TOML_LOCKS, tomlLockPlaces } from "./toml_lock.ts";
import { isCode, isLockFile, storedFactsPlace, wholePlace } from "./whole_file.ts";

export interface FileSpec {
  /** The file's name, without its folder. */
  name: string;
  format: ParsedFormat;
  /** For a lock file or a `package.json`: the packages whose manifests are written with it. */
  siblings?: Sibling[];
}

export interface Sibling {
  name: string | undefined;
  /** What its manifest holds now. */
  version: string | undefined;
  format: ParsedFormat;
  /** For npm's lock file: its folder, from that file's. */
  folder?: string;
}

export interface WritePlan extends Content {
  spec: FileSpec;
  places: Place[];
}

/** `bytes` is null for a file that is absent. */
export function planWrite(spec: FileSpec, bytes: Buffer | null): WritePlan {
  const content = decode(bytes ?? Buffer.alloc(0));
  return { ...content, spec, places: placesIn(content, spec, bytes !== null) };
}

/** The first rule that fits decides. */
function placesIn({ text, isUtf16 }: Content, spec: FileSpec, exists: boolean): Place[] {
  const { format, siblings = [] } = spec;
  const name = spec.name.toLowerCase();
  const inUtf8 = (): string => {
    if (!isUtf16) return text;
    throw new Refusal("it is in UTF-16, and its readers expect UTF-8", "save it as UTF-8");
  };
  if (!exists && isLockFile(name)) {
    throw new Refusal("this lock file does not exist", "let your package manager make it first");
  }
  if (name === STORED_FACTS) return [storedFactsPlace(text, format)];
  // A mark that the template itself wrote is not the user's.
  const marked = format.text.includes(MARK) ? [] : markedPlaces(name, text, format);
  if (marked.length) return marked;
  if (isCode(format)) return [wholePlace(name, text, format)];
  if (isEnvFile(name)) return envPlaces(inUtf8(), format);
  if (TOML_LOCKS.has(name)) return tomlLockPlaces(inUtf8(), format, spec.siblings);
  if (exists && isManifest(name)) return jsonPlaces(inUtf8(), format, siblings);
  if (!isLockFile(name) && isUsersJson(name, text)) return jsonPlaces(text, format, []);
  return [wholePlace(name, text, format)];
}

export function isMarked({ places }: WritePlan): boolean {
  return places[0].line !== undefined;
}

/** The file as it is to be. `label` is that of `--pre`. */
export function render(
  plan: WritePlan,
  facts: Facts,
  { label, warn }: { label: string; warn(message: string): void },
): Buffer {
  const edited = fill(plan.text, plan.places, (place) => {
    const text = place.textFor(facts);
    const warning = place.warning?.(text, label);
    if (warning) warn(warning);
    return place.frame ? place.frame[0] + text + place.frame[1] : text;
  });
  if (isMarked(plan)) {
    checkFoundAgain(plan.spec.name.toLowerCase(), edited, plan.spec.format, plan.places);
  }
  return plan.encode(edited);
}
