// Git refuses an argument that is both a revision and a file, unless `--` says which is meant.

import { assertEquals } from "@std/assert";
import { config, Repo } from "../support/repo.ts";
import { assertRefused } from "../support/run.ts";

Deno.test("files named like revisions disturb no version, write, undo or archive", async () => {
  const manifest = '{ "version": "0.0.0" }\n';
  await using origin = await Repo.released("v1.2.0", {
    ...config({ path: [".", "../old"], count: true, write: { "deno.json": "short" } }, "web"),
    "web/deno.json": manifest,
    "old/file": "",
  });
  await using library = await Repo.released("v0.1.0", { HEAD: "", main: "" });
  await origin.addSubmodule(library, "library");
  await origin.git("rm", "-r", "old");
  await origin.commit("Add files", { HEAD: "", "web/HEAD": "" });
  const repo = await origin.clone("clone", "--recurse-submodules");
  await repo.branch("topic");
  const sha = await repo.commit("Work", { "web/file": "" });
  const [base, middle, tip] = (await repo.git("rev-parse", "v1.2.0^{}", "main", "topic")).split(
    "\n",
  );
  const names = [
    "main",
    "topic",
    "v1.2.0",
    "origin/main",
    "refs/heads/topic",
    sha,
    base,
    middle,
    tip,
  ];
  for (const name of [...names, `${base}..${tip}`, `^${base}`, `${tip}^{commit}`]) {
    await repo.writeAll({ [name]: "", [`web/${name}`]: "" });
  }
  const web = await repo.folder("web");
  const version = `1.3.0-pre.2+${sha}.dirty`;

  const ways = [
    {},
    { rev: "topic" },
    { rev: sha },
    { firstParent: true, mergedTags: true, skipReleased: true },
    { env: { GITHUB_SHA: middle, GITHUB_BASE_REF: "main" } },
  ];
  for (const options of ways) {
    const flags = { ...options, strict: true, onExplain() {} };
    assertEquals((await web.info(flags)).version, version);
    assertEquals(await repo.version({ ...flags, format: "{short} {commits}" }), "1.3.0-pre 4");
  }
  assertEquals(await web.version({ rev: "v1.2.0" }), `1.2.0+${origin.releaseSha}`);
  assertEquals(await web.version({ as: "minor" }), "1.3.0");

  await web.writeDeclared();
  assertEquals(await web.versionsIn("deno.json"), ["1.3.0-pre.2"]);
  assertEquals((await web.info()).modified, false);
  await web.writeDeclared({ undo: true });
  assertEquals(await web.read("deno.json"), manifest);

  for (const rev of [undefined, "HEAD", "topic"]) {
    const { path } = await web.archive({ rev, submodules: true, output: "../../export.tar" });
    const unpacked = await repo.unpack(path);
    assertEquals(await unpacked.version(), version);
    assertEquals(await unpacked.versionsIn("web/deno.json"), ["1.3.0-pre.2"]);
    assertEquals(await unpacked.read("library/HEAD"), "");
  }

  // To undo a write in a moved file, git-vsn compares the index with `HEAD`.
  await web.writeDeclared();
  await repo.git("mv", "web/deno.json", "web/jsr.json");
  await web.writeAll(config({ count: true, write: { "jsr.json": "short" } }));
  await web.writeDeclared({ undo: true });
  assertEquals(await web.read("jsr.json"), manifest);
});

Deno.test("a file named HEAD is not taken for the first commit", async () => {
  await using repo = await Repo.create();
  await repo.write("HEAD", "");
  await assertRefused(repo.version({ fallback: "0.0.0" }), "no_commits");
});
