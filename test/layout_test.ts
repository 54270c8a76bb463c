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

Deno.test("no folder imports one that the manual lists above it", async () => {
  const manual = await Deno.readTextFile(join(PROJECT, "docs/development.md"));
  const order = manual.split("Folder in")[1].split("\n\n")[0].match(/(?<=`)\w+\/(?=`)/g).slice(1);
  let count = 0;
  for (const [path, text] of sources()) {
    for (const [, other] of text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)) {
      const [from, to] = [path, join(dirname(path), other)].map((file) => /^\w+\//.exec(file)?.[0]);
      if (!from || !to) continue;
      assert(order.includes(from) && order.indexOf(from) <= order.indexOf(to), `${path}: ${other}`);
      count++;
    }
  }
  assert(count > 100);
});

Deno.test("report/ asks git nothing", () => {
  for (const [path, text] of sources("report")) {
    assert(!/\.\.\/git\/|^import (?!type).*\.\.\/repository\//m.test(text), path);
  }
});

Deno.test("no type name has two meanings", () => {
  const names = [...sources()].flatMap(([, text]) =>
    [...text.matchAll(/^(?:export )?(?:interface|type|class) (\w+)/gm)].map(([, name]) => name)
  );
  assert(names.includes("Request"));
  assertEquals(names.filter((name, i) => names.indexOf(name) !== i), []);
});
