// Builds dist/ from the same source that Deno runs: the npm package, and the command as one file.
// It does without zx, because `npm install` from git runs this on machines that may have no bash.

import { fromFileUrl, join } from "@std/path";

const root: string = fromFileUrl(new URL("..", import.meta.url));
const dist: string = join(root, "dist");
const NODE_IMPORT = /^import (\{[^}]*\}) from ("node:[^"]+");/gm;

async function deno(...args: string[]): Promise<void> {
  const command = new Deno.Command(Deno.execPath(), { args: ["--quiet", ...args], cwd: root });
  const { success, code } = await command.spawn().status;
  if (!success) Deno.exit(code);
}

async function rewrite(path: string, change: (text: string) => string): Promise<void> {
  await Deno.writeTextFile(path, change(await Deno.readTextFile(path)));
}

/**
 * Fixes the type declarations that Deno generates, so that they work in the npm package. As
 * generated, they name the folder that they were built in, and import `.ts` files that the package
 * lacks.
 */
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

/**
 * Stops a global install from git that lacks `--install-links`. npm 10 and 11 would link the
 * command to their temporary clone, delete that clone, and report success.
 */
function refuseDanglingLink(): void {
  const env = Deno.env.toObject();
  const isGlobalFromGit = env._PACOTE_NO_PREPARE_ && env.npm_config_global === "true";
  if (!isGlobalFromGit || env.npm_config_install_links === "true") return;
  console.error("Cannot install git-vsn globally from git in this way: add --install-links");
  Deno.exit(1);
}

function runByNode(text: string): string {
  return text.replace(/^#!.*/, "#!/usr/bin/env node");
}

/**
 * Bundles the command as one file. In a bundle, every static `import` runs at start-up, and Deno is
 * slow to load a `node:` module. So this bundles a copy of the source in which those imports are
 * dynamic, and run only when the module that needs them is used.
 */
async function bundleCommand(output: string): Promise<void> {
  const copy = join(dist, "source");
  await copySource(join(root, "src"), join(copy, "src"));
  for (const name of ["cli.ts", "package.json"]) {
    await Deno.copyFile(join(root, name), join(copy, name));
  }
  await deno("bundle", "--config", "deno.json", "--output", output, join(copy, "cli.ts"));
  await Deno.remove(copy, { recursive: true });
  await rewrite(output, (text) => text.replaceAll("dist/source/", ""));
}

async function copySource(from: string, to: string): Promise<void> {
  await Deno.mkdir(to, { recursive: true });
  for await (const { name, isDirectory } of Deno.readDir(from)) {
    if (isDirectory) await copySource(join(from, name), join(to, name));
    else {
      const text = await Deno.readTextFile(join(from, name));
      await Deno.writeTextFile(
        join(to, name),
        text.replace(NODE_IMPORT, "const $1 = await import($2);"),
      );
    }
  }
}

/** Bundles the release script with the argument parser of Deno's standard library. */
async function bundleReleaseScript(output: string): Promise<void> {
  // Without `--minify`, the bundle would name that package by its path on this machine.
  await deno("bundle", "--minify", "--output", output, "scripts/release.ts");
  await rewrite(output, runByNode);
  const notice = "release.js includes parts of Deno's standard library (MIT licence).\n";
  await Deno.writeTextFile(`${output}.LICENSE.txt`, notice);
}

refuseDanglingLink();
await Deno.mkdir(dist, { recursive: true });
await Deno.remove(dist, { recursive: true });
await deno("transpile", "--declaration", "--outdir", "dist", "mod.ts");
await tidyDeclarations(dist);
await deno("bundle", "--code-splitting", "--outdir", "dist", "mod.ts", "cli.ts");
await rewrite(join(dist, "cli.js"), runByNode);
await bundleCommand(join(dist, "git-vsn.mjs"));
await rewrite(join(dist, "git-vsn.mjs"), runByNode);
await bundleReleaseScript(join(dist, "release.js"));
