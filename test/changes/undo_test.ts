// `write --undo` puts the committed values back, and keeps every other edit.

import { assertEquals, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { runs } from "../support/histories.ts";
import { config, Repo } from "../support/repo.ts";
import { assertFailed, assertRefused, gitVsn, lacks, output } from "../support/run.ts";

const UNDO = { undo: true };
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const APP = { name: "app", version: "1.2.0", dependencies: { lib: "^0.0.0" }, note: "MINE" };
const FILES = {
  "package.json": json({ name: "top", note: "MINE" }),
  "app/package.json": json(APP),
  "lib/package.json": json({ name: "lib", version: "0.0.0", note: "MINE" }),
  "package-lock.json": json({
    name: "top",
    lockfileVersion: 3,
    packages: { "": { name: "top" }, app: APP, lib: { version: "0.0.0" } },
  }),
  "Cargo.toml": '[package] # MINE\nname = "app"\nversion = "0.1.0" # @git-vsn\n',
  "Cargo.lock": '# MINE\n[[package]]\nname = "app"\nversion = "0.1.0"\n',
  "v.c": '// MINE\n// @git-vsn {minor}\nint a = 7;\nf(MINE, "v1.1"); // @git-vsn\n',
  ".env": "A=MINE\n",
  "b.env": "GIT_VSN='dev' # MINE\n",
  VERSION: "dev\n",
  "v.py": '__version__ = "0.0.0"\n',
};
const DECLARED = config({
  write: Object.fromEntries(Object.keys(FILES).map((name) => [name, "short"])),
});
const PROJECT = { ...FILES, ...DECLARED };

Deno.test("write, edit elsewhere, undo, and only the edit is left", async () => {
  await using origin = await Repo.released("v1.2.0", PROJECT);
  await origin.commit();
  const clones = [origin, await origin.clone("crlf", "-c", "core.autocrlf=true")];
  const names = Object.keys(FILES);
  const edit = fc.tuple(
    fc.constantFrom(...names.filter((name) => FILES[name].includes("MINE"))),
    fc.constantFrom(
      (text) => text.replace("MINE", "MINE_2"),
      (text) => text.replace(/MINE(?![^]*MINE)/, "MINE_3"),
      (text) => `\n${text}`,
      (text) => `${text}\n`,
    ),
  );
  const writes = fc.constantFrom({}, { bump: "major" }, { count: true }, {
    env: { GIT_VSN: "1.2.0" },
  });
  const readAll = (repo) => Promise.all(names.map((name) => repo.read(name)));
  await fc.assert(
    fc.asyncProperty(
      fc.nat(1),
      fc.array(writes, { minLength: 1, maxLength: 2 }),
      fc.array(edit, { maxLength: 3 }),
      async (clone, writes, edits) => {
        const repo = clones[clone];
        await repo.git("checkout", ".");
        const expected = await readAll(repo);
        for (const options of writes) await repo.writeDeclared(options);
        for (const [name, change] of edits) {
          const edited = (text) => clone ? change(text).replace(/\r?\n/g, "\r\n") : change(text);
          await repo.write(name, edited(await repo.read(name)));
          expected[names.indexOf(name)] = edited(expected[names.indexOf(name)]);
        }
        assertEquals((await repo.info()).modified, edits.length > 0);
        await repo.writeDeclared(UNDO);
        assertEquals(await readAll(repo), expected);
        assertEquals(repo.warnings, []);
        if (edits.length === 0) assertEquals(await repo.status(), "");
      },
    ),
    { ...runs(6), examples: [[1, [{}], []]] },
  );
});

Deno.test("it needs no tag, can be run twice, and leaves untracked files alone", async () => {
  await using repo = await Repo.create();
  const write = { "package.json": "short", "v.h": "semver", "dist/v": "short", ".env": "short" };
  await repo.commit("First", { ...config({ write }), "package.json": "{}", ".env": "A=1" });
  await repo.folder("dist");
  await repo.writeDeclared({ env: { GIT_VSN: "2.0.0" } });
  await Deno.remove(repo.at("dist"), { recursive: true });
  await Deno.chmod(repo.at(".env"), 0o755);
  await repo.write(".env", `${await repo.read(".env")}B=2\n`);
  await assertRefused(repo.writeDeclared({ ...UNDO, check: true }), "check_failed", "package.json");
  for (const _ of ["once", "twice"]) {
    const { code, stdout, stderr } = await repo.cli(["write", "--undo"]);
    assertEquals([code, stdout, stderr], [0, "", ""]);
    assertEquals([await repo.status(), await repo.read(".env")], ["M .env\n?? v.h", "A=1\nB=2\n"]);
  }
  assertStringIncludes(await repo.read("v.h"), "2.0.0");
  assertFailed(await repo.cli(["--undo"]), 2, "--write FILE");
  await assertRefused(repo.writeDeclared({ ...UNDO, as: "minor" }), "usage");
  await assertRefused(
    (await repo.exported({ fallback: "0.0.0" })).writeDeclared(UNDO),
    "not_found",
  );
});

Deno.test("where it could lose text, it changes no file", async () => {
  await using repo = await Repo.released("v1.3.0", PROJECT);
  await repo.writeDeclared();
  const edits = {
    "v.py": (text) => `${text}mine()\n`,
    ".env": (text) => text.replace("1.3.0", "1.3.0 # mine"),
    "package.json": () => '{"name": "top", "version": "1.3.0"}',
    "lib/package.json": (text) => text.slice(1),
    "v.c": () => 'g("1.3.0"); // @git-vsn\n',
  };
  for (const [name, edit] of Object.entries(edits)) {
    const written = await repo.read(name);
    await repo.write(name, edit(written));
    await assertRefused(repo.writeDeclared(UNDO), "write_failed", name, "no file was changed");
    assertEquals([await repo.read(name), await repo.read("VERSION")], [edit(written), "1.3.0\n"]);
    await repo.write(name, written);
  }
});

Deno.test("what it cannot take back is a warning", async () => {
  await using lib = await Repo.released("v7.0.0", { "v.c": 'v = "0.0"; // @git-vsn\n' });
  await using repo = await Repo.released("v1.2.0", { a: "V=0.0 # @git-vsn\n" });
  const submodule = await repo.addSubmodule(lib, "lib");
  const files = ["a", "lib/v.c"];
  await repo.writeVersion(files, { format: "short" });
  await repo.git("add", "a");
  await repo.write("a", `W=5.0 # @git-vsn\n${await repo.read("a")}`);
  await repo.writeVersion(files, UNDO);
  assertEquals([await repo.read("a"), await submodule.status()], [
    "W=5.0 # @git-vsn\nV=0.0 # @git-vsn\n",
    "",
  ]);
  assertEquals(repo.warnings.map((text) => /stays staged|line 1 stays/.exec(text)[0]), [
    "stays staged",
    "line 1 stays",
  ]);
});

Deno.test("on a terminal, a write names each file that it changed", {
  ignore: await lacks("script", "--version"),
}, async () => {
  await using repo = await Repo.released("v1.2.0", {
    ...config({ write: { a: "short", b: "short" } }),
    a: "0\n",
    b: "1.2.0\n",
  });
  const watched = (...args) =>
    output(["script", "-qec", `'${gitVsn(args).join("' '")}' > /dev/null`, "/dev/null"], {
      cwd: repo.path,
    });
  assertEquals([await watched("write"), await watched("write", "--undo")], [
    "git-vsn: changed a",
    "git-vsn: changed a",
  ]);
});

Deno.test("it finds the repository that GIT_DIR selects", async () => {
  await using repo = await Repo.released("v1.2.0", PROJECT);
  await repo.writeDeclared();
  await Deno.rename(repo.at(".git"), repo.at("../elsewhere"));
  await repo.cli(["write", "--undo"], { GIT_DIR: "../elsewhere", GIT_WORK_TREE: "." });
  assertEquals(await repo.read("VERSION"), FILES.VERSION);
});
