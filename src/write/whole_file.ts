// A file that is written whole, which it may be only if it holds nothing of the user's.

import { Buffer } from "node:buffer";
import { quote } from "../errors.ts";
import { markerFiles } from "../export/marker.ts";
import { STORED_FACTS } from "../export/names.ts";
import { isStoredFacts } from "../export/stored_facts.ts";
import { type Facts, INFO_NEEDS, STORED_NEEDS, toInfo } from "../facts.ts";
import { type ParsedFormat, placeholdersOf } from "../format/mod.ts";
import { utf8 } from "./content.ts";
import { GENERATORS } from "./generated.ts";
import { HOW_TO_MARK } from "./marks/mod.ts";
import type { WritePlan } from "./plan.ts";
import { Refusal } from "./refusal.ts";
import { sampleOf } from "./shapes.ts";
import { fitsFormat, isOneWord, isStandIn } from "./stand_in.ts";

const CODE = /[="'`{\n]|^\s*(#|export\s)/;

/** Whether the template is a piece of source code, where `{major}.{minor}` is only a version. */
export function isCode({ pieces }: ParsedFormat): boolean {
  return CODE.test(sampleOf(pieces));
}

/** `name` is in lower case. */
export function writeWhole(name: string, text: string, format: ParsedFormat): WritePlan {
  const named = GENERATORS.find(({ names }) => names.test(name));
  const generator = isCode(format) ? undefined : named;
  // What `describe` gives is a tag's name, which need not look like a version.
  const mayFit = !generator && (format.isTemplate || format.text === "describe");
  const isOurs = isStandIn(text) || named?.holdsOnlyFacts(text) ||
    (mayFit && fitsFormat(text, format));
  return {
    needs: generator ? [...format.needs, ...INFO_NEEDS] : format.needs,
    usersPart: isOurs ? "" : text,
    render(facts) {
      if (isCode(format)) checkValues(format, facts);
      const result = format.render(facts);
      const whole = generator ? generator.render(toInfo(facts, result)) : `${result}\n`;
      // GIT_VSN need not be a number, so the last run's may not have been one either.
      const wasGiven = facts.source !== "git" && facts.parts === null && isOneWord(text);
      if (isOurs || wasGiven || utf8(whole) === text) return Buffer.from(whole);
      throw new Refusal(
        "it holds more than a version, and that would be lost",
        remedy(name, format),
      );
    },
  };
}

/** `.git-vsn.json`, as an archive has it. */
export function writeStoredFacts(text: string): WritePlan {
  const generator = GENERATORS.find(({ names }) => names.test(STORED_FACTS))!;
  if (!isStandIn(text) && !isStoredFacts(text) && !generator.holdsOnlyFacts(text)) {
    throw new Refusal("it is not as git-vsn archive writes it", "move it out of the way");
  }
  return {
    needs: [...STORED_NEEDS],
    usersPart: "",
    render: (facts) => Buffer.from(markerFiles(facts)[STORED_FACTS]),
  };
}

/** A branch's name, or `GIT_VSN`, must stay text inside the user's quotes. */
function checkValues({ pieces, text }: ParsedFormat, facts: Facts): void {
  const isUnsafe = (value: string): boolean =>
    /["`$\\\p{Cc}]|\*\//u.test(value) || (value.includes("'") && text.includes("'"));
  const unsafe = placeholdersOf(pieces).map((piece) => piece.render(facts)).find(isUnsafe);
  if (unsafe === undefined) return;
  throw new Refusal(
    `${quote(unsafe)} could break out of the template's quotes`,
    "use {branchSlug} for a branch, and {short} for a version",
  );
}

function remedy(name: string, format: ParsedFormat): string {
  if (isCode(format)) {
    return `if an earlier template wrote all of it, delete it once; else ${HOW_TO_MARK}`;
  }
  return name.endsWith(".json")
    ? `give it a top-level "version" string, or ${HOW_TO_MARK}`
    : HOW_TO_MARK;
}
