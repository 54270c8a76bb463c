import { throwIfAborted, toGitVsnError } from "../errors.ts";
import type { Bytes } from "./bytes.ts";

/** Writes the archive to the caller's stream, and then closes the stream. */
export async function writeToStream(
  content: Bytes,
  stream: WritableStream<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  const writer = stream.getWriter();
  // Each write is raced against the abort signal, so that the call can be interrupted even if the
  // stream's reader has stalled.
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
