// Deno, npm and Cargo judge the rule for workspaces: after a write, the tool still uses each local
// package, or git-vsn has warned, and the change that the warning names works.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { AS_SINGLE_FILE, assertBuilds, shells } from "../support/builds.ts";
import { recipe } from "../support/docs.ts";
import { runs } from "../support/histories.ts";
import { config, Repo } from "../support/repo.ts";

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
/** The registries are a closed port, so a tool that turns to one fails. */
const env = {
  JSR_URL: "http://127.0.0.1:9/",
  NPM_CONFIG_REGISTRY: "http://127.0.0.1:9/",
  npm_config_offline: "true",
  npm_config_update_notifier: "false",
  CARGO_NET_OFFLINE: "true",
};
const scripts = { deno: `exec '${Deno.execPath()}' "$@"` };
/** Deno keeps a lock file only if it has something from outside the workspace. */
const SOME_LOCK = json({ version: "5", remote: { "http://127.0.0.1:9/a.ts": "00" } });

const denoMember = (name, version, more) => ({
  [`packages/${name}/deno.json`]: json({
    name: `@x/${name}`,
    version,
    exports: "./mod.ts",
    license: "MIT",
    ...more,
  }),
  [`packages/${name}/mod.ts`]: name === "lib" ? "export const a = 1;\n" : 'import "@x/lib";\n',
});
const crate = (name, version, rest = "") => ({
  [`${name}/Cargo.toml`]: `[package]\nname = "${name}"\nversion = "${version}" # @git-vsn\n${rest}`,
  [`${name}/src/lib.rs`]: "",
});

/** `files` takes the range, or null for the change that git-vsn's warning names. */
const TOOLS = {
  deno: {
    files: (version, range) => ({
      "deno.json": json({ workspace: ["packages/*"] }),
      "deno.lock": SOME_LOCK,
      ...denoMember("lib", version),
      ...denoMember("app", version, range && { imports: { "@x/lib": `jsr:@x/lib@${range}` } }),
    }),
    write: ["packages/*/deno.json", "deno.lock"],
    setUp: "deno install",
    judge: "deno install --frozen; deno run --frozen --cached-only packages/app/mod.ts",
    remedy: "by its bare name",
  },
  npm: {
    files: (version, range) => ({
      "package.json": json({ workspaces: ["lib", "app"] }),
      "lib/package.json": json({ name: "lib", version }),
      "app/package.json": json({ name: "app", version, dependencies: { lib: range ?? "*" } }),
    }),
    write: ["*/package.json", "package-lock.json"],
    setUp: "npm install --package-lock-only",
    judge: "npm ci",
    remedy: 'change the range to "*"',
  },
  cargo: {
    files: (version, range) => ({
      "Cargo.toml": '[workspace]\nmembers = ["lib", "app"]\n',
      ...crate("lib", version),
      ...crate(
        "app",
        version,
        `[dependencies]\nlib = { path = "../lib", version = "${range ?? version}" }${
          range ? "" : " # @git-vsn"
        }\n`,
      ),
    }),
    write: ["*/Cargo.toml", "Cargo.lock"],
    setUp: "cargo generate-lockfile",
    judge: "cargo metadata --locked --format-version 1",
    remedy: "put # @git-vsn at the end of that line",
  },
};

/** Returns git-vsn's warnings, after checking that the tool fails if and only if there is one. */
async function judged({ files, write, setUp, judge }, range, GIT_VSN) {
  await using repo = await Repo.create();
  await repo.writeAll({
    ...files("1.2.0", range),
    ...config({ write: Object.fromEntries(write.map((name) => [name, "short"])) }),
  });
  const { sh } = await shells(repo, { env, scripts });
  await sh(repo, setUp);
  await repo.writeDeclared({ env: { GIT_VSN } });
  const log = await sh(repo, `set +e; (set -e; ${judge}) 2>&1; echo $?`);
  assertEquals(/(^|\n)0$/.test(log), repo.warnings.length === 0, `${repo.warnings}\n${log}`);
  return repo.warnings;
}

for (const [name, tool] of Object.entries(TOOLS)) {
  Deno.test(`${name} uses the local package unless git-vsn warns`, async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom("1.2.0", "^1.2.0", "~1.2.0", "^1.0.0", "1", "1.2", "*"),
        fc.constantFrom("1.2.1", "1.3.0", "1.3.0-pre", "2.0.0"),
        async (range, version) => void await judged(tool, range, version),
      ),
      { ...runs(6), examples: [["*", "1.3.0-pre"], ["^1.2.0", "2.0.0"]] },
    );
    const [warning] = await judged(tool, "^1.0.0", "1.3.0-pre");
    assertStringIncludes(warning, tool.remedy);
    assertEquals(await judged(tool, null, "1.3.0-pre"), []);
  });
}

Deno.test("deno.lock gets the bytes that Deno itself would give it", async () => {
  await using repo = await Repo.create();
  const pins = ["", "^", "~"].map((operator) => `${operator}0.0.0`);
  const imports = Object.fromEntries(pins.map((pin, i) => [`a${i}`, `jsr:@x/lib@${pin}`]));
  await repo.writeAll({
    "deno.json": json({ workspace: ["packages/*"], importMap: "map.json" }),
    "map.json": json({ imports, scopes: { "./t/": { n: "npm:n@^0.0.0" } } }),
    "deno.lock": SOME_LOCK,
    ...denoMember("lib", "0.0.0"),
    ...denoMember("app", "0.0.0", { imports: { ...imports, any: "npm:n@*", n: "npm:n@0.0.0" } }),
    "packages/n/package.json": json({ name: "n", version: "0.0.0" }),
    "packages/m/package.json": json({
      name: "m",
      dependencies: { n: "~0.0.0" },
      peerDependencies: { n: "0.0.0" },
      optionalDependencies: { n: "^0.0.0" },
    }),
    "packages/o/package.json": json({
      name: "o",
      devDependencies: { n: "^0.0.0", m: "workspace:0.0.0" },
    }),
    ...config({
      write: { "packages/*/*.json": "semver", "map.json": "semver", "deno.lock": "semver" },
    }),
  });
  const { sh } = await shells(repo, { env, scripts });
  await sh(repo, "deno install");
  const versions = "0.0.3 0.1.0 0.1.2 0.2.0-pre 0.2.0+k1 1.0.0 1.0.0-pre.1 1.2.0 1.2.3 2.0.0+k1";
  for (const GIT_VSN of versions.split(" ")) {
    await repo.writeDeclared({ env: { GIT_VSN }, strict: true });
    const written = await repo.read("deno.lock");
    await sh(repo, "deno install --frozen");
    await repo.write("deno.lock", SOME_LOCK);
    await sh(repo, "deno install");
    assertEquals(written, await repo.read("deno.lock"));
  }
});

Deno.test("the recipe for a Deno workspace", async () => {
  await assertBuilds({
    files: {
      ...await recipe("Deno workspaces"),
      ...AS_SINGLE_FILE,
      "deno.lock": SOME_LOCK,
      ...denoMember("lib", "0.0.0"),
      ...denoMember("app", "0.0.0"),
    },
    env,
    scripts,
    setUp: "deno install",
    build: "deno task publish --dry-run --no-check\ndeno install --frozen",
    read(_, log) {
      assert(!log.includes("was not used"), log);
      return [...log.matchAll(/publish of @x\/\w+@(\S+)/g)].map(([, version]) => version).join(" ");
    },
    versions: ["1.2.0 1.2.0", "1.3.0-pre.1 1.3.0-pre.1"],
  });
});
