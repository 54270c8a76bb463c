// What the plain version needs from the runtime. Deno has its own implementation because loading
// `node:fs`, `node:path` or `process` there takes longer than all of our git calls together.
// Code that only writes files is off that path, and imports `node:` modules directly.

import { denoHost } from "./deno.ts";
import { nodeHost } from "./node.ts";
import type { Env, Host } from "./types.ts";

export type { Child, Input } from "./types.ts";
export type { Env };

export const host: Host = "Deno" in globalThis ? denoHost : nodeHost;
