import { assertEquals, assertStringIncludes } from "@std/assert";
import { documented } from "../support/docs.ts";
import { Repo } from "../support/repo.ts";
import { assertRefused, gitIsOlderThan } from "../support/run.ts";

const TEMPLATE = await documented("recipes.md", ".git_archival.txt");
const FILES = {
  ".git_archival.txt": TEMPLATE,
  ".gitattributes": await documented("recipes.md", ".gitattributes"),
};
const options = { ignore: await gitIsOlderThan(35) };

/** What a forge offers as "download source": plain `git archive`, run in a bare repository. */
async function download(repo, rev = "HEAD") {
  const forge = await repo.clone(`forge-${crypto.randomUUID()}`, "--bare");
  await forge.git("symbolic-ref", "HEAD", "refs/heads/main");
  await forge.git("archive", "--prefix=app/", "-o", "source.tar", rev);
  return repo.unpack(forge.at("source.tar"));
}

Deno.test("a download reports what its checkout did", options, async () => {
  await using repo = await Repo.released("v1.2.0", FILES);
  const steps = [
    () => {},
    () => repo.release("v1.2.1").then(() => repo.git("tag", "v1.2.2")),
    () => repo.release("v1.2.3"),
    () => repo.commit(),
    () => repo.release("nightly"),
    () => repo.branch("release/1.2").then(() => repo.commit()),
    () => repo.release("v1.3.0-rc.1"),
    () => repo.commit(),
  ];
  const format = "{semver} {pep440} {deb} {docker} {describe} {commit} {commitDate}";
  for (const step of steps) {
    await step();
    const source = await (await download(repo, await repo.sha())).folder("deep");
    for (const flags of [{ format }, { format, count: true, abbrev: 7, bump: "major" }]) {
      assertEquals(
        await source.version({ ...flags, env: { PATH: "/nonexistent" } }),
        await repo.version(flags),
      );
    }
  }
});

Deno.test(
  "a .git-vsn file comes first, and a checkout's template is ignored",
  options,
  async () => {
    await using repo = await Repo.released("v1.2.0", {
      ...FILES,
      "pkg/.git_archival.txt": TEMPLATE,
    });
    assertEquals((await (await repo.folder("pkg")).info()).source, "git");
    const source = await download(repo);
    await repo.release("v5.0.0");
    await Deno.rename(source.path, repo.at("vendored"));
    const vendored = await repo.folder("vendored");
    assertEquals(await vendored.version(), `1.2.0+${repo.releaseSha}`);
    await vendored.write(".git-vsn", "9.9.9\n");
    assertEquals(await (await vendored.folder("pkg")).version(), "9.9.9");
  },
);

Deno.test("a download that cannot know its version says so", options, async () => {
  await using repo = await Repo.create();
  const sha = await repo.commit("Start", FILES);
  const untagged = await download(repo);
  await assertRefused(untagged.version(), "bad_marker", "no version tag");
  assertEquals(await untagged.version({ fallback: "0.0.0" }), `0.1.0-pre+${sha}`);

  await repo.tag("v1.0.0");
  await repo.commit();
  const source = await download(repo);
  await assertRefused(
    source.version({ tagPrefix: "web/v", fallback: "0.0.0" }),
    "bad_marker",
    "v1.0.0-1-g",
  );
  await source.version({ path: "web" });
  assertStringIncludes(source.warnings[0], "--path");

  const text = await source.read(".git_archival.txt");
  await source.write(
    ".git_archival.txt",
    text.replace(/(describe-name: ).*/, "$1%(describe:tags=true)"),
  );
  await assertRefused(source.version({ fallback: "0.0.0" }), "bad_marker", "no version tag");
  await source.write(".git_archival.txt", TEMPLATE);
  await assertRefused(source.version(), "bad_marker", ".git_archival.txt", "not expanded");
});

Deno.test("the download of a shallow clone does not take --fallback", options, async () => {
  await using repo = await Repo.released("v1.2.0", FILES);
  await repo.commit();
  const shallow = await repo.clone("shallow", "--depth=1");
  await shallow.git("archive", "--prefix=app/", "-o", "source.tar", "HEAD");
  const source = await repo.unpack(shallow.at("source.tar"));
  await assertRefused(source.version({ fallback: "0.0.0" }), "bad_marker", "shallow");
});

Deno.test("a download warns of its own tag that was not read", options, async () => {
  await using repo = await Repo.released("v1.2.0", FILES);
  await repo.release("app@2.0.0");
  const source = await download(repo);
  await source.version();
  assertStringIncludes(source.warnings[0], "app@2.0.0");
});
