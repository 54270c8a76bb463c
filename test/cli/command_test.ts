import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { assertSnapshot } from "@std/testing/snapshot";
import { flagsOf, spelling } from "../../src/options/flag_table.ts";
import { Repo } from "../support/repo.ts";
import { assertFailed, gitVsn, output, PROJECT } from "../support/run.ts";

Deno.test("the result alone is on standard output, and warnings on standard error", async () => {
  await using repo = await Repo.released();
  const sha = await repo.commit();
  const plain = await repo.cli();
  assertEquals([plain.code, plain.stdout, plain.stderr], [0, `1.3.0-pre+${sha}\n`, ""]);
  const warned = await repo.cli(["--branch", "v1.1"]);
  assertEquals([warned.code, warned.stdout], [0, `1.2.1-pre+${sha}\n`]);
  assertMatch(warned.stderr, /^git-vsn: warning: branch v1\.1 .+\n$/);
});

Deno.test("options are read as getopts reads them", async () => {
  await using repo = await Repo.released();
  for (const tag of ["2.0.0", "-x3.0.0", "=4.0.0"]) {
    await repo.git("update-ref", `refs/tags/${tag}`, "HEAD");
  }
  const commit = await repo.git("rev-parse", "HEAD");
  const cases = [
    [["-t", "v"], "1.2.0", 10],
    [["-tv", "-a7"], "1.2.0", 7],
    [["-a", "4", "--"], "2.0.0", 4],
    [["--tag-prefix=v", "--abbrev", "99"], "1.2.0", 40],
    [["-tv", "-t", ""], "2.0.0", 10],
    [["-t", "-x"], "3.0.0", 10],
    [["-t="], "4.0.0", 10],
    [["--exclude", "2*", "--exclude=x"], "1.2.0", 10],
  ];
  for (const [args, version, digits] of cases) {
    assertEquals(
      (await repo.cli(args)).stdout,
      `${version}+${commit.slice(0, digits)}\n`,
      args.join(" "),
    );
  }
});

Deno.test("bad usage exits with 2, and names the value and what is accepted", async () => {
  await using repo = await Repo.released();
  const cases = [
    [["--nope"], "--nope", "--help"],
    [["-x"], "-x"],
    [["-a7", "archive"], "first"],
    [["--check"], "--write"],
    [["stray"], "stray"],
    [["-t"], "needs a value"],
    [["--json=no"], "takes no value"],
    [["-a3"], '"3"', "from 4 up"],
    [["-a", "7x"], "7x"],
    [["--bump", "huge"], "huge", "major, minor, patch or X.Y.Z"],
    [["--pre", "a b"], "a b", "letters"],
    [["--fallback", "1"], "X.Y.Z"],
    [["--rev", "--all"], "--all"],
    [["--branch", ""], "not empty"],
    [["--format", "{nope}"], "{nope}", "{branch}"],
    [["--format", "npm"], "npm", "pep440"],
    [["-o", "a.zip"], "-o"],
    [["archive", "--json"], "--json"],
    [["archive", "-o", "a.rar"], ".zip"],
    [["archive", "--prefix", "../x/"], "relative"],
  ];
  for (const [args, ...phrases] of cases) assertFailed(await repo.cli(args), 2, ...phrases);
  assertEquals(repo.list(), [".git", "file.txt"]);
});

Deno.test("--json gives what versionInfo does", async () => {
  await using repo = await Repo.released();
  await repo.commit();
  assertEquals(JSON.parse((await repo.cli(["--json"])).stdout), await repo.info());
});

Deno.test("--explain gives the reasoning, and leaves standard output alone", async (t) => {
  await using repo = await Repo.released("v1.1.0");
  await repo.release("v1.2.0");
  await repo.release("nightly");
  await repo.detach();
  await repo.write("file.txt", "two\n");
  const { stdout, stderr } = await repo.cli(["--explain"], { CIRCLE_BRANCH: "v1.2" });
  assertEquals(stdout, `1.2.1-pre+${await repo.sha()}.dirty\n`);
  await assertSnapshot(t, stderr.replace(repo.path, "REPOSITORY"));
});

Deno.test("--help fits a screen, and it and the manual have every flag", async (t) => {
  const manual = await Deno.readTextFile(join(PROJECT, "docs/command.md"));
  for (const [command, args] of [["version", ["-h"]], ["archive", ["archive", "--help"]]]) {
    const help = await output(gitVsn(args, []));
    assert(
      help.split("\n").length <= 40 && help.split("\n").every((line) => line.length <= 80),
      help,
    );
    await assertSnapshot(t, help);
    for (const flag of flagsOf(command)) {
      assertStringIncludes(help, spelling(flag));
      assertStringIncludes(manual, spelling(flag));
    }
  }
  assertMatch(await output(gitVsn(["--version"], [])), /^\d+\.\d+\.\d+$/);
});

Deno.test("everything works with nothing but git on PATH", async () => {
  await using repo = await Repo.released();
  const env = await repo.onlyGit();
  for (const args of [[], ["--write", "v.ts"], ["archive"], ["archive", "-o", "a.zip"]]) {
    const { code, stderr } = await repo.cli(args, env);
    assertEquals([code, stderr], [0, ""]);
  }
  assertEquals(repo.list(), [".git", "a.zip", "app-1.2.0.tar.gz", "file.txt", "v.ts"]);
});
