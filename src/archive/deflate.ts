import { constants, crc32, deflateRawSync } from "node:zlib";
import { type Bytes, inBlocks, littleEndian } from "./bytes.ts";

export interface Totals {
  crc: number;
  size: number;
  packedSize: number;
}

/** An empty last block, which ends a deflate stream. */
const END = new Uint8Array([3, 0]);

/**
 * Deflates a stream, so that the same input always gives the same bytes. The input is cut into
 * blocks of one size, and each is compressed by itself. A streaming zlib is not used, because its
 * output can depend on the sizes of the chunks in which the input arrives.
 */
export async function* deflate(source: Bytes): AsyncGenerator<Uint8Array, Totals> {
  const totals = { crc: 0, size: 0, packedSize: END.length };
  for await (const block of inBlocks(source)) {
    // The buffer that zlib returns keeps zlib's whole output buffer in memory. To waste less,
    // `chunkSize` makes that output buffer only slightly larger than the block.
    const chunkSize = block.length + 128;
    const packed = deflateRawSync(block, { chunkSize, finishFlush: constants.Z_SYNC_FLUSH });
    totals.crc = crc32(block, totals.crc);
    totals.size += block.length;
    totals.packedSize += packed.length;
    yield packed;
  }
  yield END;
  return totals;
}

export async function* gzip(source: Bytes): AsyncGenerator<Uint8Array> {
  // This gzip header says: deflate, no file name, no time, and "Unix" whatever the system is.
  yield new Uint8Array([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
  const { crc, size } = yield* deflate(source);
  yield littleEndian([4, crc], [4, size % 2 ** 32]);
}
