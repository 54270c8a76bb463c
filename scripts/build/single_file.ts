// This file is bundled as `git-vsn.mjs`. Imported, it is the library, and run, it is the command.
// deno-lint-ignore-file no-process-global -- importing `node:process` would load it under Deno too

import { main } from "../../src/cli/main.ts";
import { nullIfExpected } from "../../src/errors.ts";

export * from "../../mod.ts";

/** Matches the flags with which Node runs a text, so that its first argument is not a script. */
const EVAL_FLAG = /^(-e|-p|-pe|--eval|--print)(=|$)/;

/** Stands in for `import.meta.main`, which Node lacks before 22.18. */
async function isScriptOfNode(): Promise<boolean> {
  const [, script] = process.argv;
  const isEval = process.execArgv.some((flag) => EVAL_FLAG.test(flag));
  if (!script || isEval || !import.meta.url.startsWith("file:")) return false;
  const { realpathSync } = await import("node:fs");
  try {
    // Both paths may lead through links. Node also runs `a.js` for the argument `a`.
    const own = realpathSync(new URL(import.meta.url));
    const { createRequire } = await import("node:module");
    return realpathSync(createRequire(own).resolve(script)) === own;
  } catch (error) {
    // The argument need not name a file: for `node -`, it is the dash.
    if ((error as { code?: string }).code !== "MODULE_NOT_FOUND") nullIfExpected(error);
    return false;
  }
}

if (import.meta.main ?? await isScriptOfNode()) await main();
