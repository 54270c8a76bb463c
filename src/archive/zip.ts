// Writes a zip from tar entries. `git archive --format=zip` is not used, because git-vsn must be
// able to add submodules to the archive and to leave files out of it.

import { Buffer, isUtf8 } from "node:buffer";
import { crc32 } from "node:zlib";
import { littleEndian } from "./bytes.ts";
import { deflate, type Totals } from "./deflate.ts";
import type { Entries, Entry } from "./tar.ts";

const MAX_16 = 0xffff;
const MAX_32 = 0xffffffff;
const NO_TOTALS: Totals = { crc: 0, size: 0, packedSize: 0 };

export async function* writeZip(entries: Entries, commit: string): AsyncGenerator<Uint8Array> {
  const directory: Buffer[] = [];
  let offset = 0;
  for await (const entry of entries) {
    if (entry.type === "comment") continue;
    // Use 64-bit size fields for a file near or above 4 GiB. The choice is made before compressing,
    // so it leaves a margin of 1% for data that deflate makes larger.
    const width = entry.size > 0.99 * MAX_32 ? 8 : 4;
    let totals = entry.type === "link" ? storedTotals(entry.linkTarget) : NO_TOTALS;
    let trailer: Uint8Array = new Uint8Array();
    const local = localHeader(entry, totals, width === 8);
    yield local;
    // A link is stored uncompressed, because BusyBox's unzip stops at a link that is deflated.
    if (entry.type === "link") yield entry.linkTarget;
    if (entry.type === "file") {
      totals = yield* deflate(entry.body);
      const { crc, packedSize, size } = totals;
      yield trailer = littleEndian([4, 0x08074b50], [4, crc], [width, packedSize], [width, size]);
    }
    directory.push(centralHeader(entry, { ...totals, offset }, width === 8 || offset >= MAX_32));
    offset += local.length + totals.packedSize + trailer.length;
  }
  yield* directory;
  const size = directory.reduce((sum, header) => sum + header.length, 0);
  yield* ending({ count: directory.length, size, offset }, commit);
}

function storedTotals(data: Buffer): Totals {
  return { crc: crc32(data), size: data.length, packedSize: data.length };
}

function localHeader(entry: Entry, totals: Totals, isLarge: boolean): Buffer {
  const extra = extraFields(entry, isLarge ? [0, 0] : []);
  const shared = sharedFields(entry, totals, { isLarge, extra });
  return Buffer.concat([littleEndian([4, 0x04034b50]), shared, entry.rawPath, extra]);
}

function centralHeader(entry: Entry, place: Totals & { offset: number }, isLarge: boolean): Buffer {
  const extra = extraFields(entry, isLarge ? [place.size, place.packedSize, place.offset] : []);
  const isExecutable = entry.mode & 0o100;
  const mode = {
    folder: 0o40755,
    link: 0o120777,
    comment: 0,
    file: isExecutable ? 0o100755 : 0o100644,
  }[entry.type];
  return Buffer.concat([
    littleEndian([4, 0x02014b50], [2, 3 * 256 + 45]), // made on Unix, so that modes are read
    sharedFields(entry, place, { isLarge, extra }),
    littleEndian([2, 0], [2, 0], [2, 0]), // comment, disk and internal attributes
    littleEndian([2, entry.type === "folder" ? 0x10 : 0], [2, mode], [
      4,
      isLarge ? MAX_32 : place.offset,
    ]),
    entry.rawPath,
    extra,
  ]);
}

function sharedFields(
  entry: Entry,
  totals: Totals,
  { isLarge, extra }: { isLarge: boolean; extra: Buffer },
): Buffer {
  const isDeflated = entry.type === "file";
  const date = new Date(
    Math.min(Math.max(entry.time * 1000, Date.UTC(1980, 0)), Date.UTC(2107, 0)),
  );
  return littleEndian(
    [2, isLarge ? 45 : 20], // the version of the format needed
    // The flag 0x800 says that the path is UTF-8, and 8 that the CRC and sizes follow the data.
    [2, (isUtf8(entry.rawPath) ? 0x800 : 0) | (isDeflated ? 8 : 0)],
    [2, isDeflated ? 8 : 0], // deflated or stored
    [2, date.getUTCHours() << 11 | date.getUTCMinutes() << 5 | date.getUTCSeconds() >> 1],
    [2, date.getUTCFullYear() - 1980 << 9 | date.getUTCMonth() + 1 << 5 | date.getUTCDate()],
    [4, totals.crc],
    [4, isLarge ? MAX_32 : totals.packedSize],
    [4, isLarge ? MAX_32 : totals.size],
    [2, entry.rawPath.length],
    [2, extra.length],
  );
}

/**
 * Returns a header's extra fields: the time in UTC, because the main header's time has no zone, and
 * any numbers that need 64 bits.
 */
function extraFields({ time }: Entry, large: number[]): Buffer {
  return Buffer.concat([
    littleEndian([2, 0x5455], [2, 5]),
    Buffer.of(1),
    littleEndian([4, Math.min(time, MAX_32)]),
    ...large.length ? [littleEndian([2, 1], [2, 8 * large.length])] : [],
    ...large.map((number) => littleEndian([8, number])),
  ]);
}

function* ending(
  { count, size, offset }: Record<"count" | "size" | "offset", number>,
  comment: string,
): Generator<Uint8Array> {
  if (count >= MAX_16 || offset + size >= MAX_32) {
    yield littleEndian([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [4, 0], [4, 0]);
    yield littleEndian([8, count], [8, count], [8, size], [8, offset]);
    yield littleEndian([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]);
  }
  const shortCount = Math.min(count, MAX_16);
  yield littleEndian([4, 0x06054b50], [2, 0], [2, 0], [2, shortCount], [2, shortCount]);
  yield littleEndian([4, size], [4, Math.min(offset, MAX_32)], [2, comment.length]);
  yield Buffer.from(comment);
}
