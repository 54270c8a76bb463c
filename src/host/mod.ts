// Gives the code that prints a version its access to files and processes. On Deno it uses deno.ts
// and not node.ts, because loading `node:fs`, `node:path` or `process` there takes longer than all
// the git calls together. Code that runs only for a write or an archive imports `node:` modules
// directly.

import { denoHost } from "./deno.ts";
import { nodeHost } from "./node.ts";
import type { Env, Host } from "./types.ts";

export type { Child, Input } from "./types.ts";
export type { Env };

export const host: Host = "Deno" in globalThis ? denoHost : nodeHost;
