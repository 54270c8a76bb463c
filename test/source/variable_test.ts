// GIT_VSN in the middle of a build.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { config, Folder, Repo } from "../support/repo.ts";
import { assertFailed, assertRefused } from "../support/run.ts";

const NAMES = ["semver", "short", "docker", "pep440", "deb", "rpm", "maven", "describe"];
const format = "{short} {docker} {pep440} {deb} {maven} {describe} {commits} {commitDate} {dirty}";

Deno.test("where it names the commit at hand, every format gives what it would without it", async () => {
  await using repo = await Repo.released();
  const steps = [
    () => {},
    () => repo.commit(),
    () => repo.release("v1.3.0-rc.1"),
    () => repo.commit("Label", config({ pre: "dev" })),
    () => repo.write("file.txt", "edited"),
  ];
  for (const step of steps) {
    await step();
    for (const flags of [{}, { pre: "nightly", count: true, abbrev: 7, bump: "major" }]) {
      if (flags.bump && !(await repo.info()).prerelease?.startsWith("rc")) delete flags.bump;
      const env = { GIT_VSN: await repo.version(flags) };
      const expected = await repo.version({ ...flags, format });
      assertEquals(await repo.version({ env, format }), expected, env.GIT_VSN);
      const unpacked = await repo.exported({ env, onWarning: undefined });
      if (!env.GIT_VSN.endsWith("dirty")) {
        assertEquals(await unpacked.version({ env, format }), expected);
      }
    }
  }
  assertEquals(repo.warnings, []);
});

Deno.test("so it does in another format, and its archive is the same", async () => {
  await using repo = await Repo.released();
  const archive = async (env) => await Deno.readFile((await repo.archive({ env })).path);
  assertEquals(await archive({ GIT_VSN: await repo.version() }), await archive({}));
  assertEquals(await repo.version({ env: { GIT_VSN: "1.2.0" }, format: "describe" }), "v1.2.0");
  await Deno.remove(repo.at("app-1.2.0.tar.gz"));
  const sha = await repo.commit();
  for (const GIT_VSN of [`1.3.0.dev1+g${sha}`, `1.3.0-pre-${sha}`]) {
    assertEquals(await repo.version({ env: { GIT_VSN }, format: "deb" }), `1.3.0~pre.1+g${sha}`);
  }
  const env = { GIT_VSN: `2.0.0-pre+${sha}` };
  assertEquals(await repo.version({ env, format: "pypi" }), "2.0.0.dev1", "made with --bump");
});

Deno.test("no distance is lent to another commit's version, or another family's", async () => {
  await using repo = await Repo.released();
  await repo.release("api/v2.0.0");
  const sha = await repo.commit();
  for (const GIT_VSN of ["1.3.0-pre+0123abcdef", "1.3.0-pre", `2.1.0-pre+${sha}`]) {
    await assertRefused(
      repo.version({ env: { GIT_VSN }, format: "pep440" }),
      "missing_fact",
      "unset",
    );
  }
  const options = { env: { GIT_VSN: `2.1.0-pre+${sha}` }, tagPrefix: "api/v", format: "pypi" };
  assertEquals(await repo.version(options), "2.1.0.dev1");
  const candidate = { env: { GIT_VSN: `1.3.0-rc.1+${sha}` }, format: "pep440" };
  assertEquals(await repo.version(candidate), "1.3.0rc1", "a tag that this clone lacks");
});

Deno.test("a format accepts its own output", async () => {
  await using repo = await Repo.create();
  await using elsewhere = await Folder.create();
  for (const tag of ["v1.2.0", "v1.3.0-rc.1", "v2.0.0.4", "v2.1.0.post2", "v3.0.0+k1"]) {
    for (const step of [() => repo.release(tag), () => repo.commit(), () => repo.write("f", tag)]) {
      await step();
      await repo.git("add", ".");
      const texts = (await repo.version({ format: `{${NAMES.join("} {")}}` })).split(" ");
      const own = NAMES.map((format, i) => [format, texts[i]]);
      // Where `pypi` does not refuse, it is `pep440` less the local part.
      own.push(["pypi", texts[NAMES.indexOf("pep440")].split("+")[0]]);
      for (const [format, GIT_VSN] of own) {
        assertEquals(await elsewhere.version({ env: { GIT_VSN }, format }), GIT_VSN);
      }
    }
  }
});

Deno.test("a flag that the text contradicts is a warning, which -q drops and --strict does not", async () => {
  await using repo = await Repo.released();
  const warnings = async (place, options) => {
    await place.version(options);
    return place.warnings.splice(0);
  };
  const flags = { count: true, pre: "nightly" };
  assertEquals(await warnings(await repo.exported(), flags), [], "a tag has no count");
  await repo.commit();
  const env = { GIT_VSN: await repo.version() };
  for (const [place, given] of [[repo, { env }], [await repo.exported(), {}]]) {
    const [warning] = await warnings(place, { ...given, ...flags });
    assertStringIncludes(warning, "--count --pre nightly is ignored");
    assertEquals(await warnings(place, { ...given, pre: "pre", abbrev: 7 }), []);
  }
  assertEquals(await warnings(repo, { env: { GIT_VSN: await repo.version(flags) }, ...flags }), []);
  assertEquals(await warnings(await repo.exported(flags), flags), []);

  const { stdout, stderr } = await repo.cli(["-qa7", "--count"], env);
  assertEquals([stdout, stderr], [`${env.GIT_VSN}\n`, ""]);
  assertFailed(await repo.cli(["--quiet", "--strict", "--count"], env), 1, "--count is ignored");
});
