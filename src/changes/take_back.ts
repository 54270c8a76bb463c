// Puts the values of the commit's copy back into the places that we write.

import type { Buffer } from "node:buffer";
import { withLineEndsOf } from "../write/content.ts";
import { fill, type Place } from "../write/place.ts";
import { isMarked, planWrite, type WritePlan } from "../write/plan.ts";
import { Refusal, unlessRefused } from "../write/refusal.ts";

export interface TakenBack {
  bytes: Buffer;
  /** The places that did not hold what the commit holds, each with what it held. */
  written: { place: Place; text: string }[];
  /** The places that the commit's copy lacks. They stay as they are. */
  added: Place[];
}

const SET_ASIDE = "set your own edit to it aside for now, or drop every edit with git restore";

export function takeBack(file: WritePlan, committed: WritePlan): TakenBack {
  const { text, places } = file;
  if (places[0]?.holds === "users_text") {
    throw new Refusal("it holds more than we write, and that would be lost", SET_ASIDE);
  }
  const partners = pair(file, committed);
  const filled = places.filter(({ frame, holds }) => !frame && !holds);
  const edits = filled.flatMap((place) => {
    const partner = partners.get(place);
    if (!partner) return [];
    if (partner.frame) return [{ place, value: "", ...withFrame(text, place, partner.frame) }];
    const value = withLineEndsOf(text, committed.text.slice(partner.start, partner.end));
    const { start, end } = place;
    return value === text.slice(start, end) ? [] : [{ place, value, start, end }];
  });
  const bytes = file.encode(fill(text, edits, ({ value }) => value));
  // To take a member out of JSON can leave a stray comma.
  const isCut = edits.some(({ place }) => partners.get(place)!.frame);
  if (isCut && !unlessRefused(() => planWrite(file.spec, bytes))) throw editedAround();
  return {
    bytes,
    written: edits.map(({ place }) => ({ place, text: text.slice(place.start, place.end) })),
    added: filled.filter((place) => !partners.has(place)),
  };
}

/** Each place with its like in the commit's copy: by its id, or else as the same edited line. */
function pair(file: WritePlan, committed: WritePlan): Map<Place, Place> {
  const originals = committed.places.filter(({ holds }) => holds !== "users_text");
  const [own, theirs] = [byId(file.places), byId(originals)];
  const partners = new Map<Place, Place>();
  for (const [id, places] of own) {
    const others = theirs.get(id);
    if (others?.length === places.length) {
      places.forEach((place, i) => partners.set(place, others[i]));
    }
  }
  const taken = new Set(partners.values());
  const left = file.places.filter((place) => !partners.has(place));
  const spare = originals.filter((place) => !taken.has(place));
  if (left.length === 0 || spare.length === 0) return partners;
  const formats = (places: Place[]): string => places.map(({ format }) => format.text).join("\n");
  if (!isMarked(file) || !isMarked(committed) || formats(left) !== formats(spare)) {
    throw editedAround();
  }
  left.forEach((place, i) => partners.set(place, spare[i]));
  return partners;
}

function byId(places: Place[]): Map<string, Place[]> {
  const groups = new Map<string, Place[]>();
  for (const place of places) groups.set(place.id, [...groups.get(place.id) ?? [], place]);
  return groups;
}

/** All that a write added, where the commit's copy has no such place. */
function withFrame(
  text: string,
  { start, end }: Place,
  frame: string[],
): { start: number; end: number } {
  let [lead, trail] = frame.map((part) => withLineEndsOf(text, part));
  // The line break that ended the user's last line stays, if more lines have followed ours.
  if (trail.endsWith("\n") && end + trail.length < text.length) lead = lead.trimStart();
  if (!text.endsWith(lead, start) || !text.startsWith(trail, end)) throw editedAround();
  return { start: start - lead.length, end: end + trail.length };
}

function editedAround(): Refusal {
  return new Refusal(
    "it has been edited around a value, which can no longer be told from the rest",
    SET_ASIDE,
  );
}
