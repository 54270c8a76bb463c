// Gathers the library's types into one declaration file. `deno bundle --declaration` cannot do
// that: it leaves imports of the source in its output, and exports internal names.

import { join } from "@std/path";

/** Matches an import or a re-export, and captures its list of names and its module. */
const FROM_MODULE = /^(?:import|export)(?: type)? \{(.*)\} from "(.*)\.js";$/gm;

/**
 * Matches an exported declaration with its doc comment, and captures its name. After the `export`
 * line, the match goes on for as long as the lines are indented or start with a closing brace.
 */
const DECLARATION =
  /^(?:\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export (?:declare )?\w+ (\w+).*\n(?:[ }].*\n)*/gm;

/**
 * Returns the declarations of everything that `mod.d.ts` in `dist` exports, as one text that
 * imports nothing.
 */
export async function declarationsIn(dist: string): Promise<string> {
  const read = async (module: string): Promise<string> =>
    (await Deno.readTextFile(join(dist, `${module}.d.ts`))).replaceAll("\r\n", "\n");
  const library = await read("mod");
  const declarations = [...library.matchAll(DECLARATION)].map(([text]) => text);
  for (const [, list = "", module = ""] of library.matchAll(FROM_MODULE)) {
    const names = list.split(/[ ,]+/);
    for (const [text, name = ""] of (await read(module)).matchAll(DECLARATION)) {
      if (names.includes(name)) declarations.push(text);
    }
  }
  return declarations.join("\n");
}
