import { assert, assertEquals } from "@std/assert";
import { toFileUrl } from "@std/path";
import { Buffer } from "node:buffer";
import { Folder, Repo } from "../support/repo.ts";
import { assertFailed, assertRefused, lacks } from "../support/run.ts";

const HOSTILE = "x/\"'$(touch${IFS}pwned)`id`;é1</script>";
const GIVEN = { env: { GIT_VSN: "2.0.0" } };
const FILES = ["v.txt", "v.json", "v.ts", "v.js", "v.mjs", "v.h", ".env", "package.json"];

Deno.test("what is written can be imported, parsed and sourced, whatever the branch is called", async () => {
  await using repo = await Repo.released();
  await repo.branch(HOSTILE);
  const info = await repo.info();
  assertEquals(await repo.writeVersion(FILES), info.version);
  assertEquals(await repo.read("v.txt"), `${info.version}\n`);
  assertEquals(JSON.parse(await repo.read("v.json")), info);
  for (const file of ["v.ts", "v.js", "v.mjs"]) {
    assertEquals({ ...await import(toFileUrl(repo.at(file))) }, info);
  }
  await repo.exec(Deno.execPath(), "check", "--no-config", "v.ts");

  for (const branch of [HOSTILE, "it's", "a b#c", "~", "$&\\"]) {
    await repo.writeVersion(".env", { branch, format: "{branch}" });
    assertEquals(await repo.exec("sh", "-c", '. ./.env; printf %s "$GIT_VSN"'), branch);
    assertEquals((await repo.read(".env")).split("\n").length, 2);
  }
  assertEquals(repo.list(), [".git", "file.txt", ...FILES].sort());
});

Deno.test("a header compiles, whatever the branch is called", {
  ignore: await lacks("cc", "--version"),
}, async () => {
  await using repo = await Repo.released();
  const branch = `${HOSTILE}??/\\\n*/`;
  await repo.writeVersion("v.h", { branch });
  await repo.write(
    "main.c",
    `#include <stdio.h>\n#include "v.h"\n#include "v.h"
    int main(void) { printf("%s %d %d [%s] %s", GIT_VSN, GIT_VSN_MINOR, GIT_VSN_DIRTY, GIT_VSN_PRERELEASE, GIT_VSN_BRANCH); }\n`,
  );
  await repo.exec("cc", "-std=c99", "-Wall", "-Werror", "-o", "main", "main.c");
  assertEquals(await repo.exec(repo.at("main")), `1.2.0+${repo.releaseSha} 2 0 [] ${branch}`);
});

Deno.test("a manifest or an env file keeps every other byte", async () => {
  await using dir = await Folder.create();
  const cases = [
    [
      "package.json",
      '\xef\xbb\xbf{\r\n\t"a": {"version": "0"},\r\n\t"version" : "@", "b": "\xe9"\r\n}',
    ],
    ["deno.json", '// "version": "0"\n{ "a": ["version", "//"], /* x */ "vers\\u0069on": "@", }\n'],
    ["deno.jsonc", '{"version":"@"}'],
    ["jsr.json", '{\r\n  "version": "@",\r\n  "a": 1\r\n}', '{\r\n  "a": 1\r\n}'],
    ["jsr.json", '{"version": "@"}', "{}"],
    [".env", "\xef\xbb\xbfGIT_VSN=@ # ours\r\n# GIT_VSN=1\r\nA=\xe9\r\n"],
    ["app.env", 'KEY="a\nGIT_VSN=0\n"\nMY_GIT_VSN=1\nexport GIT_VSN=@\n'],
    [".env.local", "A=1\r\nB=2\r\nGIT_VSN=@\r\n", "A=1\r\nB=2"],
    [".env", "GIT_VSN=@\nA=1\n", "GIT_VSN='a # b'\nA=1\n"],
  ];
  for (const [name, pattern, before = pattern.replace("@", "0.1")] of cases) {
    await dir.write(name, Buffer.from(before, "latin1"));
    await dir.writeVersion(name, GIVEN);
    assertEquals(
      Buffer.from(await Deno.readFile(dir.at(name))).toString("latin1"),
      pattern.replace("@", "2.0.0"),
    );
  }
});

Deno.test("when one file cannot be written, none changes", async () => {
  await using dir = await Folder.create();
  await dir.write("v.txt", "old\n");
  const unparsable = [
    "",
    "[]",
    '{"version": "1"',
    '{"a": 1 "b": 2}',
    "{,}",
    "{} {}",
    "{/*}",
    '{"version": {}}',
    '{"version": "1", "version": "2"}',
    "\xff\xfe{\0}\0",
    `{${" ".repeat(8 << 20)}}`,
  ];
  for (const content of unparsable) {
    await dir.write("package.json", content);
    await assertRefused(
      dir.writeVersion(["v.txt", "package.json"], GIVEN),
      "write_failed",
      "package.json",
    );
    assert(await dir.read("package.json") === content);
  }
  for (const path of ["missing/v.txt", "v.txt/v.txt", "..", "/dev/null", "/proc/v.txt"]) {
    assertFailed(
      await dir.cli(["--write", "v.txt", "--write", path], GIVEN.env),
      1,
      "Cannot write",
    );
  }
  assertEquals([await dir.read("v.txt"), dir.list()], ["old\n", ["package.json", "v.txt"]]);
});

Deno.test("a write keeps links and modes, and is skipped when nothing would change", async () => {
  await using dir = await Folder.create();
  await Deno.symlink("real", dir.at("link"));
  await dir.writeVersion("link", { env: { GIT_VSN: "1.0.0" } });
  await Deno.chmod(dir.at("real"), 0o666);
  await dir.writeVersion("link", GIVEN);
  assertEquals([await dir.read("real"), Deno.statSync(dir.at("real")).mode & 0o777], [
    "2.0.0\n",
    0o666,
  ]);
  await Deno.utime(dir.at("real"), 1, 1);
  await dir.writeVersion("link", GIVEN);
  assertEquals(Deno.statSync(dir.at("real")).mtime, new Date(1000));
});

Deno.test("what was written is no modification, but any other edit is", async () => {
  const committed = {
    ...Object.fromEntries(FILES.map((name) => [name, "placeholder\n"])),
    "package.json": '{\n  "name": "a"\n}\n',
    ".env": "A=1\n",
  };
  await using repo = await Repo.released("v1.2.0", committed);
  const clean = `1.2.0+${repo.releaseSha}`;
  await repo.writeVersion(FILES, { rev: "HEAD", abbrev: 5, branch: HOSTILE });
  assertEquals(await repo.writeVersion(FILES), clean);
  assertEquals(
    await (await repo.folder("sub")).writeVersion(FILES.map((name) => `../${name}`)),
    clean,
  );
  assertEquals(await repo.version(), `${clean}.dirty`);
  await repo.git("add", ".");
  assertEquals(await repo.writeVersion(FILES), clean);

  for (const name of FILES) {
    await repo.git("reset", "--hard");
    await repo.writeVersion(name);
    await repo.write(name, `${await repo.read(name)}// mine\n`);
    if ([".env", "package.json"].includes(name)) {
      assertEquals(await repo.writeVersion(name), `${clean}.dirty`, name);
    } else await assertRefused(repo.writeVersion(name), "write_failed", name);
    assert((await repo.read(name)).endsWith("// mine\n"));
  }
  await repo.git("add", ".");
  await repo.write("package.json", committed["package.json"]);
  assertEquals(
    await repo.writeVersion("package.json"),
    `${clean}.dirty`,
    "an edit that is only staged",
  );
});

Deno.test("a checkout with CRLF line ends stays clean too", async () => {
  await using repo = await Repo.released("v1.2.0", { "package.json": '{\n  "version": "0"\n}\n' });
  const clone = await repo.clone("clone", "-c", "core.autocrlf=true");
  await clone.writeVersion("package.json");
  assertEquals(await clone.writeVersion("package.json"), `1.2.0+${repo.releaseSha}`);
});

Deno.test("twenty writers at once leave whole files and no litter", async () => {
  await using repo = await Repo.released("v1.2.0", {
    "package.json": '{"version": "0"}',
    "v.json": "{}",
  });
  const args = ["--write", "package.json", "--write", "v.json"];
  const results = await Promise.all(
    Array.from({ length: 20 }, (_, i) => repo.cli([...args, `-a${10 + i}`])),
  );
  const commit = await repo.git("rev-parse", "HEAD");
  const versions = results.map((_, i) => `1.2.0+${commit.slice(0, 10 + i)}`);
  assertEquals(results.map(({ stdout, stderr }) => stdout.trim() + stderr), versions);
  for (const name of ["package.json", "v.json"]) {
    assert(versions.includes(JSON.parse(await repo.read(name)).version));
  }
  assertEquals(repo.list(), [".git", "package.json", "v.json"]);
});
