// Reads a small text file, however an editor or a shell saved it.

import { host } from "../host/mod.ts";
import { encodingOf } from "./encoding.ts";

const MAX_SIZE = 64 * 1024;
const CONTROL_CHARACTER = /[^\P{Cc}\t\n\f\r]/u;

/** Throws a `SyntaxError` that says why the file has no text to give. */
export async function readText(file: string): Promise<string> {
  checkSize((await host.stat(file))?.size ?? 0);
  const bytes = await host.readFile(file).catch((error: Error) => {
    throw error.name === "NotCapable" ? error : new SyntaxError(error.message);
  });
  return textOf(bytes);
}

export function textOf(bytes: Uint8Array): string {
  checkSize(bytes.length);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (CONTROL_CHARACTER.test(text)) throw new SyntaxError("it is binary, not text");
  return text;
}

function checkSize(size: number): void {
  if (size > MAX_SIZE) throw new SyntaxError("it is larger than 64 KiB");
}
