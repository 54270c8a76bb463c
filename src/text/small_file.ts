// Reads a small text file in UTF-8 or UTF-16, with or without a byte order mark.

import { BadText, isDenial, isSystemError } from "../errors.ts";
import { host } from "../host/mod.ts";
import { encodingOf } from "./encoding.ts";

const MAX_SIZE = 64 * 1024;
const CONTROL_CHARACTER = /[^\P{Cc}\t\n\f\r]/u;

/** Reads the file, and throws a `BadText` if it is unreadable, too large or binary. */
export async function readText(file: string): Promise<string> {
  checkSize((await host.stat(file))?.size ?? 0);
  const bytes = await host.readFile(file).catch((error) => {
    throw isSystemError(error) && !isDenial(error) ? new BadText(error.message) : error;
  });
  return textOf(bytes);
}

export function textOf(bytes: Uint8Array): string {
  checkSize(bytes.length);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (CONTROL_CHARACTER.test(text)) throw new BadText("it is binary, not text");
  return text;
}

function checkSize(size: number): void {
  if (size > MAX_SIZE) throw new BadText("it is larger than 64 KiB");
}
