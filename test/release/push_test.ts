// The commands that the script prints for publishing a release, and its advice when a push fails.

import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { assertReleases, assertStops, project, release, SCRIPT, sh } from "../support/release.ts";
import { config, Repo } from "../support/repo.ts";
import { output } from "../support/run.ts";

/** Returns a bare repository that stands for the server, and a clone of it. */
async function cloned(source) {
  const origin = await source.clone("origin", "--bare");
  return [origin, await origin.clone("work", "--recurse-submodules")];
}

async function follow(repo, commands) {
  const env = await repo.script("git-vsn-release", `exec '${SCRIPT.join("' '")}' "$@"`);
  return output(["sh", "-ec", commands], { cwd: repo.path, env: { ...repo.identity(), ...env } });
}

const lastLine = (text) => text.trim().split("\n").at(-1).trim();

/** Makes a release whose push is rejected, because a colleague has pushed first. */
async function rejected(source) {
  const [origin, repo] = await cloned(source);
  const colleague = await origin.clone("colleague");
  await colleague.commit("Theirs", { "theirs.txt": "" });
  await colleague.git("push");
  const { stdout, stderr } = await release(repo, ["minor", "--out-dir", "../out"]);
  await assertRejects(() => follow(repo, lastLine(stdout)));
  return { origin, repo, push: lastLine(stdout), stderr };
}

Deno.test("after a rejected push, the advised merge publishes the tag on the branch", async () => {
  await using source = await project();
  const { origin, repo, push, stderr } = await rejected(source);
  await repo.git("config", "pull.rebase", "true");
  await follow(repo, `${/merge with (.*?),/.exec(stderr)[1]}; ${push}`);
  assertEquals(await origin.git("branch", "--contains", "v1.3.0"), "* main");
});

Deno.test("a tag that is left on no branch brings the commands that finish the release", async () => {
  const news = { run: [sh("echo $GIT_VSN >> notes.txt")] };
  const [rebase, reset] = ["git pull --rebase", "git fetch; git reset --hard origin/main"];
  for (const settings of [{ release: news }, { write: {}, release: news }]) {
    for (const mistake of [rebase, reset]) {
      await using source = await project(settings);
      const { origin, repo } = await rejected(source);
      await follow(repo, mistake);
      const stderr = await assertStops(repo, ["minor", "--out-dir", "../out"], "is on no branch");
      assertEquals(await follow(repo, /which (.*) shows/.exec(stderr)[1]), "");
      await follow(repo, lastLine(await follow(repo, stderr.split("finish the release:\n")[1])));
      assertEquals(
        [
          await origin.git("describe"),
          await origin.git("log", "--format=%s"),
          await origin.git("show", "main:notes.txt"),
        ],
        ["v1.3.0", "Release 1.3.0\nTheirs\nRelease v1.2.0", "Notes.\n1.3.0"],
      );
      assertStringIncludes(await repo.exec("tar", "tf", "../out/work-1.3.0.tar.gz"), "theirs.txt");
    }
  }
});

Deno.test("those commands also remove an old archive in the root, when run from another folder", async () => {
  await using repo = await project();
  await release(repo, ["minor"]);
  await repo.git("commit", "--amend", "-m", "Other");
  const { stderr } = await release(repo, ["minor"], (await repo.folder("sub")).path);
  assertStringIncludes(stderr, "  rm ../app-1.3.0.tar.gz ../app-1.3.0.tar.gz.sha256\n");
});

Deno.test("a tag that is on another branch brings no advice to delete it", async () => {
  await using source = await project();
  await source.branch("other");
  await source.release("v1.3.0");
  await source.checkout("main");
  for (const repo of [source, await source.clone("clone")]) {
    assert(!(await assertStops(repo, ["minor"], "name another release")).includes("tag -d"));
  }
});

Deno.test("a branch whose upstream has another name can be pushed under its own", async () => {
  const cases = [
    [":", true],
    ["git config push.default upstream", false],
    ["git config push.default tracking", false],
    ["git config remote.origin.push refs/heads/prepare:refs/heads/main", false],
    ["git config push.default current", false],
  ];
  for (const [setUp, isWarned] of cases) {
    await using source = await project();
    const [origin, repo] = await cloned(source);
    await follow(repo, `git switch -c prepare origin/main; ${setUp}`);
    const stderr = await assertReleases(repo, ["minor", "--dry-run"]);
    assertEquals(
      stderr.endsWith("run git push --atomic origin prepare v1.3.0\n"),
      isWarned,
      stderr,
    );
    const made = await release(repo, ["minor", "--no-tag"]);
    assert(!/warning|rejected/.test(made.stderr), made.stderr);
    await follow(repo, lastLine(made.stdout));
    assertEquals([await origin.sha("prepare"), await origin.git("describe", "main")], [
      await repo.sha(),
      "v1.2.0",
    ]);
  }
});

Deno.test("a submodule's commit that was never pushed is a warning, at any depth", async () => {
  await using inner = await Repo.released("v9.0.0");
  await using lib = await Repo.released("v7.0.0");
  await lib.addSubmodule(inner, "inner");
  await using repo = await project();
  const checkedOut = await repo.addSubmodule(lib, "lib");
  const warned = async () =>
    (await assertReleases(repo, ["minor", "--dry-run"])).match(/(?<=the submodule )\S+/g);
  assertEquals(await warned(), null);
  const nested = new Repo(checkedOut.at("inner"));
  for (const each of [nested, checkedOut, repo]) await each.commit();
  assertEquals(await warned(), ["lib", "lib/inner"]);
  await checkedOut.git("push", "origin", "HEAD:refs/heads/new");
  assertEquals(await warned(), ["lib/inner"]);
});

Deno.test("a shallow clone of a submodule is not taken for one that was never pushed", async () => {
  await using lib = await Repo.released("v7.0.0");
  await lib.commit();
  await using source = await project();
  await source.git("submodule", "add", `file://${lib.path}`, "lib");
  await source.commit("Add lib", config({}));
  await lib.commit();
  const repo = await source.clone("clone", "--recurse-submodules", "--shallow-submodules");
  assert(!(await assertReleases(repo)).includes("submodule"));
});
