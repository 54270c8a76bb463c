// The tags that ecosystems really use.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { basename } from "@std/path";
import * as fc from "fast-check";
import { parseFormat } from "../../src/format/mod.ts";
import { readTag } from "../../src/rules/tags.ts";
import { runs } from "../support/histories.ts";
import { Repo } from "../support/repo.ts";
import { assertFailed, assertRefused, lacks, output, PYTHON } from "../support/run.ts";

Deno.test("each spelling reads the same in a checkout, in its archive and after it", async () => {
  await using repo = await Repo.create();
  const cases = [
    ["8.0.0rc1", "8.0.0-rc.1+H 8.0.0rc1", "8.0.0rc2.dev1"],
    ["3.0.0.rc1", "3.0.0-rc.1+H 3.0.0rc1"],
    ["4.1.0.CR1", "4.1.0-rc.1+H 4.1.0rc1"],
    ["26.1a1", "26.1.0-alpha.1+H 26.1.0a1"],
    ["v0.2.1b3", "0.2.1-beta.3+H 0.2.1b3"],
    ["4.2.0.Beta1", "4.2.0-beta.1+H 4.2.0b1"],
    ["5.0.0.M1", "5.0.0-m.1+H 5.0.0a0+m.1"],
    ["9.2.0.dev0", "9.2.0-dev.0+H 9.2.0.dev0", "9.2.0.dev0+1"],
    ["4.2.7.Final", "4.2.7+H 4.2.7", "4.3.0.dev1"],
    ["5.3.0.RELEASE", "5.3.0+H 5.3.0"],
    ["V2.5", "2.5.0+H 2.5.0"],
    ["5.4.2.post2", "5.4.2+post.2.H 5.4.2.post2", "5.5.0.dev1"],
    ["5.4.2-post2", "5.4.2+post.2.H 5.4.2.post2"],
    ["5.4.2+post.2", "5.4.2+post.2.H 5.4.2+post.2"],
    ["1.0rc1.post1", "1.0.0-rc.1+post.1.H 1.0.0rc1.post1", "1.0.0rc2.dev1"],
    ["7.1.12.6", "7.1.12+6.H 7.1.12.6"],
    ["7.1.12+6", "7.1.12+6.H 7.1.12+6"],
    ["7.1.12.7rc1", "7.1.12-rc.1+7.H 7.1.12.7rc1", "7.1.12.7rc2.dev1"],
    ["4.0.0-0", "4.0.0-0+H 4.0.0a0+0"],
    ["2024.06.0", "2024.6.0+H 2024.6.0"],
    ["curl-7_73_0", "7.73.0+H 7.73.0", null, "curl-"],
    ["R_2_8_3", "2.8.3+H 2.8.3", null, "R_"],
  ];
  const ask = async (tagPrefix, format) => {
    const text = await repo.version({ tagPrefix, format });
    assertEquals(await (await repo.exported({ tagPrefix })).version({ format }), text);
    return text.replaceAll(await repo.sha(), "H");
  };
  for (const [tag, expected, later, prefix] of cases) {
    await repo.release(tag);
    const written = tag.slice(prefix?.length).replace(/^v/i, "");
    assertEquals(await ask(prefix, "{semver} {pep440} {tagVersion}"), `${expected} ${written}`);
    if (!later) continue;
    await repo.commit();
    assertEquals((await ask(prefix, "pep440")).replace(/.gH$/, ""), later);
  }
  assertEquals(repo.warnings, []);
});

Deno.test("a post-release is above its release, and stays one through GIT_VSN", async () => {
  await using repo = await Repo.released("5.4.2");
  await repo.tag("5.4.2-post2");
  const GIT_VSN = await repo.version();
  assertEquals(await repo.version({ env: { GIT_VSN }, format: "pep440" }), "5.4.2.post2");
  const untagged = { env: { GIT_VSN: "1.3.0.dev14+g0123abc" }, requireRelease: true };
  await assertRefused(repo.version(untagged), "not_a_release");
});

Deno.test("on any PEP 440 tag, pep440 is what Python takes the tag for", {
  ignore: await lacks(PYTHON, "-c", "import packaging.version"),
}, async () => {
  const number = fc.constantFrom("0", "1", "07", "12");
  const gap = fc.constantFrom("", ".", "-", "_");
  const stage = (...names) =>
    fc.option(
      fc.tuple(gap, fc.constantFrom(...names), fc.option(fc.tuple(gap, number), { nil: [] }))
        .filter(([, name, count]) => name.length > 1 || count.length),
      { nil: [], freq: 2 },
    );
  const tag = fc.tuple(
    fc.constantFrom("", "v", "V"),
    fc.array(number, { minLength: 2, maxLength: 5 }).map((numbers) => numbers.join(".")),
    stage("a", "b", "c", "rc", "RC", "alpha", "Beta", "pre", "preview"),
    stage("post", "rev", "r"),
    stage("dev"),
    fc.constantFrom("", "", "+local.1", "+a_B-02"),
  ).map((parts) => parts.flat(2).join(""));
  const { numRuns, seed } = runs(3000);
  const pairs = (await fc.sample(tag, { numRuns, seed })).map((name) => {
    const parts = { ...readTag(name)?.version, label: null, count: null, sha: null, suffix: null };
    return `${name} ${parts.stage ? parseFormat("pep440").render({ parts }) : "0+unread"}`;
  });
  const judge = `import sys; from packaging.version import Version as V
print(*[line for line in sys.stdin if V(line.split()[0]) != V(line.split()[1])])`;
  assertEquals(await output([PYTHON, "-c", judge], { input: pairs.join("\n") }), "");
});

Deno.test("--tag-pattern reads anything else, by the whole name", async () => {
  await using repo = await Repo.create();
  const cases = [
    ["3.7b", String.raw`(?<major>\d+)\.(?<minor>\d+)(?<build>[a-z])?`, "3.7.0+b.H 3.7b"],
    ["3.8b", String.raw`(?<major>\d+)\.(?<minor>\d+)(?<pre>[a-z])?`, "3.8.0-b+H 3.8b"],
    ["r42", String.raw`x|r(?<major>\d+)`, "42.0.0+H 42"],
    ["REL_17_BETA_01", String.raw`REL_(?<major>\d+)(?<pre>_B.*)`, "17.0.0-BETA.1+H 17_BETA_01"],
  ];
  for (const [tag, tagPattern, expected] of cases) {
    const sha = await repo.release(tag);
    await repo.tag(`not-${tag}0`);
    const format = "{semver} {tagVersion}";
    for (const place of [repo, await repo.exported({ tagPattern })]) {
      assertEquals(await place.version({ tagPattern, format }), expected.replace("H", sha));
    }
  }
  for (const pattern of ["(", "\\d+", "(?<major>1)(?<mnior>2)", "(?P<major>1)", "1)(?<major>1"]) {
    assertFailed(await repo.cli(["--tag-pattern", pattern]), 2, "--tag-pattern", "(?<major>");
  }
});

Deno.test("the tag that was named wins", async () => {
  await using repo = await Repo.released("v4.4.5");
  for (const tag of ["v4.5.0-rc.1", "app@9.0.0"]) await repo.tag(tag);
  for (const rev of ["v4.4.5", "refs/tags/v4.4.5", "tags/v4.4.5", "v4.4.5^{}"]) {
    assertEquals(await repo.version({ rev }), `4.4.5+${repo.releaseSha}`);
  }
  assertEquals(basename((await repo.archive({ rev: "v4.4.5" })).path), "app-4.4.5.tar.gz");
  assertEquals(repo.warnings, []);
  assertEquals(await repo.version({ tagPrefix: "v" }), `4.5.0-rc.1+${repo.releaseSha}`);
  assertStringIncludes(repo.warnings.join(), "--rev v4.4.5");

  const sha = await repo.release("v4.5.3");
  await repo.tag("v4.5");
  assertEquals(await repo.version({ rev: "v4.5" }), `4.5.3+${sha}`, "a floating tag does not");
});
