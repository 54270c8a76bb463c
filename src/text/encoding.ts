/**
 * Detects a text's encoding. Any text that is not UTF-16 gives "utf-8", even if it is in another
 * encoding that extends ASCII, such as Latin-1.
 */
export function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  // With no byte order mark, UTF-16 is recognised only for plain ASCII, where every other byte is
  // zero.
  const isAscii = (zeroAt: number): boolean =>
    bytes.length > 0 && bytes.length % 2 === 0 &&
    bytes.every((byte, i) => i % 2 === zeroAt ? byte === 0 : byte < 0x80);
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || isAscii(1)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || isAscii(0)) return "utf-16be";
  return "utf-8";
}
