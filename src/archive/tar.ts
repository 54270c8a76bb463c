// Reads the tar that git writes, and writes its entries out again byte for byte.

import { Buffer } from "node:buffer";
import { certain, GitVsnError } from "../errors.ts";
import { type Bytes, collect } from "./bytes.ts";

export interface Entry {
  /** An entry of type "comment" is the pax header in which git records the commit's hash. */
  type: "file" | "folder" | "link" | "comment";
  path: string;
  /** The path as it is stored, which need not be UTF-8. */
  rawPath: Buffer;
  linkTarget: Buffer;
  mode: number;
  time: number;
  size: number;
  /** The entry's tar header, after its pax header if it has one. */
  headers: Uint8Array[];
  /** The entry's content. It can be read only until the next entry is asked for. */
  body: Bytes;
}

export type Entries = AsyncGenerator<Entry>;

const BLOCK = 512;
const RECORD = 20 * BLOCK;
const TYPES: Record<string, Entry["type"]> = { 0: "file", 2: "link", 5: "folder", g: "comment" };

export async function* readTar(source: AsyncGenerator<Uint8Array>): Entries {
  let pending: Uint8Array = new Uint8Array();
  let position = 0;
  async function* upTo(end: number): AsyncGenerator<Uint8Array> {
    while (position < end) {
      if (pending.length === 0) pending = (await source.next()).value ?? cutShort();
      const piece = pending.subarray(0, end - position);
      pending = pending.subarray(piece.length);
      position += piece.length;
      yield piece;
    }
  }

  try {
    while (true) {
      const first = await collect(upTo(position + BLOCK));
      if (first.every((byte) => byte === 0)) break;
      const headers = [first];
      if (field(first, 156, 1) === "x") {
        headers.push(await collect(upTo(position + padded(octal(first, 124, 12)))));
        headers.push(await collect(upTo(position + BLOCK)));
      }
      const entry = parseHeaders(headers);
      const start = position;
      yield { ...entry, body: upTo(start + entry.size) };
      await collect(upTo(start + padded(entry.size)));
    }
    // Read on to the end of git's output, because a failure of git is only reported there.
    await collect(source);
  } finally {
    await source.return(undefined);
  }
}

export async function* writeTar(entries: Entries): AsyncGenerator<Uint8Array> {
  const zeros = new Uint8Array(2 * RECORD);
  let length = 0;
  for await (const { headers, body, size } of entries) {
    yield* headers;
    yield* body;
    yield zeros.subarray(0, padded(size) - size);
    length += headers.reduce((sum, header) => sum + header.length, padded(size));
  }
  yield zeros.subarray(0, padded(length + 2 * BLOCK, RECORD) - length);
}

/** Makes the entry of a file, with the same owner and default mode that `git archive` uses. */
export function fileEntry(
  path: string,
  content: string | Uint8Array,
  time: number,
  mode?: number,
): Entry {
  const body = Buffer.from(content);
  const isLong = Buffer.byteLength(path) > 100;
  const pax = isLong ? paxHeaders(path, time) : [];
  const main = header({
    name: isLong ? "long-name" : path,
    type: "0",
    size: body.length,
    time,
    mode,
  });
  return { ...parseHeaders([...pax, main]), body: [body] };
}

function paxHeaders(path: string, time: number): Buffer[] {
  // A pax record starts with its own length, which counts those digits too.
  const rest = Buffer.byteLength(` path=${path}\n`);
  const size = rest + String(rest + String(rest).length).length;
  const records = Buffer.alloc(padded(size));
  records.write(`${size} path=${path}\n`);
  return [header({ name: "long-name.paxheader", type: "x", size, time }), records];
}

function header(
  file: { name: string; type: string; size: number; time: number; mode?: number | undefined },
): Buffer {
  const block = Buffer.alloc(BLOCK);
  const number = (at: number, width: number, value: number): number =>
    block.write(Math.min(value, 8 ** (width - 1) - 1).toString(8).padStart(width - 1, "0"), at);
  block.write(file.name, 0);
  number(100, 8, file.mode ?? 0o664);
  for (const at of [108, 116, 329, 337]) number(at, 8, 0); // owner, group and device
  number(124, 12, file.size);
  number(136, 12, file.time);
  block.write(file.type, 156);
  block.write("ustar\x0000root", 257);
  block.write("root", 297);
  // The checksum counts its own field as eight spaces.
  number(148, 8, block.reduce((sum, byte) => sum + byte, 8 * 32));
  return block;
}

function parseHeaders(headers: Buffer[]): Omit<Entry, "body"> {
  const main = headers.at(-1)!;
  const pax = parsePax(headers[1]?.toString("latin1") ?? "");
  const path = [field(main, 345, 155), field(main, 0, 100)].filter(Boolean).join("/");
  const rawPath = Buffer.from(pax.get("path") ?? path, "latin1");
  return {
    type: certain(TYPES[field(main, 156, 1)]),
    path: rawPath.toString(),
    rawPath,
    linkTarget: Buffer.from(pax.get("linkpath") ?? field(main, 157, 100), "latin1"),
    mode: octal(main, 100, 8),
    time: octal(main, 136, 12),
    size: Number(pax.get("size") ?? octal(main, 124, 12)),
    headers,
  };
}

function parsePax(text: string): Map<string, string> {
  const records = new Map<string, string>();
  for (let length; (length = parseInt(text)) > 0; text = text.slice(length)) {
    const equals = text.indexOf("=");
    records.set(text.slice(text.indexOf(" ") + 1, equals), text.slice(equals + 1, length - 1));
  }
  return records;
}

function field(block: Buffer, at: number, width: number): string {
  const end = block.indexOf(0, at);
  return block.toString("latin1", at, Math.min(end < 0 ? BLOCK : end, at + width));
}

function octal(block: Buffer, at: number, width: number): number {
  return parseInt(field(block, at, width), 8);
}

function padded(size: number, unit = BLOCK): number {
  return Math.ceil(size / unit) * unit;
}

function cutShort(): never {
  throw new GitVsnError("git_failed", "Cannot finish: git's archive was cut short; try again");
}
