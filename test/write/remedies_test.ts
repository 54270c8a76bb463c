// The first remedy of a refused write works: following it ends that refusal, and soon all of them.

import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { runs } from "../support/histories.ts";
import { Folder } from "../support/repo.ts";

/** A line as its author sees it, so that a remedy can be applied to the part that it speaks of. */
const lines = fc.record({
  name: fc.constantFrom("any", "any", "any", "gradle.properties", "Dockerfile"),
  before: fc.constantFrom(
    'v = "',
    "ARG V=",
    "#if LIB_MAJOR != ",
    "src=version-",
    "so.",
    "need 3.1, have ",
  ),
  value: fc.constantFrom("0.0.0", "1.2.0-rc.1", "0", "dev"),
  after: fc.constantFrom("", "", "-blue.svg", ".tar.gz", "_x"),
  comment: fc.constantFrom(" # ¤", " /* ¤ */", " <!-- ¤ -->", " ¤", ""),
  format: fc.constantFrom(
    "",
    "",
    "short",
    "{short}",
    "{major}",
    '"MAJOR != {major}"',
    "{major}.{minor}",
    "pep404",
    "short --count",
  ),
  isAbove: fc.boolean(),
  // In Fortran, the `!` would start the comment that such a mark lacks.
}).filter(({ before, comment }) => !(before.includes("!") && comment === " ¤"));

function textOf({ before, value, after, comment, format, isAbove }) {
  const mark = comment.replace("¤", `@git-vsn ${format}`.trim());
  const code = before + value + after + (before.includes('"') ? '"' : "");
  return isAbove ? `${mark}\n${code}\n` : `${code}${mark}\n`;
}

/** Each remedy's words, and what a user does on reading them. */
const REMEDIES = [
  [
    /^put a comment such as # @git-vsn on a line above|^move .* above/,
    () => ({ comment: "# ¤", isAbove: true }),
  ],
  [/^give the whole word after the mark: @git-vsn (.*)/, (format) => ({ format })],
  [
    /^put (.*?) in its place/,
    (value, { before }) => ({ value, before: before.replace(/[\w.-]+$|#if.*/, "V="), after: "" }),
  ],
  [/^name one/, () => ({ format: "short" })],
  [/^give it a line of its own/, () => ({ before: "V=" })],
];

Deno.test("following the first remedy of a refused line gets it written", async () => {
  await using dir = await Folder.create();
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(lines, async (line) => {
      const followed = [];
      while (true) {
        await dir.write(line.name, textOf(line));
        const error = await dir.writeVersion(line.name, { env: { GIT_VSN: "2.7.0" } }).then(
          () => null,
          (error) => error,
        );
        if (!error) return;
        const story = [...followed, textOf(line), error.message].join("\n");
        const remedy = error.message.split("; ").at(-1);
        assert(!followed.includes(remedy) && followed.length < 5, story);
        const [words, action] = REMEDIES.find(([words]) => words.test(remedy)) ?? [];
        assert(words, story);
        const [, named] = words.exec(remedy);
        // To be told to put there what is there already is to be sent in a circle.
        if (remedy.includes("in its place")) {
          assert(line.value !== named || !/^\d/.test(named) || /\d/.test(line.before), story);
        }
        line = { ...line, ...action(named, line) };
        followed.push(remedy);
        seen.add(words);
      }
    }),
    runs(150),
  );
  assertEquals(seen.size, REMEDIES.length);
});

Deno.test("a value in a longer word gets a template that keeps the word", async () => {
  await using dir = await Folder.create();
  const cases = [
    ["![](version-0.0.0-blue.svg) <!-- @git-vsn¤ -->", "", "![](version-2.7.0-blue.svg)"],
    ["#if LIB_MAJOR != 0 /* @git-vsn¤ */", ' "MAJOR != {major}"', "#if LIB_MAJOR != 2 "],
  ];
  for (const [line, format, expected] of cases) {
    const write = async (format) => {
      await dir.write("any", line.replace("¤", format));
      return dir.writeVersion("any", { env: { GIT_VSN: "2.7.0" } });
    };
    const { message } = await write(format).catch((error) => error);
    await write(message.split("@git-vsn").at(-1));
    assertEquals((await dir.read("any")).slice(0, expected.length), expected);
  }
});
