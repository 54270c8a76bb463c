import { assertEquals, assertStringIncludes } from "@std/assert";
import { Repo } from "../support/repo.ts";

Deno.test("any change to a tracked file is .dirty", async () => {
  await using repo = await Repo.released();
  const edit = () => repo.write("file.txt", "two\n");
  const changes = {
    edited: edit,
    deleted: () => Deno.remove(repo.at("file.txt")),
    "made executable": () => Deno.chmod(repo.at("file.txt"), 0o755),
    added: () => repo.write("new", "").then(() => repo.git("add", "new")),
    renamed: () => repo.git("mv", "file.txt", "moved"),
    "staged only": () =>
      edit().then(() => repo.git("add", ".")).then(() => repo.write("file.txt", "one\n")),
  };
  const elsewhere = await repo.folder("sub");
  for (const [name, change] of Object.entries(changes)) {
    await change();
    assertEquals(await elsewhere.version(), `1.2.0+${repo.releaseSha}.dirty`, name);
    assertEquals(await repo.version({ rev: "HEAD" }), `1.2.0+${repo.releaseSha}`, name);
    await repo.git("reset", "--hard");
  }
});

Deno.test("untracked and touched files are clean, even while the index is locked", async () => {
  await using repo = await Repo.released();
  await repo.write("untracked", "");
  await Deno.utime(repo.at("file.txt"), 1, 1);
  await repo.write(".git/index.lock", "");
  assertEquals(await repo.version(), `1.2.0+${repo.releaseSha}`);
});

Deno.test("a submodule counts when it is edited or moved, whatever git is set to show", async () => {
  await using lib = await Repo.released();
  await using repo = await Repo.released();
  const submodule = await repo.addSubmodule(lib, "lib");
  await repo.git("config", "diff.ignoreSubmodules", "all");
  await repo.git("config", "submodule.lib.ignore", "all");
  await submodule.write("untracked", "");
  assertEquals((await repo.info()).modified, false);
  await submodule.write("file.txt", "two\n");
  assertEquals((await repo.info()).modified, true);
  await submodule.commit();
  assertEquals((await repo.info()).modified, true);

  await submodule.write(".git", "gitdir: nowhere\n");
  assertEquals(await repo.version(), `1.3.0-pre+${await repo.sha()}.broken`);
});

Deno.test("so does one inside a submodule, and --ignore-modified reaches into both", async () => {
  await using leaf = await Repo.released();
  await using lib = await Repo.released();
  await lib.addSubmodule(leaf, "leaf");
  await lib.git("config", "-f", ".gitmodules", "submodule.leaf.ignore", "dirty");
  await lib.commit();
  await using repo = await Repo.released();
  await repo.addSubmodule(lib, "lib");
  const modified = async (options) => (await repo.info(options)).modified;
  assertEquals(await modified(), false);
  await repo.write("lib/leaf/file.txt", "two\n");
  assertEquals([await modified(), await modified({ path: "file.txt" })], [true, false]);
  await repo.write("lib/file.txt", "two\n");
  assertEquals(await modified({ ignoreModified: "lib/leaf" }), true);
  assertEquals(await modified({ ignoreModified: ["lib/leaf/file.txt", "lib/file.txt"] }), false);
});

Deno.test("--ignore-modified leaves out changes at or under a path, and no others", async () => {
  await using repo = await Repo.released("v1.2.0", {
    lock: "",
    lock2: "",
    "docs/a/b": "",
    "x/a": "",
  });
  await repo.write("lock", "rewritten");
  await Deno.remove(repo.at("docs"), { recursive: true });
  const args = ["-C", "x", "--ignore-modified", "../lock", "--ignore-modified", "../docs/"];
  assertEquals((await repo.cli(args)).stdout, `1.2.0+${repo.releaseSha}\n`);
  await repo.write("lock2", "edited");
  assertEquals((await repo.cli(args)).stdout, `1.2.0+${repo.releaseSha}.dirty\n`);
});

Deno.test("a published tag on no branch is clean, and one on your own commit is not", async () => {
  await using repo = await Repo.released();
  await repo.detach();
  const sha = await repo.release("v1.2.1");
  await repo.checkout("main");
  const clone = await repo.clone("clone");
  await clone.checkout("v1.2.1");
  assertEquals(await clone.version(), `1.2.1+${sha}`);
  await clone.checkout("main");
  const own = await clone.release("v1.3.0");
  await clone.commit();
  await clone.checkout("v1.3.0");
  assertEquals(await clone.version(), `1.3.0+${own}.dirty`);
});

Deno.test("a stray file among the refs costs a warning", async () => {
  await using repo = await Repo.released();
  const clone = await repo.clone("clone");
  const sha = await clone.commit();
  const strays = {
    "heads/main 2": await clone.read(".git/refs/heads/main"),
    "remotes/origin/main 2": await clone.read(".git/refs/heads/main"),
    "tags/v1.2.0 (copy)": await clone.read(".git/refs/heads/main"),
    "tags/desktop.ini": "[.ShellClassInfo]\n",
    "heads/lost": `${"1".repeat(40)}\n`,
  };
  for (const [name, content] of Object.entries(strays)) {
    await clone.write(`.git/refs/${name}`, content);
    assertEquals(await clone.version(), `1.3.0-pre+${sha}.dirty`);
    assertStringIncludes(clone.warnings.splice(0).join(), `refs/${name}`);
    await Deno.remove(clone.at(".git/refs", name));
  }
});

Deno.test("a corrupt index is .broken, with a warning", async () => {
  await using repo = await Repo.released();
  await repo.write(".git/index", "junk");
  const { version, modified, dirty } = await repo.info();
  assertEquals([version, modified, dirty], [`1.2.0+${repo.releaseSha}.broken`, null, null]);
  assertStringIncludes(repo.warnings[0], "index");
});

Deno.test("a commit that no remote branch contains is .dirty", async () => {
  await using repo = await Repo.released();
  await repo.commit();
  const clone = await repo.clone("clone");
  assertEquals(await clone.version({ rev: "HEAD~" }), `1.2.0+${repo.releaseSha}`);
  const sha = await clone.commit("Local");
  const { version, modified, unpushed, dirty } = await clone.info();
  assertEquals([version, modified, unpushed, dirty], [`1.3.0-pre+${sha}.dirty`, false, true, true]);
  assertEquals(await clone.version({ allowUnpushed: true }), `1.3.0-pre+${sha}`);
  await clone.git("push", "origin", "HEAD:refs/heads/topic");
  assertEquals(await clone.version(), `1.3.0-pre+${sha}`);
});

Deno.test("a pushed commit is clean though its clock ran ahead", async () => {
  await using repo = await Repo.released();
  repo.time -= 100_000;
  for (let i = 0; i < 12; i++) await repo.commit();
  const clone = await repo.clone("clone");
  await clone.checkout("v1.2.0");
  assertEquals(await clone.version(), `1.2.0+${repo.releaseSha}`);
});

Deno.test("an origin/HEAD whose branch is gone does no harm", async () => {
  await using repo = await Repo.released();
  const clone = await repo.clone("clone");
  await clone.git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/gone");
  assertEquals([await clone.version(), clone.warnings], [`1.2.0+${repo.releaseSha}`, []]);
});

Deno.test("a depth-1 clone of a release tag is clean", async () => {
  await using repo = await Repo.released();
  await repo.commit();
  const clone = await repo.clone("clone", "--depth=1", "--branch=v1.2.0");
  assertEquals([await clone.version(), clone.warnings], [`1.2.0+${repo.releaseSha}`, []]);
});

Deno.test("asking writes nothing, and ignores display settings and locale", async () => {
  await using repo = await Repo.released();
  await repo.branch("v1.2");
  await repo.commit();
  const expected = await repo.info();
  await repo.script("monitor", `touch '${repo.at(".git/monitored")}'`);
  const settings = {
    "color.ui": "always",
    "column.ui": "always",
    "core.abbrev": "20",
    "status.branch": "true",
    "status.showStash": "true",
    "status.showUntrackedFiles": "all",
    "log.decorate": "full",
    "log.showSignature": "true",
    "log.date": "relative",
    "tag.sort": "-creatordate",
    "i18n.logOutputEncoding": "UTF-16",
    "core.fsmonitor": repo.at("../bin/monitor"),
  };
  for (const setting of Object.entries(settings)) await repo.git("config", ...setting);
  await Deno.utime(repo.at("file.txt"), 1, 1);
  const state = () => repo.exec("ls", "-lRi", ".git");
  const before = await state();
  const env = { LANGUAGE: "de", LC_ALL: "de_DE.UTF-8", TZ: "Asia/Tokyo", GIT_ICASE_PATHSPECS: "1" };
  assertEquals(await repo.info({ env }), expected);
  assertEquals(await state(), before);
});
