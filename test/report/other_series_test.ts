// The warning that a branch is named for another series of releases than its base.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { firstRemedy, outcome } from "../support/advice.ts";
import { Repo } from "../support/repo.ts";
import { assertFailed } from "../support/run.ts";

const silent = (version) => ({ version, messages: [] });

/** `release/2.4.0` starts after `start`, gets the tag `own`, and merges `main` at `newer`. */
async function merged(newer, { start = "v2.3.0", own = "v2.4.0-rc.1" } = {}) {
  const repo = await Repo.released(start);
  await repo.branch("release/2.4.0");
  await repo.commit("Stabilise", {}, own);
  await repo.checkout("main");
  await repo.release(newer);
  await repo.checkout("release/2.4.0");
  await repo.merge("main");
  return repo;
}

async function onlyWarning(repo, options) {
  const { messages } = await outcome(repo, options);
  assertEquals(messages.length, 1, JSON.stringify(options));
  assertStringIncludes(messages[0], "another series");
  return messages[0];
}

Deno.test("a merged tag of a newer series warns, and --first-parent is the remedy", async () => {
  for (const tag of ["v2.5.0-rc.1", "v2.5.0", "v3.0.0-beta.1"]) {
    await using repo = await merged(tag);
    const ways = [{}, { branch: "2.4.x" }, { branch: "2.4-fixes" }, { rev: "release/2.4.0" }];
    for (const options of ways) {
      const warning = await onlyWarning(repo, options);
      assertStringIncludes(warning, `its base ${tag.slice(1)},`);
      assertEquals(firstRemedy(warning), { firstParent: true });
      assertEquals(
        await outcome(repo, { ...options, firstParent: true }),
        silent("2.4.0-rc.1.pre"),
      );
    }
    assertFailed(await repo.cli(["--strict"]), 1, "--first-parent");
  }
});

Deno.test("a pre-release base gets no warning where the version may be right", async () => {
  await using repo = await merged("v2.5.0-rc.1");
  // 2.2 has a tag, but not in the commit's history.
  await repo.git("checkout", "--orphan", "unrelated");
  await repo.release("v2.2.0");
  await repo.checkout("release/2.4.0");
  const branches = ["main", "stable", "v2", "1.x", "2.5.x", "2.6.x", "2.2.x", "1.7-login"];
  const ways = [...branches.map((branch) => ({ branch })), { rev: await repo.sha() }];
  for (const options of [...ways, { bump: "minor" }]) {
    assertEquals(await outcome(repo, options), silent("2.5.0-rc.1.pre"), JSON.stringify(options));
  }
  assertEquals(await outcome(repo, { bump: "3.0.0" }), silent("3.0.0-pre"));
  assertEquals(await outcome(repo, { as: "2.5.0" }), silent("2.5.0"));
  await repo.tag("v2.5.0-rc.2");
  assertEquals(await outcome(repo), silent("2.5.0-rc.2"));
});

Deno.test("--bump patch excuses a pre-release base only if no merge brought it in", async () => {
  await using repo = await merged("v2.5.0-rc.1");
  assertStringIncludes(await onlyWarning(repo, { bump: "patch" }), "--first-parent");
  await repo.release("v2.5.0-rc.2");
  await repo.commit();
  assertEquals(await outcome(repo, { bump: "patch" }), silent("2.5.0-rc.2.pre"));
});

Deno.test("--first-parent is not offered where it gives no version of the series", async () => {
  for (const [tag, version] of [["v2.5.0", "2.6.0-pre"], ["v2.5.0-rc.1", "2.5.0-rc.1.pre"]]) {
    await using repo = await Repo.released("v2.4.0");
    await repo.release(tag);
    await repo.branch("2.4.x");
    await repo.commit();
    for (const options of [{}, { firstParent: true }]) {
      const warning = await onlyWarning(repo, options);
      assert(!warning.includes("--first-parent"), warning);
      assertEquals(await outcome(repo, { ...options, ...firstRemedy(warning) }), silent(version));
    }
    await repo.tag("v2.4.1");
    await repo.commit();
    assertEquals(await outcome(repo), silent("2.4.2-pre"));
  }
});

Deno.test("a branch that has no tag yet gets --first-parent after a final release", async () => {
  await using repo = await merged("v2.5.0", { own: "" });
  assertEquals(await outcome(repo, firstRemedy(await onlyWarning(repo))), silent("2.4.0-pre"));
  assert(!(await onlyWarning(repo, { branch: "2.1.x" })).includes("--first-parent"));
});

Deno.test("a shallow clone is not offered a --first-parent that finds no tag", async () => {
  await using repo = await merged("v2.5.0");
  await repo.git("tag", "-f", "v2.4.0-rc.1", "v2.3.0");
  const { messages } = await outcome(await repo.clone("shallow", "--depth=2"));
  assertStringIncludes(messages.join(), "another series");
  assert(!messages.join().includes("--first-parent"), messages.join());
});
