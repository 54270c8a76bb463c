// Helpers for streams of bytes.

import { Buffer } from "node:buffer";

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const BLOCK_SIZE = 256 * 1024;

/**
 * Yields the source's bytes in blocks of one size, however they arrived. The last block may be
 * shorter.
 */
export async function* inBlocks(source: Bytes): AsyncGenerator<Uint8Array> {
  let pieces: Uint8Array[] = [];
  let room = BLOCK_SIZE;
  for await (let chunk of source) {
    while (chunk.length >= room) {
      const last = chunk.subarray(0, room);
      yield pieces.length ? Buffer.concat([...pieces, last]) : last;
      [chunk, pieces, room] = [chunk.subarray(room), [], BLOCK_SIZE];
    }
    if (chunk.length) pieces.push(chunk);
    room -= chunk.length;
  }
  if (pieces.length) yield Buffer.concat(pieces);
}

export async function collect(source: Bytes): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Packs numbers in little-endian order. Each number is given with its width in bytes. */
export function littleEndian(...fields: [width: 2 | 4 | 8, value: number][]): Buffer {
  const packed = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    packed.writeUIntLE(value, at, Math.min(width, 6));
    at += width;
  }
  return packed;
}
