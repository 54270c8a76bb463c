// Holds a file's content as a byte string, with one character for each byte. An edit then keeps all
// other bytes, whatever the encoding. UTF-16 is converted to UTF-8 when it is read, and back when
// it is written.

import { Buffer } from "node:buffer";
import { encodingOf } from "../text/encoding.ts";

export interface Content {
  /** The content as a byte string, without any byte order mark. */
  text: string;
  isUtf16: boolean;
  /** Turns an edited text back into bytes, with the original's encoding and byte order mark. */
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
    // The file is treated as UTF-16 only if it converts back to the same bytes, and is not blank.
    // Otherwise its bytes are kept as they are.
    if (text.trim() && toUtf16(text).equals(bytes)) return withoutBom(text, toUtf16, true);
  }
  return withoutBom(bytes.toString("latin1"), (text) => Buffer.from(text, "latin1"), false);
}

function withoutBom(text: string, encode: Content["encode"], isUtf16: boolean): Content {
  const bom = text.startsWith(BOM) ? BOM : "";
  return { text: text.slice(bom.length), isUtf16, encode: (edited) => encode(bom + edited) };
}

/** Encodes text as UTF-8, and returns the bytes as a string with one character for each. */
export function toByteString(text: string): string {
  return Buffer.from(text).toString("latin1");
}

export function fromByteString(held: string): string {
  return Buffer.from(held, "latin1").toString();
}

/** Converts the line ends in `text` to the kind that `model` uses, LF or CRLF. */
export function withLineEndsOf(model: string, text: string): string {
  const [wanted, own] = [model, text].map((sample) => /\r?\n/.exec(sample)?.[0]);
  return wanted && wanted !== own ? text.replace(/\r?\n/g, wanted) : text;
}
