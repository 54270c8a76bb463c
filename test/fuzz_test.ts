// Whatever a parser is given, the outcome is a result or a GitVsnError that we raised on purpose.

import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import semver from "semver";
import { GitVsnError } from "../mod.ts";
import { globMatcher } from "../src/rules/glob.ts";
import { nextVersion } from "../src/rules/next_version.ts";
import { underOtherPrefix } from "../src/rules/doubts.ts";
import { readTag } from "../src/rules/tags.ts";
import { stringify } from "../src/rules/build_version.ts";
import { runs } from "./support/histories.ts";
import { Folder, Repo } from "./support/repo.ts";

const PIECES = [
  ...`0019..--++vx/\\"'{}[]:,*?!^#= \n\r\0é\ufeff`,
  "rc",
  "pre",
  "dirty",
  "null",
  "//",
  "/*",
  "*/",
  "9".repeat(20),
  "$Format:",
  "%(",
  "tag: ",
  "-g",
  '"version"',
  "GIT_VSN=",
  "{sha}",
  "__proto__",
];

/** A valid sample, with pieces cut out of it and spliced into it. */
function mutated(...samples) {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(4),
    fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: "binary", maxLength: 3 })),
  );
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 })).map((
    [sample, edits],
  ) =>
    edits.reduce((text, [place, cut, piece]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + piece + text.slice(at + cut);
    }, sample)
  );
}

/**
 * The result, or null after a proper refusal. `system` is the code of an error that nobody
 * expected.
 */
async function outcome(call) {
  try {
    return await call();
  } catch (error) {
    assert(error instanceof GitVsnError && error.code !== "system", error.stack);
    return null;
  }
}

const fuzz = (count, ...parts) => fc.assert(fc.asyncProperty(...parts), runs(count));
const formats = fc.constantFrom(
  "semver",
  "short",
  "docker",
  "pep440",
  "pypi",
  "deb",
  "describe",
  "{sha}{commitDate}",
);
const VERSIONS = [
  "1.2.3",
  "v1.3.0-rc.1.pre.14+b.0123abcdef.dirty",
  "2024.02.1.7",
  "1.0rc1.post1.dev2",
  "4.2.7.Final",
];

Deno.test("tags, branches and globs", async () => {
  await fuzz(
    3000,
    mutated(...VERSIONS),
    mutated("release/v1.2.x", "2.0"),
    mutated("v*-rc.[0-9]?"),
    async (tag, branch, glob) => {
      const other = underOtherPrefix(tag);
      assert(!other || readTag(tag, other.prefix));
      await outcome(() => globMatcher(glob)(tag));
      const base = readTag(tag)?.version;
      if (!base) return;
      const { version } = nextVersion(base, { branch });
      const text = stringify({ ...version, label: "pre", count: null, sha: "0123", suffix: null });
      assert(semver.valid(text), text);
    },
  );
});

Deno.test(".git-vsn files and templates", async () => {
  await using dir = await Folder.create();
  await fuzz(
    200,
    fc.oneof(mutated(...VERSIONS), fc.uint8Array()),
    fc.oneof(formats, mutated("{major}.{deb}-x")),
    async (marker, format) => {
      await dir.write(".git-vsn", marker);
      await outcome(() => dir.info({ format }));
    },
  );
});

Deno.test("stored facts never change the version", async () => {
  await using repo = await Repo.released("v1.3.0-rc.1");
  await repo.commit();
  const dir = await repo.exported({ count: true });
  const [expected, stored] = [await dir.version(), await dir.read(".git-vsn.json")];
  const replaced = fc.tuple(fc.constantFrom(...Object.keys(JSON.parse(stored))), fc.jsonValue())
    .map(([key, value]) => JSON.stringify({ ...JSON.parse(stored), [key]: value }));
  await fuzz(200, fc.oneof(mutated(stored), replaced), formats, async (facts, format) => {
    await dir.write(".git-vsn.json", facts);
    assertEquals(await dir.version(), expected);
    await outcome(() => dir.info({ format }));
  });
});

Deno.test("archival files", async () => {
  await using dir = await Folder.create();
  const head = `node: ${"ab".repeat(20)}\nnode-date: 2024-01-01T00:00:00+01:00\n`;
  const samples = [
    `${head}describe-name: v1.2.0-14-gababab\nref-names: v1.2\n`,
    `${head}ref-names: HEAD -> main, tag: v1.2.0\n`,
  ];
  await fuzz(200, mutated(...samples), formats, async (text, format) => {
    await dir.write(".git_archival.txt", text);
    const version = await outcome(() => dir.version());
    assert(version === null || semver.valid(version), version);
    await outcome(() => dir.info({ format }));
  });
});

Deno.test("manifests and env files", async () => {
  await using dir = await Folder.create();
  const manifests = mutated(
    '{"a": [1, {"version": "0"}],\n "version": "1.0.0"}',
    '{ // c\n"a": "\\"", }',
  );
  const files = fc.oneof(
    fc.tuple(fc.constant("package.json"), manifests),
    fc.tuple(fc.constant(".env"), mutated("A='x\ny'\nGIT_VSN=\"1\" # c\n")),
  );
  await fuzz(300, files, async ([name, text]) => {
    await dir.write(name, text);
    const before = await dir.read(name);
    const written = await outcome(() => dir.writeVersion(name, { env: { GIT_VSN: "2.0.0" } }));
    const after = await dir.read(name);
    assert(written ? after.includes("2.0.0") : after === before);
    const json = await Promise.try(JSON.parse, before).catch(() => null);
    if (written && json && name === "package.json") {
      assertEquals(JSON.parse(after), { ...json, version: "2.0.0" });
    }
  });
});

Deno.test("config files and tag patterns", async () => {
  await using dir = await Folder.create();
  await dir.write(
    ".git_archival.txt",
    `node: ${"ab".repeat(20)}\ndescribe-name: v3.7b-1-gababab\n`,
  );
  const configs = mutated(
    '{"tagPattern": "v(?<major>.).(?<minor>.)(?<pre>.*)", "abbrev": 7, "bump": "2.0.0"}',
    '// c\n{"tagPattern": "v(?<major>.)(?<build>.*)", "exclude": ["a*"], "pre": "dev",}',
  );
  await fuzz(300, configs, formats, async (text, format) => {
    await dir.write("git-vsn.config.json", text);
    const version = await outcome(() => dir.version());
    assert(version === null || semver.valid(version), version);
    await outcome(() => dir.version({ format }));
  });
});

// A pattern that backtracks would not finish these.
Deno.test("repetitive input at the size limits", async () => {
  await using dir = await Folder.create();
  for (
    const unit of [
      " ",
      "\n",
      "0",
      "1.",
      '"',
      '\\"',
      "/*",
      "[",
      "-1-g",
      'a="',
      "GIT_VSN='\n",
      "'\\'",
    ]
  ) {
    const filled = (size) => unit.repeat(size / unit.length - 20);
    for (
      const [name, lead] of [
        ["package.json", '{"a":"'],
        ["package.json", '{"a":'],
        [
          ".env",
          "GIT_VSN=",
        ],
        ["any.ts", "export const version = "],
        ["any", "# @git-vsn "],
      ]
    ) {
      await dir.write(name, lead + filled(1 << 20));
      await outcome(() => dir.writeVersion(name, { env: { GIT_VSN: "2.0.0" } }));
    }
    await dir.write(
      ".git_archival.txt",
      `node: ${"a".repeat(40)}\ndescribe-name: ${filled(64_000)}`,
    );
    await outcome(() => dir.version());
    for (const option of ["format", "branch", "pre", "exclude"]) {
      await outcome(() => dir.version({ [option]: filled(4096), env: { GIT_VSN: filled(4096) } }));
    }
  }
  assertEquals(globMatcher(`${"*a".repeat(500)}b`)("a".repeat(4000)), false);
});
