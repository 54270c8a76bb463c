// Two packages have their own tags, and `tool` depends on `base`. Cargo and uv judge each release,
// each write and the archive.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { shells } from "../support/builds.ts";
import { documented } from "../support/docs.ts";
import { config, Repo } from "../support/repo.ts";
import { lacks } from "../support/run.ts";

const env = { CARGO_NET_OFFLINE: "true", UV_OFFLINE: "true", UV_PYTHON: "/usr/bin/python3" };
const manifest = (table, name, version, rest = "") =>
  `[${table}]\nname = "${name}"\nversion = "${version}" # @git-vsn\n${rest}`;
const PYTHON = 'requires-python = ">=3.9"\n';

const TOOLS = {
  cargo: {
    files: {
      "Cargo.toml": '[workspace]\nmembers = ["base", "tool"]\n',
      "base/Cargo.toml": manifest("package", "base", "1.2.0"),
      "tool/Cargo.toml": manifest(
        "package",
        "tool",
        "0.4.0",
        '[dependencies]\nbase = { path = "../base", version = "1.2.0" }\n',
      ),
      "base/src/lib.rs": "",
      "tool/src/lib.rs": "",
    },
    name: "Cargo.toml",
    adapt: (text) => text,
    setUp: "cargo generate-lockfile",
    judge: "cargo metadata --locked --format-version 1",
  },
  uv: {
    files: {
      "pyproject.toml": '[tool.uv.workspace]\nmembers = ["base", "tool"]\n',
      "base/pyproject.toml": manifest("project", "base", "1.2.0", PYTHON),
      "tool/pyproject.toml": manifest(
        "project",
        "tool",
        "0.4.0",
        `${PYTHON}dependencies = [\n"base==1.2.0",\n]\n[tool.uv.sources]\nbase.workspace = true\n`,
      ),
    },
    name: "pyproject.toml",
    adapt: (text) =>
      text.replaceAll("Cargo.toml", "pyproject.toml").replaceAll("Cargo.lock", "uv.lock")
        .replaceAll('"short"', '"pep440"'),
    setUp: "uv lock",
    judge: "uv lock --locked",
  },
};

for (const [program, { files, name, adapt, setUp, judge }] of Object.entries(TOOLS)) {
  Deno.test(`${program} accepts the releases of two packages with their own tags`, {
    ignore: await lacks(program, "--version"),
  }, async () => {
    const write = JSON.parse(adapt('{ "Cargo.toml": "short", "../Cargo.lock": "short" }'));
    await using repo = await Repo.create();
    await repo.writeAll({
      ...files,
      ...config({ tagPrefix: "base/v", write }, "base"),
      ...config({ tagPrefix: "tool/v", write }, "tool"),
    });
    const { sh } = await shells(repo, { env: { ...env, ...repo.identity() } });
    await sh(repo, setUp);
    await repo.release("base/v1.2.0");
    await repo.tag("tool/v0.4.0");
    await repo.commit();
    const release = (folder) => `(cd ${folder}; git-vsn-release major --out-dir ../../out)`;
    const markedIn = async (place) =>
      (await place.read(`tool/${name}`)).match(/\d+\.\d+\.\d+(?=.*@git-vsn)/g);

    const refusal = await sh(repo, `! ${release("base")}`);
    for (const words of ["# @git-vsn", "same config file", '"pins"']) {
      assertStringIncludes(refusal, words);
    }
    await repo.commit("Follow the advice", {
      [`tool/${name}`]: files[`tool/${name}`].replace(/.*1\.2\.0.*/, "$& # @git-vsn"),
      "base/git-vsn.config.json": adapt(
        await documented("workspaces.md", "base/git-vsn.config.json"),
      ),
    });
    const steps = [["base", "0.4.0", "2.0.0"], ["tool", "1.0.0", "2.0.0"], [
      "base",
      "1.0.0",
      "3.0.0",
    ]];
    for (const [folder, ...versions] of steps) {
      await sh(repo, `${release(folder)}; ${judge}`);
      assertEquals([await markedIn(repo), await repo.status()], [versions, ""]);
    }

    await repo.commit();
    const inBoth = (flags) => `for p in tool base; do git-vsn -C $p write --strict ${flags}; done`;
    await sh(repo, `git-vsn -C tool archive --strict -o ../../all.tar; ${inBoth("")}`);
    for (const place of [repo, await repo.unpack(repo.at("../all.tar"))]) {
      await sh(place, `${inBoth("--check")}; ${judge}`);
      assertEquals(await markedIn(place), ["1.1.0", "3.1.0"]);
    }
    await sh(repo, inBoth("--undo"));
    assertEquals(await repo.status(), "");
  });
}
