// A `path` that the commit no longer has, as after a package is moved.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { outcome } from "../support/advice.ts";
import { documented } from "../support/docs.ts";
import { config, Repo } from "../support/repo.ts";
import { assertRefused } from "../support/run.ts";

const ADVISED = await documented("troubleshooting.md", "b/git-vsn.config.json");

/** A package gets three commits in `a/`, and moves to `b/` with the advised config file. */
async function moved() {
  const repo = await Repo.released("v1.0.0", config({ path: ".", count: true }, "a"));
  for (const text of ["1", "2", "3"]) await repo.commit("Work", { "a/file": text });
  await repo.git("mv", "a", "b");
  const sha = await repo.commit("Move", { "b/git-vsn.config.json": ADVISED });
  await repo.commit("Elsewhere", { other: "" });
  return Object.assign(repo, { movedAt: sha, b: await repo.folder("b") });
}

Deno.test("a moved package goes on counting, also on and after the next tag", async () => {
  await using repo = await moved();
  const expect = async (version) => {
    assertEquals(await repo.b.version({ strict: true }), version);
    const fromTop = await (await repo.exported()).folder("b");
    assertEquals(await fromTop.version(), version);
  };
  await expect(`1.1.0-pre.4+${repo.movedAt}`);
  await expect(`1.1.0+${await repo.release("v1.1.0")}`);
  await expect(`1.2.0-pre.1+${await repo.commit("Work", { "b/file": "4" })}`);
  assertEquals(repo.warnings, []);
  await repo.write("b/file", "edited");
  assertStringIncludes(await repo.b.version(), ".dirty");
});

Deno.test("--rev gives a moved package the versions that it had before the move", async () => {
  await using repo = await moved();
  const before = await repo.sha(`${repo.movedAt}^`);
  const versions = {
    "v1.0.0": `1.0.0+${repo.releaseSha}`,
    [before]: `1.1.0-pre.3+${before}`,
    [repo.movedAt]: `1.1.0-pre.4+${repo.movedAt}`,
  };
  for (const [rev, version] of Object.entries(versions)) {
    assertEquals(await repo.b.version({ rev, strict: true }), version);
    const { path } = await repo.b.archive({ rev, strict: true, output: "../../export.tar" });
    assertEquals(await (await repo.unpack(path)).version(), version);
  }
  await assertRefused(repo.version({ rev: before, path: "b" }), "unknown_path");
  await assertRefused(repo.version({ rev: before, path: ["a", "c"] }), "unknown_path", '"c"');
});

Deno.test("a path counts if any ancestor had it, and a misspelt one fails", async () => {
  await using repo = await moved();
  await repo.branch("side");
  await repo.commit("Try a folder", { "tried/file": "" });
  await repo.git("rm", "-r", "tried");
  await repo.commit("Give it up");
  await repo.branch("unmerged");
  await repo.commit("Try another", { "unmerged/file": "" });
  await repo.checkout("main");
  await repo.merge("side");
  for (const path of ["tried", "a/", "a/file"]) {
    assertEquals(await outcome(repo, { path: ["b", path] }), {
      version: "1.1.0-pre",
      messages: [],
    });
  }
  for (const path of ["aa", "a/nope", "a*", "unmerged", "../outside"]) {
    await assertRefused(repo.version({ path: ["b", path] }), "unknown_path", path);
  }
});

Deno.test("a path that names only the old folder gets a warning", async () => {
  await using repo = await moved();
  await repo.commit("Work that the old path misses", { "b/file": "4" });
  assertEquals(await repo.version({ path: "a" }), `1.1.0-pre+${repo.movedAt}`);
  assertEquals(repo.warnings.length, 1);
  assertStringIncludes(repo.warnings[0], "add their new folder to --path");
  assertEquals(
    await repo.version({ path: ["a", "b"], strict: true }),
    `1.1.0-pre+${await repo.sha()}`,
  );
});

Deno.test("a shallow clone that lacks the old folder says what to fetch", async () => {
  await using repo = await moved();
  const sha = await repo.release("v1.1.0");
  const clone = await repo.clone("shallow", "--depth=1");
  const b = await clone.folder("b");
  await assertRefused(b.version(), "unknown_path", "shallow clone", "git fetch --unshallow --tags");
  await clone.git("fetch", "--unshallow", "--tags");
  assertEquals(await b.version(), `1.1.0+${sha}`);
});

Deno.test("git searches the history only for a path that the commit lacks", async () => {
  await using repo = await moved();
  const env = await repo.fakeGit(
    'case " $* " in *" --max-count=1 --full-history "*) kill -9 $$; esac; exec "$GIT" "$@"',
  );
  assertEquals(await repo.version({ env, path: "b" }), `1.1.0-pre+${repo.movedAt}`);
  await assertRefused(repo.version({ env, path: ["b", "a"] }), "git_failed", "killed");
});
