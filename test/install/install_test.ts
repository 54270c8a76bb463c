// Installs the committed project in each documented way, and uses it from outside the checkout.
// This needs the npm registry, so it has a task of its own.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import process from "node:process";
import { $, which } from "zx";
import { documented } from "../support/docs.ts";
import { config, Folder, Repo } from "../support/repo.ts";
import { assertFailed, output, PROJECT, run, start } from "../support/run.ts";

/** Installers get the user's own environment: it may name a proxy or a mirror. */
const within = (folder) => $({ cwd: folder.path, quiet: true });

const node = await which("node");

/** The main job, done by an installed command that has only `programs` and git to rely on. */
async function checkCommand(command, programs) {
  await using lib = await Repo.released();
  await using repo = await Repo.released("v1.2.0", { big: "0123456789".repeat(200_000) });
  await repo.addSubmodule(lib, "lib");
  const place = { cwd: repo.path, env: await repo.onlyGit(programs) };
  const ask = (...args) => output([...command, ...args], place);

  const expected = `1.3.0-pre+${await repo.sha()}`;
  assertEquals(await ask(), expected);
  assertEquals(
    JSON.parse(await ask("--json", "--merged-tags", "--write", "v.json")),
    await repo.info(),
  );
  assertEquals(JSON.parse(await repo.read("v.json")), await repo.info());
  assertStringIncludes(await ask("--help"), "--tag-prefix");
  assertFailed(await run([...command, "--rev", "nope"], place), 1, "nope");
  assertFailed(await run([...command, "--nope"], place), 2, "--nope");
  for (const name of ["a.tar.gz", "a.zip", "a.tar"]) {
    assertEquals(await ask("archive", "--submodules", "-o", name), name);
    const unpacked = await repo.unpack(repo.at(name));
    assertEquals([
      await output(command, { ...place, cwd: unpacked.path }),
      await unpacked.read("lib/file.txt"),
    ], [expected, "one\n"]);
  }
  await repo.exec("cmp", "a.tar", (await repo.archive({ output: "b.tar", submodules: true })).path);

  const streaming = start([...command, "archive", "-o", "-"], place);
  const pipe = streaming.stdout.getReader();
  await pipe.read();
  streaming.kill("SIGTERM");
  assertEquals([(await streaming.status).code, await new Response(streaming.stderr).text()], [
    143,
    "git-vsn: Interrupted\n",
  ]);
  await pipe.cancel();
}

/** Makes a release with an installed release script. */
async function checkRelease(command) {
  await using repo = await Repo.released("v1.2.0", {
    ...config({ write: { V: "short" } }),
    V: "1.2.0\n",
  });
  // Deno may have to fetch the script's packages, so it keeps the user's settings for that.
  const settings = Object.entries(Deno.env.toObject()).filter(([name]) =>
    /^(npm_config_|HOME$|DENO_)|_(PROXY|CERTS?|FILE)$/i.test(name)
  );
  const env = {
    ...Object.fromEntries(settings),
    ...repo.identity(),
    GIT_CONFIG_GLOBAL: "/dev/null",
  };
  await output([...command, "minor", "--out-dir", ".."], { cwd: repo.path, env });
  assertEquals([await repo.git("show", "v1.3.0:V"), repo.list("..").length], ["1.3.0", 3]);
}

Deno.test("each way to install gives a working git-vsn", async (t) => {
  await using dir = await Folder.create();
  await within(dir)`git clone --quiet --no-tags ${PROJECT} clone`;
  const clone = await dir.folder("clone");
  const app = async (name, ...packages) => {
    const folder = await dir.folder(name);
    await folder.write("package.json", '{"private": true, "type": "module"}');
    await within(folder)`npm install ${packages}`;
    return folder;
  };

  /** The command of the manual that has this word in it, with our paths for its examples. */
  const manual = async (block, word, paths) => {
    const line = (await documented("install.md", block)).split("\n").find((line) =>
      line.includes(word)
    );
    return Object.entries(paths).reduce((text, pair) => text.replace(...pair), line).split(" ")
      .slice(1);
  };

  await t.step("deno install", async () => {
    await within(clone)`${Deno.execPath()} install -g -A --name git-vsn --root ${
      dir.at("deno")
    } cli.ts`;
    await checkCommand([dir.at("deno/bin/git-vsn")], { deno: Deno.execPath() });
    const args = await manual("Run these in the clone", "git-vsn-release", {});
    await within(clone)`${Deno.execPath()} ${args.toSpliced(1, 0, "--root", dir.at("deno"))}`;
    await checkRelease([dir.at("deno/bin/git-vsn-release")]);
  });

  await t.step("the first run fetches nothing", async () => {
    const env = { DENO_DIR: dir.at("cache") };
    const command = [Deno.execPath(), "run", "-A", "--cached-only", "cli.ts", "--fallback=0.0.0"];
    assertStringIncludes(await output(command, { cwd: clone.path, env }), "0.1.0-pre+");
  });

  await t.step("deno run, by URL", async () => {
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      async ({ url }) =>
        new Response(await clone.read(new URL(url).pathname.replace(/^\/\w+/, ""))),
    );
    // A folder of its own for each run, or Deno's cache could answer with an earlier one's files.
    const address = `http://127.0.0.1:${server.addr.port}/${Date.now()}`;
    const args = await manual("By URL", "deno run", { "https://example.com/git-vsn": address });
    await checkCommand([Deno.execPath(), "--quiet", ...args]);
  });

  await t.step("npm 10, 11 and 12, from git", async (t) => {
    const nodePackage = `node-${process.platform}-${process.arch}`;
    const npms = await app("npms", `${nodePackage}@24.24.0`);
    const modern = npms.at("node_modules", nodePackage, "bin");
    const url = `git+${toFileUrl(clone.path)}`;
    for (const version of ["10.9.11", "11.19.1", "12.2.3"]) {
      await t.step(version, async () => {
        const cli = (await app(`npm-${version}`, `npm@${version}`)).at(
          "node_modules/npm/bin/npm-cli.js",
        );
        const folder = await app(`with-${version}`);
        const env = {
          ...Deno.env.toObject(),
          PATH: `${modern}:${Deno.env.get("PATH")}`,
          npm_config_prefix: folder.at("global"),
        };
        const npm = (args) => within(folder)({ env, nothrow: true })`node ${cli} ${args}`;
        const commands = { "-D": "node_modules/.bin/git-vsn", "-g": "global/bin/git-vsn" };
        for (const [flag, command] of Object.entries(commands)) {
          const args = await manual("From git", flag + " ", { "git+file:///path/to/git-vsn": url });
          const { exitCode, stderr } = await npm(args);
          assertEquals(exitCode, 0, stderr);
          await checkCommand([folder.at(command)], { node: join(modern, "node") });
        }
        await Deno.remove(folder.at("global"), { recursive: true });
        const careless = await npm(["install", "-g", "--allow-git=root", url]);
        if (careless.exitCode === 0) {
          await folder.exec(folder.at("global/bin/git-vsn"), "--version");
        } else assertStringIncludes(careless.stderr, "add --install-links");
      });
    }
  });

  await t.step("npm pack, then npm install", async (t) => {
    await within(clone)`npm pack`;
    assertEquals((await within(clone)`git status --porcelain`).stdout, "");
    const folder = await app(
      "from-pack",
      clone.at(clone.list().find((name) => name.endsWith(".tgz"))),
    );
    assertEquals(folder.list("node_modules").filter((name) => !name.startsWith(".")), ["git-vsn"]);
    const command = folder.at("node_modules/.bin/git-vsn");

    const tools = await app("tools", "bun@1.5.0", "typescript@5.9.3");
    // Bun's own install script only moves this binary, and npm may refuse to run it.
    const [bun] =
      (await tools.exec("find", tools.path, "-type", "f", "-name", "bun*", "-size", "+10M")).split(
        "\n",
      );
    await using repo = await Repo.released();
    await folder.write(
      "use.js",
      `import { GitVsnError, version } from "git-vsn";
      const error = await version({ rev: "nope" }).catch((error) => error);
      console.log(await version(), error instanceof GitVsnError && error.code);`,
    );

    await t.step("the command on Node", () => checkCommand([command], { node }));
    await t.step("the release script on Node", () => checkRelease([`${command}-release`]));
    await t.step("the command on Bun", () => checkCommand([bun, command]));
    await t.step("the single file, copied into a project and its archive", async () => {
      await using project = await Repo.released("v1.2.0", {
        "tools/git-vsn.mjs": await clone.read("dist/git-vsn.mjs"),
        "package.json": '{"type": "commonjs"}',
      });
      const unpacked = await project.exported();
      // An empty cache that may not be filled stands in for a machine with no network.
      const env = { DENO_DIR: project.at("../cache") };
      for (
        const runtime of [[Deno.execPath(), "run", "-A", "--cached-only"], [node], [
          bun,
          "--no-install",
        ]]
      ) {
        await checkCommand([...runtime, project.at("tools/git-vsn.mjs")]);
        for (const { path } of [project, unpacked]) {
          assertEquals(
            await output([...runtime, "tools/git-vsn.mjs"], { cwd: path, env }),
            `1.2.0+${project.releaseSha}`,
          );
        }
      }
    });
    await t.step("the library on both", async () => {
      for (const runtime of ["node", bun]) {
        assertEquals(
          await repo.exec(runtime, folder.at("use.js")),
          `1.2.0+${repo.releaseSha} unknown_rev`,
        );
      }
    });
    await t.step("the types", async () => {
      await folder.write(
        "use.ts",
        `import { versionInfo, type VersionOptions } from "git-vsn";
        const options: VersionOptions = { abbrev: 7, path: ["a"] };
        export const distance: number | null = (await versionInfo(options)).distance;
        // @ts-expect-error: the types are real, not any
        await versionInfo({ abbrev: "7" });`,
      );
      await folder.exec(
        tools.at("node_modules/.bin/tsc"),
        "--strict",
        "--noEmit",
        "--module",
        "nodenext",
        "use.ts",
      );
    });
  });
});
