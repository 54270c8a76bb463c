// A file's content, held as one character per byte, so that an edit keeps every other byte
// whatever the encoding. UTF-16 is turned into UTF-8 on the way in, and back on the way out.

import { Buffer } from "node:buffer";
import { encodingOf } from "../text/encoding.ts";

export interface Content {
  /** Without the byte order mark. */
  text: string;
  isUtf16: boolean;
  /** The bytes of an edited text, with the original's encoding and byte order mark. */
  encode(text: string): Buffer;
}

const BOM = "\xef\xbb\xbf";

export function decode(bytes: Buffer): Content {
  const encoding = encodingOf(bytes);
  if (encoding !== "utf-8") {
    const toUtf16 = (text: string): Buffer => {
      const little = Buffer.from(fromByteString(text), "utf16le");
      return encoding === "utf-16be" ? little.swap16() : little;
    };
    const text = toByteString(new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes));
    // Damaged UTF-16 would not come back the same, so it stays bytes. So does a mere `\0\n`.
    if (text.trim() && toUtf16(text).equals(bytes)) return withoutBom(text, toUtf16, true);
  }
  return withoutBom(bytes.toString("latin1"), (text) => Buffer.from(text, "latin1"), false);
}

function withoutBom(text: string, encode: Content["encode"], isUtf16: boolean): Content {
  const bom = text.startsWith(BOM) ? BOM : "";
  return { text: text.slice(bom.length), isUtf16, encode: (edited) => encode(bom + edited) };
}

/** Text as a `Content` holds it. */
export function toByteString(text: string): string {
  return Buffer.from(text).toString("latin1");
}

export function fromByteString(held: string): string {
  return Buffer.from(held, "latin1").toString();
}

/** `text` with the line ends of `model`, if those are of the other kind. */
export function withLineEndsOf(model: string, text: string): string {
  const [wanted, own] = [model, text].map((sample) => /\r?\n/.exec(sample)?.[0]);
  return wanted && wanted !== own ? text.replace(/\r?\n/g, wanted) : text;
}
