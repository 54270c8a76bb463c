import { throwIfAborted, toGitVsnError } from "../errors.ts";
import type { Bytes } from "./bytes.ts";

/** Writes the archive to the caller's stream, and then closes the stream. */
export async function writeToStream(
  content: Bytes,
  stream: WritableStream<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  const writer = stream.getWriter();
  // A reader that has stalled must not hold up an interruption.
  const interrupted = new Promise<void>((resolve) =>
    signal?.addEventListener("abort", () => resolve())
  );
  try {
    for await (const block of content) {
      await Promise.race([writer.write(block), interrupted]);
      throwIfAborted(signal);
    }
    await writer.close();
  } catch (error) {
    writer.abort(error).catch(() => {});
    throw toGitVsnError(error, "write_failed", (why) => `Cannot write the archive: ${why}`);
  }
}
