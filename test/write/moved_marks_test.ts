// A formatter moves a trailing mark away from its version. The refusal says where the mark belongs.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Folder } from "../support/repo.ts";
import { assertRefused } from "../support/run.ts";

const GIVEN = { env: { GIT_VSN: "2.7.0" } };
const LONG = "a name that is long enough to have the formatter wrap this line";

Deno.test("after deno fmt has moved a mark, the remedy works and survives it", async () => {
  await using dir = await Folder.create();
  const cases = [
    ["a.css", '.a[data-v="0.0.0"] { /* @git-vsn */\n  color: red;\n}\n', "/* @git-vsn */"],
    ["a.ts", `run("${LONG}", "0.0.0", "more"); // @git-vsn\n`, "// @git-vsn"],
    ["c.ts", `run("${LONG}", "0.0.0", "more"); // @git-vsn\nuse("3.1.0");\n`, "// @git-vsn"],
    ["b.ts", `app("${LONG}").version("0.0.0").run("a"); // @git-vsn\nstop();\n`, "// @git-vsn"],
  ];
  for (const [name, text, mark] of cases) {
    const format = () => dir.exec(Deno.execPath(), "fmt", name);
    await dir.write(name, text);
    await format();
    const { message } = await dir.writeVersion(name, GIVEN).catch((error) => error);
    const [, number, quoted] = /down from line (\d+), "(.*)"; move the mark/.exec(message);
    assert(!message.includes("in its place"), message);
    const lines = (await dir.read(name)).replace(mark, "").split("\n");
    assertEquals(lines[number - 1].trim(), quoted);
    await dir.write(name, lines.toSpliced(number - 1, 0, mark).join("\n"));
    await format();
    const before = await dir.read(name);
    await dir.writeVersion(name, GIVEN);
    await format();
    assertEquals(await dir.read(name), before.replace("0.0.0", "2.7.0"));
  }
});

Deno.test("a mark that has moved from a placeholder to another version is a warning", async () => {
  await using dir = await Folder.create();
  for (const above of ["7.1.0", "10.0.0", "0.0.0"]) {
    assertEquals(dir.warnings, []);
    await dir.write("a.rs", `if v == "${above}" {\n    // @git-vsn\n    need("3.11.2");\n}\n`);
    await dir.writeVersion("a.rs", GIVEN);
  }
  assertStringIncludes(dir.warnings[0], "line 3 gets the version, but a formatter may have moved");
});

Deno.test("the line above is quoted only if its version has no mark", async () => {
  await using dir = await Folder.create();
  const remedyFor = async (text) => {
    await dir.write("any", text);
    const { message } = await dir.writeVersion("any", GIVEN).catch((error) => error);
    return message.slice(message.indexOf("; ") + 2);
  };
  // Prettier and rustfmt leave a mark like this.
  for (const next of ["  run();\n}\n", "}\n", ""]) {
    assertEquals(
      await remedyFor(`if v == "1.2.0" {\n  // @git-vsn\n${next}`),
      'a formatter may have moved the mark down from line 1, "if v == "1.2.0" {"; ' +
        "move the mark to a line of its own above that line",
    );
  }
  assertStringIncludes(await remedyFor("if major > 1 {\n// @git-vsn {major}\nrun();\n"), "line 1");
  assertStringIncludes(
    await remedyFor('go = "1.21"\nv = "dev" # @git-vsn\n'),
    'meant for line 1, "go = "1.21"", move the mark to a line of its own above that line; ' +
      "otherwise put 0.0.0 in its place",
  );
  for (const above of ['a = "1.2.0" # @git-vsn', '# @git-vsn\na = "1.2.0"', "# Since 1.2.0."]) {
    assert((await remedyFor(`${above}\n# @git-vsn\nv = "dev"\n`)).startsWith("put 0.0.0"));
  }
  await dir.write("any", 'a = "1.2.0"\n# @git-vsn\nb = ["1.0.0", "2.0.0"]\n');
  await assertRefused(dir.writeVersion("any", GIVEN), "write_failed", "2.0.0); give it a line");
});
