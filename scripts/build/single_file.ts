// This file is bundled as `git-vsn.mjs`. Imported, it is the library, and run, it is the command.
// deno-lint-ignore-file no-process-global -- importing `node:process` would load it under Deno too

import { main } from "../../src/cli/main.ts";
import { nullIfExpected } from "../../src/errors.ts";

export * from "../../mod.ts";

/**
 * Matches the flags with which Node runs inline code, as in `node -e CODE`. With one of them,
 * `process.argv[1]` is an ordinary argument and not the path of a script.
 */
const EVAL_FLAG = /^(-e|-p|-pe|--eval|--print)(=|$)/;

/**
 * Returns whether this file is the script that Node was told to run. `import.meta.main` says the
 * same, but Node lacks it before 22.18.
 */
async function isScriptOfNode(): Promise<boolean> {
  const [, script] = process.argv;
  const isEval = process.execArgv.some((flag) => EVAL_FLAG.test(flag));
  if (!script || isEval || !import.meta.url.startsWith("file:")) return false;
  const { realpathSync } = await import("node:fs");
  try {
    // Compare real paths, because either path may go through a symbolic link. `resolve` adds a
    // missing extension, as Node does when it runs `a.js` for `node a`.
    const own = realpathSync(new URL(import.meta.url));
    const { createRequire } = await import("node:module");
    return realpathSync(createRequire(own).resolve(script)) === own;
  } catch (error) {
    // Return false if `script` names no file. For example, it is `-` when the user runs `node -`.
    if ((error as { code?: string }).code !== "MODULE_NOT_FOUND") nullIfExpected(error);
    return false;
  }
}

if (import.meta.main ?? await isScriptOfNode()) await main();
