// What `--write` does to a file: it changes a version, or writes a file that holds nothing of the
// user's, or refuses. Everything in this folder refuses by throwing a `Refusal`.

import { Buffer } from "node:buffer";
import { STORED_FACTS } from "../export/names.ts";
import type { Facts, Need } from "../facts.ts";
import type { ParsedFormat } from "../format/mod.ts";
import { setCargoLockVersion } from "./cargo_lock.ts";
import { type Content, decode, utf8 } from "./content.ts";
import { isEnvFile, setEnvVersion } from "./env_file.ts";
import { isManifest, isUsersJson, setJsonVersion, type Sibling } from "./json_version.ts";
import { fillMarkedLines, findMarkedLines, MARK, type MarkedLine } from "./marks/mod.ts";
import { Refusal } from "./refusal.ts";
import { isCode, writeStoredFacts, writeWhole } from "./whole_file.ts";

export interface WritePlan {
  needs: Need[];
  /** The content less what we write. Two files differ by our doing alone if this is equal. */
  usersPart: string;
  /** The file itself says where the version goes. */
  isMarked?: boolean;
  render(facts: Facts): Buffer;
}

export interface FileSpec {
  /** The file's name, without its folder. */
  name: string;
  format: ParsedFormat;
  siblings?: Sibling[];
}

const LOCK_FILE = /\.lock$|^(package-lock|npm-shrinkwrap)\.json$|^pnpm-lock\.yaml$/;

/** The first rule that fits decides. `bytes` is null for a file that is absent. */
export function planWrite(spec: FileSpec, bytes: Buffer | null): WritePlan {
  const { format, siblings = [] } = spec;
  const name = spec.name.toLowerCase();
  if (bytes === null && LOCK_FILE.test(name)) {
    throw new Refusal("this lock file does not exist", "let your package manager make it first");
  }
  const content = decode(bytes ?? Buffer.alloc(0));
  const { text } = content;
  if (name === STORED_FACTS) return writeStoredFacts(text);
  // A mark that the template itself wrote is not the user's.
  const marked = format.text.includes(MARK) ? [] : findMarkedLines(name, text, format);
  if (marked.length) return editLines(content, marked, { name, format });
  if (isCode(format)) return writeWhole(name, text, format);
  if (isEnvFile(name)) return editValue(inUtf8(content), format, setEnvVersion);
  if (name === "cargo.lock") return editValue(inUtf8(content), format, setCargoLockVersion);
  if (bytes && isManifest(name)) {
    const set = (text: string, version: string): string => setJsonVersion(text, version, siblings);
    return editValue(inUtf8(content), format, set);
  }
  if (isUsersJson(name, text)) return editValue(content, format, setJsonVersion);
  return writeWhole(name, text, format);
}

function editLines(
  { text, encode }: Content,
  marked: MarkedLine[],
  { name, format }: FileSpec,
): WritePlan {
  const usersPart = fillMarkedLines(text, marked, null);
  return {
    needs: marked.flatMap((line) => line.format.needs),
    usersPart,
    isMarked: true,
    render(facts) {
      const edited = fillMarkedLines(text, marked, facts);
      if (isFoundAgain(edited)) return encode(edited);
      throw new Refusal(
        "the next run could not tell what this one wrote from the rest of its line",
        "put the text around the value in the mark's template, or use {short}",
      );
    },
  };

  function isFoundAgain(edited: string): boolean {
    try {
      return fillMarkedLines(edited, findMarkedLines(name, edited, format), null) === usersPart;
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  }
}

function editValue(
  { text, encode }: Content,
  format: ParsedFormat,
  set: (text: string, version: string) => string,
): WritePlan {
  return {
    needs: format.needs,
    usersPart: set(text, "0"),
    render: (facts) => encode(set(text, utf8(format.render(facts)))),
  };
}

function inUtf8(content: Content): Content {
  if (!content.isUtf16) return content;
  throw new Refusal("it is in UTF-16, and its readers expect UTF-8", "save it as UTF-8");
}
