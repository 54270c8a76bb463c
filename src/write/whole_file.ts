// A file that is written whole, which it may be only if it holds nothing of the user's.

import { quote } from "../errors.ts";
import { vsnFiles } from "../unpacked/vsn_file.ts";
import { STORED_FACTS } from "../unpacked/names.ts";
import { isStoredFacts } from "../unpacked/stored_facts.ts";
import { type Facts, INFO_NEEDS, STORED_NEEDS, toInfo } from "../facts.ts";
import { type ParsedFormat, placeholdersOf } from "../format/mod.ts";
import { strictObject } from "../text/json.ts";
import { toByteString, withLineEndsOf } from "./content.ts";
import { GENERATORS, hasEveryFact } from "./generated.ts";
import { isManifest, NPM_LOCK } from "./json_version.ts";
import { howToMark } from "./marks/mod.ts";
import type { Place } from "./place.ts";
import type { FileSpec } from "./plan.ts";
import { Refusal } from "./refusal.ts";
import { sampleOf } from "./shapes.ts";
import { fitsFormat, isOneWord, isStandIn } from "./stand_in.ts";

/** The id of such a file's one place. */
export const WHOLE_FILE = "the file";

const CODE = /[="'`{\n]|^\s*(#|export\s)/;

/** `name` is in lower case. The "version" of `deno.lock` and its like is that of their layout. */
export function isLockFile(name: string): boolean {
  return /\.lock$|^pnpm-lock\.yaml$/.test(name) || NPM_LOCK.test(name);
}

/** Whether the template is a piece of source code, where `{major}.{minor}` is only a version. */
export function isCode({ pieces }: ParsedFormat): boolean {
  return CODE.test(sampleOf(pieces));
}

/** Of such a file, our facts or a lone version could be no more than a stand-in. */
const MANIFEST_BY_NAME = /(manifest|composer)\.json$|\.(toml|xml|ya?ml|webmanifest)$/;

/** Whether a file that a commit lacks is ours to make, and not one that the build makes and we edit. */
export function isGenerated({ name, format }: FileSpec): boolean {
  const lower = name.toLowerCase();
  return !isLockFile(lower) &&
    (isCode(format) || !(isManifest(lower) || MANIFEST_BY_NAME.test(lower)));
}

/** `name` is in lower case. */
export function wholePlace(name: string, text: string, format: ParsedFormat): Place {
  const named = GENERATORS.find(({ names }) => names.test(name));
  const generator = isCode(format) ? undefined : named;
  // What `describe` gives is a tag's name, which need not look like a version.
  const mayFit = !generator && (format.isTemplate || format.text === "describe");
  const fits = mayFit && fitsFormat(text, format);
  const isOurs = fits || isStandIn(text) || named?.holdsOnlyFacts(text);
  const isWritten = text.trim() !== "" &&
    (generator ? hasEveryFact(text) : fits || !isCode(format));
  return {
    id: WHOLE_FILE,
    start: 0,
    end: text.length,
    format: generator ? { ...format, needs: [...format.needs, "hash", ...INFO_NEEDS] } : format,
    holds: !isOurs ? "users_text" : isWritten ? undefined : "stand_in",
    textFor(facts) {
      if (isCode(format)) checkValues(format, facts);
      const result = format.render(facts);
      const lines = toByteString(
        generator ? generator.render(toInfo(facts, result)) : `${result}\n`,
      );
      const whole = text.includes("\r\n") ? withLineEndsOf(text, lines) : lines;
      // GIT_VSN need not be a number, so the last run's may not have been one either.
      const wasGiven = facts.source !== "git" && facts.parts === null && isOneWord(text);
      if (isOurs || wasGiven || whole === text) return whole;
      throw new Refusal(
        "it holds more than a version, and that would be lost",
        remedy(name, text, format),
      );
    },
  };
}

/** `.git-vsn.json`, as an archive has it. */
export function storedFactsPlace(text: string, format: ParsedFormat): Place {
  const place = wholePlace(STORED_FACTS, text, format);
  if (place.holds === "users_text" && !isStoredFacts(text)) {
    throw new Refusal("it is not as git-vsn archive writes it", "move it out of the way");
  }
  return {
    ...place,
    format: { ...format, needs: [...STORED_NEEDS] },
    holds: isStoredFacts(text) ? undefined : "stand_in",
    textFor: (facts) => withLineEndsOf(text, toByteString(vsnFiles(facts)[STORED_FACTS])),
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

function remedy(name: string, text: string, format: ParsedFormat): string {
  if (isLockFile(name) || /lock\.(json|toml)$|\.(lockb|locked|lockfile|resolved)$/.test(name)) {
    return "leave this lock file to its own tool: do not declare it, let the tool update it " +
      'after git-vsn write, and name it under "ignoreModified"';
  }
  const anew = isCode(format)
    ? "if an earlier template wrote all of it, delete it once; else "
    : "";
  // A comment would break plain JSON.
  if (!name.endsWith(".json") || /^\s*\/[/*]/m.test(text)) {
    return anew + howToMark(name.replace(/\.json$/, ".jsonc"));
  }
  if (anew) return `${anew}use the format short, which sets its top-level "version"`;
  if (strictObject(text) && !text.includes('"version"')) {
    return 'give it a top-level "version" string';
  }
  return 'only a top-level "version" is written in JSON, so do not declare it: set its value from ' +
    'git-vsn --format short with a tool such as jq, and name it under "ignoreModified"';
}
