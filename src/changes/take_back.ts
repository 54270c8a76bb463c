// Undoes a write in one file: each place that git-vsn writes gets its value from the commit's copy.

import type { Buffer } from "node:buffer";
import { withLineEndsOf } from "../write/content.ts";
import { fill, type Place } from "../write/place.ts";
import { planWrite, type WritePlan } from "../write/plan.ts";
import { Refusal, unlessRefused } from "../write/refusal.ts";

/** A place, and the text that it holds now. */
export interface PlacedValue {
  place: Place;
  text: string;
}

export interface TakenBack {
  bytes: Buffer;
  /** The values that differed from the commit's, and that `bytes` no longer has. */
  written: PlacedValue[];
  /** The values whose places the commit's copy lacks. They stay as they are. */
  added: PlacedValue[];
}

const SET_ASIDE = "put the version back by hand, or drop every edit to the file with git restore";

export function takeBack(file: WritePlan, committed: WritePlan): TakenBack {
  const { text, places } = file;
  if (places[0]?.holds === "users_text") {
    throw new Refusal("it holds more than git-vsn writes, and that would be lost", SET_ASIDE);
  }
  const partners = pair(file, committed);
  const filled = valuesIn(file);
  const edits = filled.flatMap(({ place }) => {
    const partner = partners.get(place);
    if (!partner) return [];
    if (partner.frame) return [{ place, value: "", ...withFrame(text, place, partner.frame) }];
    const value = withLineEndsOf(text, committed.text.slice(partner.start, partner.end));
    const { start, end } = place;
    return value === text.slice(start, end) ? [] : [{ place, value, start, end }];
  });
  const bytes = file.encode(fill(text, edits, ({ value }) => value));
  // Removing a "version" that a write added to JSON can leave a stray comma, so the result is
  // parsed again.
  const isCut = edits.some(({ place }) => partners.get(place)!.frame);
  if (isCut && !unlessRefused(() => planWrite(file.spec, bytes))) throw editedAround();
  return {
    bytes,
    written: edits.map(({ place }) => ({ place, text: text.slice(place.start, place.end) })),
    // If the result is the commit's copy, nothing is left that the user would have to set.
    added: bytes.equals(committed.encode(committed.text))
      ? []
      : filled.filter(({ place }) => !partners.has(place)),
  };
}

/**
 * Returns the value of each place, except for a place that holds a stand-in or is still to be
 * added.
 */
export function valuesIn({ text, places }: WritePlan): PlacedValue[] {
  return places.filter(({ frame, holds }) => !frame && !holds)
    .map((place) => ({ place, text: text.slice(place.start, place.end) }));
}

/**
 * Pairs each place with the same place in the commit's copy, by its id. A marked line that was
 * edited has a new id, so the lines that are left over are paired in order.
 */
function pair(file: WritePlan, committed: WritePlan): Map<Place, Place> {
  const originals = committed.places.filter(({ holds }) => holds !== "users_text");
  const [own, theirs] = [byId(file.places), byId(originals)];
  const partners = new Map<Place, Place>();
  for (const [id, places] of own) {
    const others = theirs.get(id);
    if (others?.length !== places.length) continue;
    if (valuesDiffer(committed, others) && !isInSameOrder(file, places, committed, others)) {
      throw editedAround();
    }
    places.forEach((place, i) => partners.set(place, others[i]));
  }
  const taken = new Set(partners.values());
  const left = file.places.filter((place) => !partners.has(place));
  const spare = originals.filter((place) => !taken.has(place));
  if (left.length === 0 || spare.length === 0) return partners;
  const formats = (places: Place[]): string => places.map(({ format }) => format.text).join("\n");
  const areMarked = [...left, ...spare].every(({ line }) => line);
  // Pairing edited lines by their order is a guess. If their committed values differ, a wrong guess
  // would swap them, so the undo is refused.
  const isGuess = spare.some(({ format }) =>
    valuesDiffer(committed, spare.filter((other) => other.format.text === format.text))
  );
  if (!areMarked || formats(left) !== formats(spare) || isGuess) throw editedAround();
  left.forEach((place, i) => partners.set(place, spare[i]));
  return partners;
}

function valuesDiffer({ text }: WritePlan, places: Place[]): boolean {
  return new Set(places.map(({ start, end }) => text.slice(start, end))).size > 1;
}

/**
 * Returns whether several places with the same id, such as two identical marked lines, are still in
 * the commit's order. The lines that occur once in each copy serve as landmarks: if one of them is
 * now on the other side of a place, the user has reordered the file.
 */
function isInSameOrder(
  file: WritePlan,
  places: Place[],
  committed: WritePlan,
  originals: Place[],
): boolean {
  const [now, before] = [linePositions(file, places), linePositions(committed, originals)];
  return [...now].every(([line, position]) => {
    const earlier = before.get(line) ?? null;
    return position === null || earlier === null || position === earlier;
  });
}

/** Maps each line to the number of places before it, or to null if the line is repeated. */
function linePositions({ text }: WritePlan, places: Place[]): Map<string, number | null> {
  const positions = new Map<string, number | null>();
  fill(text, places, () => "\0").split("\0").forEach((stretch, position) => {
    for (const line of stretch.split("\n").map((line) => line.trim()).filter(Boolean)) {
      positions.set(line, positions.has(line) ? null : position);
    }
  });
  return positions;
}

function byId(places: Place[]): Map<string, Place[]> {
  const groups = new Map<string, Place[]>();
  for (const place of places) groups.set(place.id, [...groups.get(place.id) ?? [], place]);
  return groups;
}

/**
 * Returns the range of all that a write added: the value, and the text around it, such as
 * `GIT_VSN=`.
 */
function withFrame(
  text: string,
  { start, end }: Place,
  frame: string[],
): { start: number; end: number } {
  let [lead, trail] = frame.map((part) => withLineEndsOf(text, part));
  // A write may have added a line break to the user's last line. It stays if more lines now follow.
  if (trail.endsWith("\n") && end + trail.length < text.length) lead = lead.trimStart();
  if (!text.endsWith(lead, start) || !text.startsWith(trail, end)) throw editedAround();
  return { start: start - lead.length, end: end + trail.length };
}

function editedAround(): Refusal {
  return new Refusal(
    "the lines around a written version were edited or moved, so its committed value is not certain",
    SET_ASIDE,
  );
}
