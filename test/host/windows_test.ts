// What Windows and macOS do differently, as far as it can be shown on any system.

import { assertEquals, assertRejects } from "@std/assert";
import { findProgram } from "../../src/host/programs.ts";
import { isFileName, placesOnPath, upperCased } from "../../src/host/windows.ts";
import { whenFree } from "../../src/write/replace/busy.ts";
import { replaceFiles } from "../../src/write/replace/mod.ts";
import { Folder, Repo } from "../support/repo.ts";
import { assertRefused } from "../support/run.ts";

Deno.test("git is looked for in PATH's absolute folders, and nowhere else", () => {
  assertEquals(
    placesOnPath("git", [".exe"], '.;;bin;C:bin;"C:\\Program Files\\Git\\";\\\\host\\share'),
    [
      "C:\\Program Files\\Git\\git.exe",
      "\\\\host\\share\\git.exe",
    ],
  );
});

// Node's `stat` fails on such an alias with EACCES, and Deno's with the system's error 1920.
Deno.test("a program from the Microsoft Store is found, although stat fails on it", async () => {
  const errors = [
    Object.assign(new Error("permission denied"), { code: "EACCES" }),
    new Error("The file cannot be accessed by the system. (os error 1920)"),
  ];
  for (const error of errors) {
    const host = {
      isWindows: () => true,
      stat: (path) => path.startsWith("C:\\Apps") ? Promise.reject(error) : Promise.resolve(null),
      list: (folder) => Promise.resolve(folder === "C:\\Apps" ? [{ name: "Python.exe" }] : []),
    };
    const find = (name) => findProgram(host, name, { cwd: ".", env: { Path: "C:\\a;C:\\Apps" } });
    assertEquals([await find("python"), await find("ruby")], ["C:\\Apps\\python.exe", null]);
  }
});

Deno.test("names of variables are compared in upper case", () => {
  assertEquals(upperCased({ Git_Dir: "a", Path: "b", PATH: undefined }), {
    GIT_DIR: "a",
    PATH: "b",
  });
});

Deno.test("a folder, a device or a stream is no file's name", () => {
  const bad = ["new\\", "new/", "NUL", "a\\con.txt", "COM1", "a.txt:b", "package.json.", "C:"];
  const good = ["C:\\a\\v.txt", "C:v.txt", "..\\null", "console.ts", ".env"];
  assertEquals([...bad, ...good].filter(isFileName), good);
});

Deno.test("a message has a path as it is typed", async () => {
  await using dir = await Folder.create();
  await assertRefused(dir.version({ cwd: "C:\\t\\app" }), "not_found", '"C:\\t\\app"');
});

Deno.test("a busy file is tried again, and any other fault is not", async () => {
  const failing = (...codes) => () =>
    codes.length ? Promise.reject(Object.assign(new Error(), { code: codes.shift() })) : "done";
  assertEquals(await whenFree(failing("EPERM", "EBUSY")), "done");
  await assertRejects(() => whenFree(failing("ENOSPC")));
});

Deno.test("when a file cannot be replaced, the message says which were", async () => {
  await using dir = await Folder.create();
  await dir.folder("b");
  const files = ["a", "b", "c"].map((name) => ({ path: dir.at(name), content: [] }));
  await assertRefused(replaceFiles(files), "write_failed", `already changed: "${dir.at("a")}"`);
  assertEquals(dir.list(), ["a", "b"]);
});

// A link from git's spelling to the disk's stands in for a disk that takes both for one name.
Deno.test("--path finds a folder that the disk spells in another case or Unicode form", async () => {
  await using repo = await Repo.released("v1.2.0", { "caf\u00e9/web/a": "1", "api/a": "" });
  const sha = await repo.commit("Web", { "caf\u00e9/web/a": "2" });
  await repo.commit();
  await Deno.rename(repo.at("caf\u00e9"), repo.at("CAFE\u0301"));
  const web = await repo.folder("CAFE\u0301/web");
  await assertRefused(web.version({ path: ".", rev: "HEAD" }), "unknown_path");
  await Deno.symlink("CAFE\u0301", repo.at("caf\u00e9"));
  assertEquals(await web.version({ path: ".", rev: "HEAD" }), `1.3.0-pre+${sha}`);
});

Deno.test("a git that ends with code 1 and no word, as a killed one does, gives no version", async () => {
  await using repo = await Repo.released("v1.2.0", { a: "" });
  await repo.release("v1.3.0");
  await repo.commit();
  await repo.git("update-ref", "refs/tags/HEAD", "HEAD");
  for (const command of ["rev-parse", "show-ref", "status", "rev-list", "diff-tree", "branch"]) {
    for (const lines of [0, 4]) {
      const env = await repo.fakeGit(`case " $* " in *" ${command} "*)
        "$GIT" "$@" 2> /dev/null | head -n ${lines}; exit 1; esac; exec "$GIT" "$@"`);
      await assertRefused(repo.version({ env, path: "a" }), "git_failed", "killed");
    }
  }
});
