import { assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { Folder, Repo } from "../support/repo.ts";
import { assertFailed, assertRefused, gitIsOlderThan, gitVsn, output } from "../support/run.ts";

const NO_GIT = { PATH: "/nonexistent" };

Deno.test("GIT_VSN is printed as it is, with no git and no file", async () => {
  await using repo = await Repo.released();
  for (const GIT_VSN of ["9.9.9", " not $(a) version ", "-n"]) {
    const command = gitVsn([], ["--allow-env=GIT_VSN"]);
    assertEquals(await repo.version({ env: { GIT_VSN, ...NO_GIT } }), GIT_VSN);
    assertEquals(await output(command, { env: { GIT_VSN } }), GIT_VSN.trim());
  }
  assertEquals(await repo.version({ env: { GIT_VSN: "" } }), `1.2.0+${repo.releaseSha}`);
});

Deno.test("the nearest .git-vsn file above is found, with neither git nor permission to run it", async () => {
  await using dir = await Folder.create();
  await dir.write("../.git-vsn", "0.0.1\n");
  await dir.write(".git-vsn", "1.2.3+abc\n");
  const deep = await dir.folder("a/b");
  assertEquals(await deep.version({ env: NO_GIT }), "1.2.3+abc");
  for (const read of ["--allow-read", `--allow-read=${dir.path}`]) {
    assertEquals(await output(gitVsn([], [read, "--allow-env"]), { cwd: deep.path }), "1.2.3+abc");
  }
});

Deno.test("a .git-vsn file at or above the root of a repository is ignored", async () => {
  await using repo = await Repo.released("v1.2.0", { ".git-vsn": "9.9.9\n", "src/a": "" });
  await repo.write("../.git-vsn", "8.8.8\n");
  const bare = await repo.clone("bare.git", "--bare");
  for (const place of [repo, await repo.folder("src"), await repo.folder(".git/refs"), bare]) {
    assertEquals(await place.version(), `1.2.0+${repo.releaseSha}`);
  }
});

Deno.test("an unpacked archive below the root of another repository keeps its own version", async () => {
  await using repo = await Repo.released("v1.2.0", {
    "vendor/[a]/.git-vsn": "3.0.0\n",
    "vendor/a/x": "",
  });
  await repo.write("build/lib/.git-vsn", "4.0.0\n");
  await repo.write("vendor/a/.git-vsn", "5.0.0\n");
  const ask = async (name, env) => (await repo.folder(name)).version({ env });

  assertEquals(await ask("vendor/[a]/src"), "3.0.0", "the marker is tracked");
  assertEquals(await ask("build/lib/src"), "4.0.0", "nothing in its folder is tracked");
  assertEquals(
    await ask("vendor/a"),
    `1.2.0+${repo.releaseSha}`,
    "a stray one among tracked files",
  );
  assertEquals(await ask("vendor/a", NO_GIT), "5.0.0", "git cannot be asked");
});

Deno.test("so does one unpacked in place of a submodule, or inside a bare repository", async () => {
  await using lib = await Repo.released();
  await using repo = await Repo.released();
  await repo.addSubmodule(lib, "lib");
  for (const place of [await repo.clone("clone"), await repo.clone("bare.git", "--bare")]) {
    await place.write("lib/.git-vsn", "3.0.0\n");
    assertEquals(await (await place.folder("lib")).version(), "3.0.0");
  }
});

Deno.test("git's refusal never falls through to a .git-vsn file at or above the root", async (t) => {
  const faults = {
    "no git": [() => NO_GIT, "Cannot run git"],
    "another owner": [
      (repo) =>
        repo.fakeGit(`echo "fatal: detected dubious ownership in repository" >&2; exit 128`),
      "dubious ownership",
    ],
    "a bad config": [(repo) => repo.write(".git/config", "[core"), "bad config"],
    "a bad HEAD": [(repo) => repo.write(".git/HEAD", "junk"), "damaged"],
    "a lost .git": [async (repo) => {
      await Deno.remove(repo.at(".git"), { recursive: true });
      await repo.write(".git", "gitdir: ../gone\n");
    }, "git says: "], // git's own words for this differ between its versions
  };
  for (const [name, [cause, reason]] of Object.entries(faults)) {
    await t.step(name, async () => {
      await using repo = await Repo.released("v1.2.0", { ".git-vsn": "9.9.9\n" });
      await repo.write("../.git-vsn", "8.8.8\n");
      assertFailed(await repo.cli([], await cause(repo)), 1, reason);
    });
  }
});

Deno.test("a damaged repository inside another does not take the outer one's version", async () => {
  await using outer = await Repo.released();
  const inner = await outer.clone("app/inner");
  await Deno.remove(inner.at(".git/HEAD"));
  await assertRefused(inner.version(), "git_failed", "damaged");
});

Deno.test("an empty .git, or a repository behind a ceiling, is no repository", async () => {
  await using repo = await Repo.released("v1.2.0", { ".git-vsn": "9.9.9\n" });
  const fenced = await repo.folder("a/b");
  assertEquals(await fenced.version({ env: { GIT_CEILING_DIRECTORIES: repo.path } }), "9.9.9");
  await Deno.remove(repo.at(".git"), { recursive: true });
  await repo.folder(".git");
  assertEquals(await repo.version(), "9.9.9");
});

Deno.test("with no source at all, the error names the three ways out", async () => {
  await using dir = await Folder.create();
  assertFailed(await dir.cli(), 1, "git work tree", ".git-vsn", "GIT_VSN");
  await assertRefused(dir.version({ cwd: dir.at("gone") }), "not_found", "gone");
});

Deno.test("a .git-vsn file reads the same however it was saved", async () => {
  await using dir = await Folder.create();
  const text = "\r\n  1.2.3+abc \r\nsecond line\r\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const saved = [
    text,
    `\ufeff${text}`,
    "1.2.3+abc",
    "1.2.3+abc\rmore",
    Buffer.from("1.2.3+abc\ncafé", "latin1"),
    utf16(`\ufeff${text}`),
    utf16(`\ufeff${text}`).swap16(),
    utf16(text),
    utf16(text).swap16(),
    "1.2.3+abc".padEnd(64 * 1024, "\n"),
  ];
  for (const content of saved) {
    await dir.write(".git-vsn", content);
    assertEquals(await dir.version(), "1.2.3+abc");
  }
});

Deno.test("a .git-vsn file that holds no version is an error that names it", async () => {
  await using dir = await Folder.create();
  const contents = [
    ["", "empty"],
    [" \r\n\n", "empty"],
    ["\ufeff", "empty"],
    ["$Format:%H$\n", "not expanded"],
    ["1.2.3".padEnd(64 * 1024 + 1, "\n"), "64 KiB"],
    ["1.2.3\n\0\x01", "binary"],
    [new Uint8Array([0x31, 0xc3, 0x28]), "UTF-8"],
  ];
  for (const [content, fault] of contents) {
    await dir.write(".git-vsn", content);
    await assertRefused(dir.version(), "bad_marker", dir.at(".git-vsn"), fault);
  }
});

Deno.test("an unpacked archive warns that it cannot follow --rev", async () => {
  await using dir = await Folder.create();
  await dir.write(".git-vsn", "1.2.3\n");
  assertEquals(await dir.version({ rev: "HEAD" }), "1.2.3");
  assertEquals(dir.warnings, []);
  await dir.version({ rev: "v1.0.0" });
  assertStringIncludes(dir.warnings[0], "--rev v1.0.0 is ignored");
});

Deno.test("linked work trees and submodules have their own versions", async () => {
  await using lib = await Repo.released("v3.0.0");
  await using repo = await Repo.released();
  const submodule = await repo.addSubmodule(lib, "lib");
  await repo.git("worktree", "add", "-b", "v1.2", "../linked");
  assertEquals(await submodule.version(), `3.0.0+${lib.releaseSha}`);
  assertEquals(await (await repo.folder("../linked")).version(), `1.2.1-pre+${await repo.sha()}`);
});

Deno.test("a SHA-256 repository works", { ignore: await gitIsOlderThan(29) }, async () => {
  await using repo = await Repo.create("app", "--object-format=sha256");
  await repo.release("v1.2.0");
  await repo.commit();
  const commit = await repo.git("rev-parse", "HEAD");
  assertEquals(commit.length, 64);
  assertEquals(await repo.version({ abbrev: 64 }), `1.3.0-pre+${commit}`);
  assertEquals((await (await repo.exported()).info()).commit, commit);
});

Deno.test("GIT_DIR and its kin are honoured, unless a directory is named", async () => {
  await using repo = await Repo.released();
  await using other = await Repo.released("v7.0.0", { other: "" });
  const env = { GIT_DIR: other.at(".git"), GIT_WORK_TREE: other.path };
  assertEquals((await repo.cli([], env)).stdout, `7.0.0+${other.releaseSha}\n`);
  const index = { GIT_INDEX_FILE: other.at(".git/index") };
  assertEquals((await repo.cli([], index)).stdout, `1.2.0+${repo.releaseSha}.dirty\n`);
  assertEquals(
    (await repo.cli(["-C", "."], { ...env, ...index })).stdout,
    `1.2.0+${repo.releaseSha}\n`,
  );
  await repo.write(".git-vsn", "9.9.9\n");
  assertFailed(await repo.cli([], { GIT_DIR: "gone" }), 1, "gone");
});

Deno.test("a git that is too old is named, with the oldest that works", async () => {
  await using repo = await Repo.released();
  for (
    const otherwise of ["echo 'Unknown option: -C' >&2; exit 129", "echo --show-object-format"]
  ) {
    const env = await repo.fakeGit(
      `[ "$1" = --version ] && exec echo git version 1.8.3.1\n${otherwise}`,
    );
    await assertRefused(repo.version({ env }), "git_too_old", "1.8.3.1", "2.25");
  }
});
