// `--write` changes a version, or refuses.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { Buffer } from "node:buffer";
import { runs } from "../support/histories.ts";
import { Folder, Repo } from "../support/repo.ts";
import { assertFailed, assertRefused, lacks, output, PYTHON } from "../support/run.ts";

const GIVEN = { env: { GIT_VSN: "2.0.0" } };
const noPython = await lacks(PYTHON, "-c", "import tomllib");
const python = (dir, code) => dir.exec(PYTHON, "-B", "-c", code);

Deno.test("a file with more than a version in it is refused, and no file changes", async () => {
  await using dir = await Folder.create();
  const files = [
    ["Cargo.toml", '[package]\nname = "app"\nversion = "0.0.0"\n'],
    ["index.ts", 'export const version = "1";\nexport function main() {}\n', "// @git-vsn"],
    ["links.ts", 'export const source = "https://example.com/";\n', "// @git-vsn"],
    ["version.h", '#define API_VERSION "1.0.0"\n', "/* @git-vsn */"],
    ["version.rb", 'VERSION = "1.0.0"\n'],
    ["version.mk", "VERSION=1.0.0\n"],
    ["__init__.py", '__version__ = "1.0"\nimport os\n'],
    ["tsconfig.json", '{\n  // Ours\n  "compilerOptions": {"version": "1.0.0"}}', "// @git-vsn"],
    ["openapi.json", '{"info": {"version": "1.0.0"}}', "jq"],
    ["list.json", "[1.5]", "jq"],
    ["plain.json", '{"a": 1}', 'give it a top-level "version"'],
    ["deno.lock", '{"version": "5"}', 'declare it under "write"'],
    ["Gemfile.lock", "PATH\n  remote: .\n  specs:\n    app (0.0.0)\n", "its own tool"],
    ["token", "k3y9AbCdEf0123456789xYz\n"],
    ["CNAME", "example.com\n"],
    ["notes.md", "Mark a line of 1.0 with `# @git-vsn`.\n", "<!-- @git-vsn -->"],
    ["quoted.rb", 'help = "1.0 # @git-vsn"\n'],
    ["logo.png", "\x89PNG\r\n\0\0"],
  ];
  for (const [name, text, remedy = "# @git-vsn"] of files) {
    await dir.write(name, text);
    await assertRefused(dir.writeVersion(["new.txt", name], GIVEN), "write_failed", remedy);
    assertEquals(await dir.read(name), text);
  }
  // A GIT_VSN that is no number may replace one word, which an earlier run may have written.
  const nightly = { env: { GIT_VSN: "nightly" } };
  await dir.writeAll({ "notes.txt": "Buy milk.\n", word: "build_77\n" });
  await assertRefused(dir.writeVersion("notes.txt", nightly), "write_failed");
  await dir.writeVersion("word", nightly);
  assertEquals([await dir.read("notes.txt"), await dir.read("word")], ["Buy milk.\n", "nightly\n"]);
  assertFailed(await dir.cli(["--write", "Cargo.toml"], GIVEN.env), 1, "Cargo.toml", "@git-vsn");
  assert(!dir.list().includes("new.txt"));
});

Deno.test("a stand-in, or our own file after a formatter, is written whole", async () => {
  await using dir = await Folder.create();
  const own = async (name) => {
    await dir.writeVersion(`own/${name}`, { env: { GIT_VSN: "1.0.0" } });
    return dir.read(`own/${name}`);
  };
  await Promise.all([dir.folder("own"), dir.folder("fresh")]);
  const files = [
    ...["", "\n", "dev\n", "0", "web/v1.0.0-3-g0123abc\r\n", "@VERSION@"].map((
      text,
    ) => ["V", text]),
    ["v.json", "{}"],
    ["v.json", '{ "version": "dev" }'],
    ["v.json", JSON.stringify(JSON.parse(await own("v.json")))],
    ["v.ts", 'export const version = "dev";'],
    ["v.ts", "export const version: string = '0.0.0'\nexport const commit = null\n"],
    ["v.ts", (await own("v.ts")).replaceAll('"', "'").replace(/;?\n/g, "\r\n")],
    ["v.h", '#define GIT_VSN "dev"\n'],
    ["v.py", '__version__ = "0.0.0"\n'],
    ["v.py", "1.2.0+0123abcdef\n"],
  ];
  for (const [name, text] of files) {
    await dir.write(name, text);
    await dir.writeVersion([name, `fresh/${name}`], GIVEN);
    const lineEnd = text.includes("\r") ? "\r\n" : "\n";
    assertEquals(await dir.read(name), (await dir.read(`fresh/${name}`)).replaceAll("\n", lineEnd));
  }
  const utf16 = (text) => new Uint8Array(Buffer.from(`\ufeff${text}\r\n`, "utf16le"));
  await dir.write("wide", utf16("1.0.0"));
  await dir.writeVersion("wide", GIVEN);
  assertEquals(await Deno.readFile(dir.at("wide")), utf16("2.0.0"));
  for (const GIT_VSN of ["build_41", "build_42", "a b", "a b"]) {
    await dir.writeVersion("V", { env: { GIT_VSN } });
    assertEquals(await dir.read("V"), `${GIT_VSN}\n`);
  }
});

Deno.test("only the version of a marked line changes, in any language and encoding", async () => {
  await using dir = await Folder.create();
  const lines = [
    'version = "¤" # @git-vsn',
    "<Version>¤</Version> <!-- @git-vsn -->",
    "<Version>¤</Version><!--@git-vsn short-->",
    'const Version = "v¤" // @git-vsn',
    '#define VERSION "¤" /* @git-vsn: semver */',
    "local version = '¤' -- don't edit, it's set by @git-vsn",
    'Const Version = "¤" \' @git-vsn',
    " * Version: ¤ @git-vsn",
    "VERSION=${VERSION:-¤} # @git-vsn {major}.{minor}.{patch}",
  ];
  const encodings = [
    (text) => Buffer.from(text, "latin1"),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  ];
  for (const encode of encodings) {
    for (const [i, before] of ["0.0", "1.3.0-pre+0123abc.dirty", "1.3.0rc2.dev2+g0"].entries()) {
      const text = ['café = "1.0.0"', ...lines].join(["\n", "\r\n", "\r"][i]);
      await dir.write("any", encode(text.replaceAll("¤", before)));
      await dir.writeVersion("any", GIVEN);
      assertEquals(
        Buffer.from(await Deno.readFile(dir.at("any"))).toString("latin1"),
        encode(text.replaceAll("¤", "2.0.0")).toString("latin1"),
      );
    }
  }
});

Deno.test("a marked line that is in doubt is refused, with its number", async () => {
  await using dir = await Folder.create();
  const cases = [
    ['v = "dev" # @git-vsn', "no version"],
    ['v = "app-1.0.0-linux.tar.gz" # @git-vsn', "no version"],
    ['v = "1.0.0.tar.gz" # @git-vsn', "no version"],
    ['v = ["1.0", "2.0"] # @git-vsn', "more than one"],
    [`v = "1.0" ${" ".repeat(2000)}# @git-vsn`, "longer"],
    ['v = "1.0" # @git-vsn pep404', "pep404"],
    ['v = "1.0" # @git-vsn', "not look like a version", '2.0"; evil("'],
    ['v = "1.0" # @git-vsn', "not look like a version", "2.0\n"],
  ];
  for (const [line, phrase, GIT_VSN = "2.0.0"] of cases) {
    const text = `a = "1.0" # @git-vsn {major}.{minor}\r\n\r\n${line}\r\n`;
    await dir.write("any", text.replace(" {major}.{minor}", GIT_VSN === "2.0.0" ? "" : "-not"));
    const before = await dir.read("any");
    const writing = dir.writeVersion("any", { env: { GIT_VSN } });
    await assertRefused(writing, "write_failed", "line 3", phrase);
    assertEquals(await dir.read("any"), before);
  }
});

Deno.test("Python and C read what one command wrote, and a second run is still clean", {
  ignore: noPython || await lacks("cc", "--version"),
}, async () => {
  const files = {
    "Cargo.toml": '[package]\nname = "app"\nversion = "0.0.0" # @git-vsn short\n',
    "pyproject.toml": '[project]\nname = "app"\nversion = "0.0.0" # @git-vsn pep440\n',
    "main.c": '#include <stdio.h>\nint main(void) { puts("0.0.0"); } // @git-vsn describe\n',
    "facts.py": "",
  };
  await using repo = await Repo.released("v1.2.0", files);
  const sha = await repo.commit();
  const branch = "é\"'\\\n{x}";
  const write = () => repo.writeVersion(Object.keys(files), { branch });
  assertEquals([await write(), await write()], [`1.3.0-pre+${sha}`, `1.3.0-pre+${sha}`]);
  const read = await python(
    repo,
    `import json, tomllib, facts
toml = lambda name: tomllib.load(open(name, "rb"))
print(json.dumps([toml("Cargo.toml")["package"]["version"], toml("pyproject.toml")["project"]["version"],
  facts.__version__, facts.distance, facts.dirty, facts.branch, facts.commit_date]))`,
  );
  assertEquals(JSON.parse(read), [
    "1.3.0-pre",
    `1.3.0.dev1+g${sha}`,
    `1.3.0-pre+${sha}`,
    1,
    false,
    branch,
    "2023-11-14T22:15:20Z",
  ]);
  await repo.exec("cc", "-o", "main", "main.c");
  assertEquals(await repo.exec(repo.at("main")), `v1.2.0-1-g${sha}`);

  await repo.write("Cargo.toml", `${await repo.read("Cargo.toml")}edition = "2024"\n`);
  assertEquals(await write(), `1.3.0-pre+${sha}.dirty`);
  assertStringIncludes(await repo.read("Cargo.toml"), "edition");
});

Deno.test("a tracked file that was reduced to a version is a modification", async () => {
  await using repo = await Repo.released("v1.2.0", { "Cargo.toml": "[package]\n" });
  await repo.write("Cargo.toml", "1.2.0\n");
  assertEquals(await repo.writeVersion("Cargo.toml"), `1.2.0+${repo.releaseSha}.dirty`);
});

Deno.test("an edit that is saved while git runs is kept", async () => {
  await using repo = await Repo.released("v1.2.0", { "a.toml": 'v = "0.0" # @git-vsn short\n' });
  const env = await repo.fakeGit(`case " $* " in *" show-ref "*) echo mine >> '${repo.at("a.toml")}'
    esac; exec "$GIT" "$@"`);
  await repo.writeVersion("a.toml", { env });
  assertEquals(await repo.read("a.toml"), 'v = "1.2.0" # @git-vsn short\nmine\n');
});

Deno.test("templates of code go on working, run after run", async () => {
  const templates = {
    "_version.py": '__version__ = "{pep440}"',
    "version.go":
      'package main\n\n// é\nconst V = "{version}"\nconst B, N = "{branch}", {distance}\n',
    "marked.rb": 'V = "{short}" # @git-vsn',
  };
  for (const [name, format] of Object.entries(templates)) {
    await using repo = await Repo.released("v1.2.0", { [name]: "" });
    for (const step of [() => {}, () => repo.commit(), () => repo.branch("a/b#1"), () => {}]) {
      await step();
      const text = await repo.writeVersion(name, { format });
      assertEquals([await repo.read(name), text.includes("dirty")], [`${text}\n`, false]);
    }
    await repo.write(name, `${await repo.read(name)}mine()\n`);
    await assertRefused(repo.writeVersion(name, { format }), "write_failed");
  }
});

Deno.test("so does describe, whatever the tags look like", async () => {
  await using repo = await Repo.released("r42");
  const options = { format: "describe", tagPattern: "r(?<major>.+)" };
  await repo.writeVersion("V", options);
  const sha = await repo.commit();
  assertEquals(await repo.writeVersion("V", options), `r42-1-g${sha}`);
});

Deno.test("the user's JSON keeps all but its version, whatever the case of its name", async () => {
  await using dir = await Folder.create();
  const files = [
    ["manifest.json", '{\n  "manifest_version": 3,\n  "version": "¤"\n}\n'],
    ["only.json", '{"version":"¤"}'],
    ["app.webmanifest", '{"packages": {"": {"version": "1.0"}}, "version": "¤"}'],
    ["Package.JSON", '{"version": "¤","name": "a"}', '{"name": "a"}'],
    [".ENV", "A=1\nGIT_VSN=¤\n", "A=1\n"],
  ];
  for (const [name, pattern, before = pattern.replace("¤", "0.1")] of files) {
    await dir.write(name, before);
    await dir.writeVersion(name, GIVEN);
    assertEquals(await dir.read(name), pattern.replace("¤", "2.0.0"));
  }
});

Deno.test("npm finds its lock file as it would have left it", {
  ignore: await lacks("npm", "-v"),
}, async () => {
  await using repo = await Repo.create();
  await repo.write("package.json", '{"name":"a","version":"0.0.0","dependencies":{"b":"file:b"}}');
  await repo.write("b/package.json", '{"name": "b", "version": "0.0.0"}');
  const npm = (...args) =>
    output(["npm", "--offline", ...args], { cwd: repo.path, env: { HOME: repo.at("..") } });
  await npm("install", "--package-lock-only");
  await repo.release("v1.2.0");
  const write = () =>
    repo.writeVersion(["package.json", "package-lock.json"], { format: "docker" });
  assertEquals([await write(), await write()], ["1.2.0", "1.2.0"]);
  const written = await repo.read("package-lock.json");
  assertEquals(written.match(/\d\.\d\.\d/g), ["1.2.0", "1.2.0", "0.0.0"]);
  await npm("ci");
  await npm("install", "--package-lock-only");
  assertEquals(await repo.read("package-lock.json"), written);
});

Deno.test("whatever a file held, nothing of the user's is lost", async () => {
  await using dir = await Folder.create();
  // Each piece is the user's if it has MINE in it. A version is 0.0.7 before, and 2.0.0 after.
  const piece = fc.constantFrom(
    ...["MINE(1)", "// MINE", "x = 'MINE'", '"MINE": 1,', 'export const tag = "MINE";', "é MINE"],
    ...["0.0.7", '"version": "0.0.7"', '{"version": "0.0.7", "MINE": []}', "{", "}", " dev "],
    ...['export const version = "0.0.7";', '__version__ = "0.0.7"', '#define GIT_VSN "0.0.7"'],
    ...['#define MINE "0.0.7"', "MINE 0.0.7", '{"MINE": "0.0.7"}'],
    ...['v = "0.0.7" # @git-vsn', "# @git-vsn", "<!-- @git-vsn short -->", '"', "\0", "\ufeff"],
  );
  const TEMPLATES = ['#define MINE "{version}"', "MINE {short}", '{{"MINE": "{short}"}}'];
  const file = fc.array(fc.tuple(piece, fc.constantFrom("\n", "\n", "\r\n", " ")), {
    maxLength: 4,
  });
  const names = fc.constantFrom("a", "a.toml", "a.json", "a.ts", "a.JS", "a.mjs", "a.h", "a.py");
  const formats = fc.constantFrom(undefined, "short", '__version__ = "{pep440}"', ...TEMPLATES);
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(names, file, formats, async (name, pieces, format) => {
      const before = pieces.flat().join("");
      await dir.write(name, before);
      const error = await dir.writeVersion(name, { ...GIVEN, format }).then(() => null, (e) => e);
      const after = Buffer.from(await Deno.readFile(dir.at(name))).toString();
      const blank = (text) =>
        text.replace(/("MINE )?2\.0\.0|"?0\.0\.7/g, (old) => old.replace(/[^"]/g, ""))
          .replace(/\bdev\b/g, "");
      if (error) {
        assertEquals([error.code, after], ["write_failed", before]);
        seen.add("refused");
      } else if (blank(after) === blank(before)) seen.add("edited");
      else {
        // A file that is all the template's keeps its text, though not the space around it.
        const isTemplates = blank(after).trim() === blank(before).replace("\ufeff", "").trim();
        assert(isTemplates || !before.includes("MINE"), after);
        assertMatch(after, /2\.0\.0/);
        seen.add("written whole");
      }
    }),
    runs(700),
  );
  assertEquals(seen.size, 3);
});

Deno.test("a template that is code is the file, whatever its type", async () => {
  await using dir = await Folder.create();
  const files = [
    ["version.h", '#define APP_VERSION "{version}"', '#define APP_VERSION "2.0.0"'],
    ["major.h", "#define APP_MAJOR {major}", "#define APP_MAJOR 2"],
    ["v.ts", 'export const APP = "{version}";', 'export const APP = "2.0.0";'],
    ["v.js", "export default {major};", "export default 2;"],
    ["v.json", '{{"version": "{short}", "n": {major}}}', '{"version": "2.0.0", "n": 2}'],
    ["V.java", 'class V {{ String v = "{short}"; }}', 'class V { String v = "2.0.0"; }'],
    ["v.env", "APP_VERSION={short}", "APP_VERSION=2.0.0"],
  ];
  for (const [name, format, text] of files) {
    await dir.write(name, text.replaceAll("2", "0"));
    await dir.writeVersion(name, { ...GIVEN, format });
    assertEquals(await dir.read(name), `${text}\n`);
  }
  await dir.writeVersion("v.h", { ...GIVEN, format: "{major}.{minor}" });
  assertStringIncludes(await dir.read("v.h"), '#define GIT_VSN "2.0"\n#define GIT_VSN_SOURCE');

  await dir.write("package.json", '{"name": "a"}');
  const code = { ...GIVEN, format: 'v = "{version}"' };
  await assertRefused(dir.writeVersion("package.json", code), "write_failed", "would be lost");
  const hostile = { ...GIVEN, format: 'b = "{branch}"', branch: '"; evil("' };
  await assertRefused(dir.writeVersion("b.py", hostile), "write_failed", "{branchSlug}");
});

Deno.test("a misspelt path does not create a manifest that would hide or break the real one", async () => {
  await using dir = await Folder.create();
  await dir.write("deno.jsonc", '{"version": "0.0.0"}');
  for (const name of ["deno.json", "jsr.jsonc", "Cargo.toml", "pyproject.toml"]) {
    await assertRefused(dir.writeVersion(name, GIVEN), "write_failed", "does not exist");
  }
  assertEquals(dir.list(), ["deno.jsonc"]);
  await dir.writeVersion("jsr.json", { ...GIVEN, format: '{{"version": "{major}"}}' });
  assertEquals(dir.list().toSorted(), ["deno.jsonc", "jsr.json"]);
});

Deno.test("a lock file with no version gets one, and one that is absent is refused", {
  ignore: await lacks("npm", "-v"),
}, async () => {
  await using dir = await Folder.create();
  await dir.write("package.json", '{"name": "a"}');
  const write = () => dir.writeVersion(["package.json", "package-lock.json"], GIVEN);
  await assertRefused(write(), "write_failed", "does not exist");
  const npm = (...args) =>
    output(["npm", "--offline", ...args], { cwd: dir.path, env: { HOME: dir.at("..") } });
  await npm("install", "--package-lock-only");
  await write();
  const written = await dir.read("package-lock.json");
  await npm("ci");
  await npm("install", "--package-lock-only");
  assertEquals([await dir.read("package-lock.json"), written.match(/2\.0\.0/g).length], [
    written,
    2,
  ]);
});

Deno.test("a file that root writes stays its owner's", { ignore: Deno.uid() !== 0 }, async () => {
  await using dir = await Folder.create();
  await dir.write(".env", "A=1\n");
  await Deno.chown(dir.at(".env"), 1234, 5678);
  await Deno.chmod(dir.at(".env"), 0o600);
  await dir.writeVersion(".env", GIVEN);
  const { uid, gid, mode } = await Deno.stat(dir.at(".env"));
  assertEquals([uid, gid, mode & 0o777], [1234, 5678, 0o600]);
});

Deno.test("JSON beyond the limits is refused, with the limit", async () => {
  await using dir = await Folder.create();
  const limits = { "100 deep": "[".repeat(30_000), "a million": `[${"0,".repeat(4_000_000)}0]` };
  for (const [limit, value] of Object.entries(limits)) {
    for (const name of ["package.json", "other.json"]) {
      await dir.write(name, `{"version": "0.0.0", "a": ${value}}`);
      await assertRefused(dir.writeVersion(name, GIVEN), "write_failed", limit);
    }
  }
});

Deno.test("a stand-in that declares the version under its own name keeps that name", async () => {
  const files = {
    "v.ts": ['export const VERSION = "0.0.0";\n', 'export const VERSION: string = "1.2.0";'],
    "v.js": ["export const appVersion = 'dev';\n", 'export const appVersion = "1.2.0";'],
    "v.py": ['VERSION = "1.0.0"\n', '__version__ = VERSION = "1.2.0"'],
    "v.h": ['#define APP_VERSION "0.0.0"\n', '#define APP_VERSION "1.2.0"'],
  };
  await using repo = await Repo.released(
    "v1.2.0",
    Object.fromEntries(Object.entries(files).map(([name, [text]]) => [name, text])),
  );
  const write = (options) => repo.writeVersion(Object.keys(files), { format: "short", ...options });
  await assertRefused(write({ as: "minor" }), "write_failed", "export const VERSION =");
  await write();
  await write({ check: true });
  for (const [name, [, line]] of Object.entries(files)) {
    assertEquals((await repo.read(name)).split("\n")[1], line);
  }
  await write({ undo: true, strict: true });
  assertEquals(await repo.status(), "");
  await repo.write("v.ts", 'export const VERSION = "0.0.0";\nexport const version = "1";\n');
  await assertRefused(write(), "write_failed", "more than a version");
});
