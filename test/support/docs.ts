import { assert } from "@std/assert";
import { join } from "@std/path";
import { PROJECT } from "./run.ts";

/**
 * The code block that follows the line `name:`, with or without backticks, in a page of the manual.
 */
export async function documented(page, name) {
  const [, after = ""] = (await Deno.readTextFile(join(PROJECT, "docs", page)))
    .replace(`\n${name}:\n`, `\n\`${name}\`:\n`).split(`\`${name}\`:\n`);
  const block = /^\n```\w*\n(.*?)```/s.exec(after);
  assert(block, `${page} has no block for ${name}`);
  return block[1];
}

/** The code blocks of one section of the recipes, each by the line that names it. */
export async function recipe(heading) {
  const page = await Deno.readTextFile(join(PROJECT, "docs/recipes.md"));
  const section = page.split("\n## ").find((section) => section.startsWith(`${heading}\n`));
  assert(section, `there is no recipe for ${heading}`);
  const blocks = section.matchAll(/^(?:`(\S+)`|(.+)):\n\n```\w*\n([^]*?)^```/gm);
  return Object.fromEntries([...blocks].map(([, file, title, text]) => [file ?? title, text]));
}
