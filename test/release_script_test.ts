// scripts/release.ts, run as a project runs it.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import "zx"; // so that it is in the cache
import { config, Repo } from "./support/repo.ts";
import { PROJECT, run } from "./support/run.ts";

const FILES = {
  ...config({ tagPrefix: "app-", write: { "package.json": "short", "v.h": "semver" } }),
  "package.json": '{"version": "1.2.0"}',
};

function release(repo, args, cwd = repo.path) {
  const script = join(PROJECT, "scripts/release.ts");
  return run([Deno.execPath(), "run", "-A", "--cached-only", script, ...args], {
    cwd,
    env: repo.identity(),
  });
}

const state = (repo) =>
  repo.exec("sh", "-c", "git show-ref --head; git status --porcelain; cat package.json");

Deno.test("it writes, commits, tags and archives, and the command that it prints publishes", async () => {
  await using source = await Repo.released("app-1.2.0", FILES);
  const origin = await source.clone("origin.git", "--bare");
  const repo = await origin.clone("work", "--origin", "up");
  const before = await state(repo);
  assertStringIncludes((await release(repo, ["minor", "--dry-run"])).stdout, "tag app-1.3.0");
  assertEquals(await state(repo), before);

  const { stdout, stderr } = await release(repo, ["minor"]);
  assertEquals([stderr, await origin.git("tag")], ["", "app-1.2.0"]);
  assertEquals(await repo.git("cat-file", "-t", "app-1.3.0"), "tag");
  assertEquals(await repo.status(), "?? work-1.3.0.tar.gz\n?? work-1.3.0.tar.gz.sha256");
  assertEquals(
    await repo.exec("sha256sum", "-c", "work-1.3.0.tar.gz.sha256"),
    "work-1.3.0.tar.gz: OK",
  );
  await repo.exec("sh", "-c", stdout.trim().split("\n").at(-1));
  assertEquals(await origin.git("show", "app-1.3.0:package.json"), '{"version": "1.3.0"}');
  await repo.exec(
    "cmp",
    "work-1.3.0.tar.gz",
    (await repo.archive({ output: "../again.tgz" })).path,
  );
});

Deno.test("with no remote and no declared file, it tags all the same", async () => {
  await using repo = await Repo.released("v1.2.0", config({}));
  const { code, stdout } = await release(repo, ["1.10"], (await repo.folder("sub")).path);
  assertEquals([code, await repo.git("describe")], [0, "v1.10"]);
  assertStringIncludes(stdout, "git remote add origin URL\n  git push --atomic origin main v1.10");
});

Deno.test("when a step fails, the project is as it was", async () => {
  await using repo = await Repo.released("app-1.2.0", FILES);
  const assertFails = async (args, phrase) => {
    const before = await state(repo);
    const { code, stderr } = await release(repo, args, (await repo.folder("sub")).path);
    assertEquals([code > 0, await state(repo)], [true, before], stderr);
    assertStringIncludes(stderr, phrase);
  };
  await assertFails(["minor", "--dryrun"], "Usage");
  await repo.write(
    ".git/hooks/pre-commit",
    "#!/bin/sh\necho >> package.json; echo No thanks; exit 1\n",
  );
  await Deno.chmod(repo.at(".git/hooks/pre-commit"), 0o755);
  await assertFails(["minor"], "No thanks");
  await Deno.remove(repo.at(".git/hooks/pre-commit"));
  await repo.folder("sub/app-1.3.0.tar.gz.sha256");
  await assertFails(["minor"], "sha256");
  await repo.write("package.json", '{"version": "1.2.0", "mine": 1}');
  await assertFails(["minor"], "modified");
});
