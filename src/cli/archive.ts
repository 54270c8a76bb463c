import { relative } from "node:path";
import { writeArchive } from "../archive/create.ts";
import { host } from "../host/mod.ts";
import type { ArchiveOptions } from "../options/mod.ts";
import type { WithSignalsCaught } from "../write/replace/mod.ts";
import { withProgress } from "./progress.ts";
import { terminal } from "./terminal.ts";

/**
 * Makes the archive, and returns the path to print. With `-o -`, the bytes go to `send`, and the
 * result is null.
 */
export async function archive(
  options: ArchiveOptions,
  send: (bytes: Uint8Array) => Promise<void>,
  withSignalsCaught: WithSignalsCaught,
): Promise<string | null> {
  if (options.output === "-") await terminal.prepareForBulk();
  const output = options.output === "-" ? new WritableStream({ write: send }) : options.output;
  const { path } = await withProgress((onProgress) =>
    writeArchive({ ...options, output }, { onProgress, withSignalsCaught })
  );
  if (path === null || options.cwd !== undefined) return path;
  const nearby = relative(await host.realPath("."), path);
  return nearby.startsWith("..") ? path : nearby;
}
