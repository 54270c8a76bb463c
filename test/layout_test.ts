// The shape of the source, as docs/development.md gives it.

import { assert, assertEquals } from "@std/assert";
import { dirname, join } from "@std/path";
import { PROJECT } from "./support/run.ts";

function* sources(folder = "") {
  for (const { name, isDirectory } of Deno.readDirSync(join(PROJECT, "src", folder))) {
    const path = join(folder, name);
    if (isDirectory) yield* sources(path);
    else yield [path, Deno.readTextFileSync(join(PROJECT, "src", path))];
  }
}

Deno.test("no folder imports one that leads back to it", () => {
  const imports = new Map();
  for (const [path, text] of sources()) {
    for (const [, other] of text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)) {
      const [from, to] = [path, join(dirname(path), other)].map((file) => /^\w+\//.exec(file)?.[0]);
      if (from && to && from !== to) imports.set(from, new Set(imports.get(from)).add(to));
    }
  }
  assert(imports.get("changes/").has("write/"));
  for (const [folder, direct] of imports) {
    const reached = new Set(direct);
    for (const other of reached) imports.get(other)?.forEach((next) => reached.add(next));
    assert(!reached.has(folder), folder);
  }
});

Deno.test("report/ asks git nothing", () => {
  for (const [path, text] of sources("report")) assert(!/\bawait\b|\.\.\/git\//.test(text), path);
});

Deno.test("no type name has two meanings", () => {
  const names = [...sources()].flatMap(([, text]) =>
    [...text.matchAll(/^(?:export )?(?:interface|type|class) (\w+)/gm)].map(([, name]) => name)
  );
  assert(names.includes("Request"));
  assertEquals(names.filter((name, i) => names.indexOf(name) !== i), []);
});
