// A failed release puts back the own files that its commands have changed, and saves what they
// held.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import {
  assertReleases,
  changesIn,
  launch,
  project,
  release,
  setHook,
  sh,
} from "../support/release.ts";
import { Repo } from "../support/repo.ts";
import { finish, lacks } from "../support/run.ts";

const FILES = {
  ".gitignore": "*.map\n",
  NEWS: "Old.\n",
  README: "Get 1.2.0.\n",
  "a.lock": "",
  "news/1.txt": "A fix.\n",
  "dist/app.js": "old\n",
  "dist/lib/a.js": "old\n",
};
const FAIL = sh("test -e ../works");

const failing = (...scripts) =>
  project({
    release: {
      run: [...scripts.map((script) => sh(script)), FAIL],
      files: ["NEWS", "news", "dist", "empty"],
    },
  }, FILES);

/** Describes the work tree: each folder, link and file, with its mode and content. */
const disk = (repo) =>
  repo.exec(
    "sh",
    "-c",
    "find . -name .git -prune -o -printf '%p %M %l\\n' -type f -exec cksum {} + | sort",
  );
const everything = async (repo) => [
  await disk(repo),
  await repo.git("ls-files", "--stage"),
  await repo.status(),
  await repo.git("show-ref", "--head"),
];

async function failed(repo) {
  const { code, stderr } = await release(repo, ["minor", "--no-archive"]);
  assert(code === 1 && stderr.includes("nothing is released"), stderr);
  return stderr;
}

const bringBack = (repo, stderr) =>
  repo.exec("sh", "-c", `cd /; ${/brings it back:\n(.*)/.exec(stderr)[1]}`);

/** Each case has a line that the user runs before the release, and the command. */
const CASES = {
  "a heading": ["echo Typed. >> NEWS", 'echo "## $GIT_VSN" >> NEWS'],
  "staged files": [
    "echo Staged. >> NEWS; git add NEWS; echo Typed. >> NEWS; echo Mine. > news/2.txt",
    "cat news/* >> NEWS; git rm -q news/1.txt; rm -r news; git add NEWS package.json",
  ],
  "a new build": [
    "mkdir empty; chmod 750 dist/app.js; ln -s app.js dist/link",
    "rm -r dist; mkdir -p dist/new/deep; touch dist/new/deep/b.js empty/c; git add dist",
  ],
  "a file and a folder that change places": [
    ":",
    "rm -r dist/app.js dist/lib; mkdir dist/app.js; touch dist/app.js/a; ln -s ../news dist/lib",
  ],
  "files that get the version": [":", "echo $GIT_VSN | tee README > a.lock; echo >> package.json"],
  "a file that the user has deleted": ["rm NEWS", "echo New. > NEWS"],
  "only a mode": ["echo Typed. >> NEWS", "chmod +x NEWS dist/app.js"],
  "an ignored file that is staged": ["echo mine > dist/a.map", "git add -f dist; echo >> NEWS"],
  "a file that is to be added": [
    "echo Mine. > news/2.txt; git add -N news",
    "echo >> news/2.txt; git add news",
  ],
  "line endings": ["git config core.autocrlf true; printf 'a\\nb\\r\\n' > NEWS", "echo >> NEWS"],
};

Deno.test("the disk and the index are as they were, whether a command or a later step fails", async (t) => {
  for (const [name, [before, script]] of Object.entries(CASES)) {
    await t.step(name, async () => {
      await using repo = await failing(script);
      await repo.exec("sh", "-ec", before);
      const atStart = await everything(repo);
      const stderr = await failed(repo);
      assertEquals(await everything(repo), atStart, stderr);

      await repo.write("../works", "");
      await repo.git("config", "tag.gpgSign", "true");
      await repo.git("config", "gpg.program", "false");
      assertStringIncludes(await failed(repo), "git tag failed");
      assertEquals(await everything(repo), atStart);
    });
  }
});

Deno.test("a file that no command has touched is left alone, and nothing is saved", async () => {
  await using repo = await failing("echo built > notes.txt; touch made");
  await repo.write("NEWS", "Typed.\n");
  const stderr = await failed(repo);
  assert(
    stderr.endsWith(
      "released\nrelease: these files are left modified:\n   M NEWS\n   M notes.txt\n",
    ),
    stderr,
  );
  assertEquals([await repo.read("NEWS"), await repo.read("made")], ["Typed.\n", ""]);
  assert(!repo.list(".git").includes("failed-releases"));
});

Deno.test("a second try with another number has no trace of the first", async () => {
  await using repo = await failing('echo "## $GIT_VSN" | tee -a NEWS > news/$GIT_VSN');
  assertStringIncludes(await failed(repo), "before the release:\n  NEWS\n  news/1.3.0\n");
  await repo.write("../works", "");
  await assertReleases(repo, ["patch"]);
  assertEquals([await repo.git("show", "v1.2.1:NEWS"), await changesIn(repo, "v1.2.1")], [
    "Old.\n## 1.2.1",
    ["M NEWS", "A news/1.2.1", "M package.json"],
  ]);
});

Deno.test("the printed command brings back what the user typed into an editor", async () => {
  await using repo = await failing(
    "echo Typed. >> NEWS; mkdir news/a; echo More. > 'news/a/b c'; echo > ../started; sleep 600",
  );
  await repo.exec("mkfifo", "../started");
  const child = launch(repo, ["minor"]);
  await repo.exec("cat", "../started");
  child.kill("SIGHUP");
  const { stderr } = await finish(child);
  assertEquals(await repo.status(), "");
  await repo.git("gc", "--prune=now");
  await bringBack(repo, stderr);
  assertEquals([await repo.read("NEWS"), await repo.read("news/a/b c")], [
    "Old.\nTyped.\n",
    "More.\n",
  ]);
});

Deno.test("a file that was only deleted comes back, with nothing to save", async () => {
  await using repo = await failing("rm NEWS");
  assert((await failed(repo)).endsWith("before the release:\n  NEWS\n"));
  assertEquals(await repo.status(), "");
});

Deno.test("an edit to a listed file while a hook runs is the user's, and stays", async () => {
  await using repo = await failing("echo new > dist/app.js");
  await repo.write("../works", "");
  await setHook(repo, "echo Typed. > NEWS; exit 1");
  await failed(repo);
  assertEquals([await repo.status(), await repo.read("NEWS")], ["M NEWS", "Typed.\n"]);
});

Deno.test("a listed file into which a hook has put the version goes back too", async () => {
  await using repo = await project({ release: { files: ["NEWS", "a.lock", "b.lock"] } }, FILES);
  await repo.writeAll({ NEWS: "Typed for 1.3.0.\n", "b.lock": "mine" });
  const atStart = await everything(repo);
  await setHook(repo, "echo '## 1.3.0' >> NEWS; echo new > a.lock; git add NEWS");
  await setHook(repo, "exit 1", "commit-msg");
  assertStringIncludes(await failed(repo), "before the release:\n  NEWS\n  a.lock\nrelease");
  assertEquals(await everything(repo), atStart);
});

Deno.test("news files that a command has used up, and that are not listed, are not lost in silence", async () => {
  const run = [sh("cat news/* >> NEWS; git rm -q news/1.txt; rm -f news/2.txt")];
  await using repo = await project({ release: { run, files: ["NEWS"] } }, FILES);
  await repo.writeAll({ "news/2.txt": "Untracked.\n", "kept.txt": "" });
  const stderr = await failed(repo);
  assertStringIncludes(stderr, "warning: news/2.txt vanished");
  await repo.exec("sh", "-c", `cd dist; ${/before you try again:\n(.*)/.exec(stderr)[1]}`);
  assertEquals(await repo.status(), "?? kept.txt");
});

Deno.test("a rollback stays out of submodules, of linked folders, and of what is committed", async () => {
  await using lib = await Repo.released("v7.0.0");
  await lib.commit();
  const script = `git -C lib checkout -q HEAD^; mv docs ../docs; ln -s ../docs docs
    echo New. > NEWS; git commit -qm Mine NEWS`;
  await using repo = await project({
    release: { run: [sh(script)], files: ["lib", "docs/a", "NEWS"] },
  }, {
    "docs/a": "Mine.\n",
    NEWS: "",
  });
  await repo.addSubmodule(lib, "lib");
  await release(repo, ["minor"]);
  assertEquals([await repo.status(), await repo.read("../docs/a"), await repo.read("NEWS")], [
    "D docs/a\n M lib\n?? docs",
    "Mine.\n",
    "New.\n",
  ]);
});

Deno.test("the user's own deletion of a listed file brings no advice to undo it", async () => {
  await using repo = await failing();
  await Deno.remove(repo.at("NEWS"));
  assert((await failed(repo)).endsWith("left modified:\n   D NEWS\n"));
});

const OTHER_DISK = "/dev/shm";

Deno.test("files are saved from a work tree that is on another disk than git's folder", {
  ignore: await lacks("test", "-w", OTHER_DISK),
}, async () => {
  await using repo = await failing("echo Typed. >> NEWS");
  const temporary = await Deno.makeTempDir({ dir: OTHER_DISK });
  await using linked = new Repo(`${temporary}/app`, temporary);
  await repo.git("worktree", "add", linked.path);
  const stderr = await failed(linked);
  assertEquals(await linked.status(), "");
  await bringBack(linked, stderr);
  assertEquals(await linked.read("NEWS"), "Old.\nTyped.\n");
});
