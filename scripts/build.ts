// Builds dist/, the npm package, from the same source that Deno runs. It does without zx, because
// `npm install` from git runs this on machines that may have no bash.

import { fromFileUrl, join } from "@std/path";

const root: string = fromFileUrl(new URL("..", import.meta.url));
const dist: string = join(root, "dist");

async function deno(...args: string[]): Promise<void> {
  const command = new Deno.Command(Deno.execPath(), { args: ["--quiet", ...args], cwd: root });
  const { success, code } = await command.spawn().status;
  if (!success) Deno.exit(code);
}

async function rewrite(path: string, change: (text: string) => string): Promise<void> {
  await Deno.writeTextFile(path, change(await Deno.readTextFile(path)));
}

/** Deno's declarations name the folder they were built in, and import `.ts` files that npm lacks. */
async function tidyDeclarations(dir: string): Promise<void> {
  for await (const { name, isDirectory } of Deno.readDir(dir)) {
    if (isDirectory) await tidyDeclarations(join(dir, name));
    else if (name.endsWith(".d.ts")) {
      await rewrite(
        join(dir, name),
        (text) =>
          text.replace(/^\/\/\/ <amd-module .*\r?\n/, "").replace(/(from "\..*)\.ts"/g, '$1.js"'),
      );
    }
  }
}

await Deno.mkdir(dist, { recursive: true });
await Deno.remove(dist, { recursive: true });
await deno("transpile", "--declaration", "--outdir", "dist", "mod.ts");
await tidyDeclarations(dist);
await deno("bundle", "--code-splitting", "--outdir", "dist", "mod.ts", "cli.ts");
await rewrite(join(dist, "cli.js"), (text) => text.replace(/^#!.*/, "#!/usr/bin/env node"));
