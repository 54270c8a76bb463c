// Decides what a write does to a file: it changes the versions in it, or writes it whole, or
// refuses. The code in this folder refuses by throwing a `Refusal`.

import { Buffer } from "node:buffer";
import { STORED_FACTS } from "../unpacked/names.ts";
import type { Facts } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";
import { type Content, decode } from "./content.ts";
import { denoLockPlaces, type MemberDependency } from "./deno_lock.ts";
import type { Registry } from "./dependencies.ts";
import { envPlaces, isEnvFile } from "./env_file.ts";
import {
  isManifest,
  manifestPlaces,
  otherJsonPlaces,
  parseJson,
  registryOf,
} from "./json_version.ts";
import { checkFoundAgain, MARK, markedPlaces } from "./marks/mod.ts";
import { fill, type Place } from "./place.ts";
import { Refusal, unlessRefused } from "./refusal.ts";
import { TOML_LOCKS, tomlLockPlaces } from "./toml_lock.ts";
import { isCode, isLockFile, storedFactsPlace, wholePlace } from "./whole_file.ts";

export interface FileSpec {
  /** The file's name, without its folder. */
  name: string;
  format: ParsedFormat;
  /** The packages whose manifests are written with this file. Its pins and entries follow them. */
  siblings?: Sibling[];
  /** For a declared `deno.lock`: the dependencies of the members that are declared with it. */
  dependencies?: MemberDependency[];
  /** For a `Cargo.toml`: the crate inherits a version that is written in another manifest. */
  isInheriting?: boolean;
}

export interface Sibling {
  name: string | undefined;
  /** The version that the package's manifest holds now. */
  version: string | undefined;
  format: ParsedFormat;
  /** For an npm or Deno package: its registry, and the path of its manifest. */
  registry?: Registry;
  path?: string;
  /** The package's folder, relative to npm's lock file. It is set only for that file's siblings. */
  folder?: string;
}

export interface WritePlan extends Content {
  spec: FileSpec;
  places: Place[];
}

/** Finds the places to write in a file. `bytes` is null if the file is absent. */
export function planWrite(spec: FileSpec, bytes: Buffer | null): WritePlan {
  const content = decode(bytes ?? Buffer.alloc(0));
  return { ...content, spec, places: placesIn(content, spec, bytes !== null) };
}

/** Returns the file's places. The first rule that applies to the file decides. */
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
  // If the template itself contains `@git-vsn`, then a mark in the file came from an earlier write,
  // and is ignored.
  const marked = format.text.includes(MARK) ? [] : markedPlaces(name, text, format);
  if (marked.length) return registryOf(name) ? withUnmarked(marked, name, text, spec) : marked;
  if (spec.isInheriting) return [];
  if (isCode(format)) return [wholePlace(name, text, format)];
  if (isEnvFile(name)) return envPlaces(inUtf8(), format);
  if (TOML_LOCKS.has(name)) return tomlLockPlaces(inUtf8(), format, spec.siblings);
  if (spec.dependencies) return denoLockPlaces(text, parseJson(inUtf8()), spec.dependencies);
  if (exists && isManifest(name)) return manifestPlaces(name, inUtf8(), format, siblings);
  const inJson = isLockFile(name) ? null : otherJsonPlaces(name, text, format, spec.siblings);
  return inJson ?? [wholePlace(name, text, format)];
}

/** In a manifest that has marks, the version and the pins that it already has are written too. */
function withUnmarked(marked: Place[], name: string, text: string, spec: FileSpec): Place[] {
  const others = isCode(spec.format)
    ? []
    : unlessRefused(() => manifestPlaces(name, text, spec.format, spec.siblings ?? []));
  if (others) {
    const isMarkedToo = ({ start, end }: Place): boolean =>
      marked.some((place) => place.start < end && place.end > start);
    return [...marked, ...others.filter((place) => !place.frame && !isMarkedToo(place))];
  }
  if (marked.some(({ id }) => /\bversion["']?\s*:/.test(id))) return marked;
  const warning =
    "only the marked lines are written, because the JSON cannot be read; correct it, " +
    'or mark the line of its "version" too';
  return marked.with(0, { ...marked[0], warning: () => warning });
}

export function isMarked({ places }: WritePlan): boolean {
  return places[0]?.line !== undefined;
}

/**
 * Tells what the write will do to one quoted value in the file. `value` is its text, and `start`
 * its offset. Returns a format that renders the new value, or null if the write leaves it alone.
 */
export function formatOfValue(
  { text, places }: WritePlan,
  start: number,
  value: string,
): ParsedFormat | null {
  const place = places.find((place) =>
    !place.holds && !place.frame && place.start < start + value.length && place.end > start
  );
  if (!place) return null;
  // The place may be only a part of the value, or a template that takes in the text around it.
  const render = (facts: Facts): string =>
    /^[^"'/]*/.exec(fill(text, [place], () => place.textFor(facts)).slice(start))![0];
  return { ...place.format, render };
}

/** Returns the file's new content. `label` is the value of `--pre`. */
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
    const marked = plan.places.filter(({ line }) => line);
    checkFoundAgain(plan.spec.name.toLowerCase(), edited, plan.spec.format, marked);
  }
  return plan.encode(edited);
}
