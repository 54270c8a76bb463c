// The real package managers judge a release: the script stops where the tool would fail at the tag,
// and the config that the message or the manual gives makes the tool succeed.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { shells } from "../support/builds.ts";
import { recipe } from "../support/docs.ts";
import { changesIn } from "../support/release.ts";
import { config, Repo } from "../support/repo.ts";
import { lacks } from "../support/run.ts";

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
/** The registries are a closed port, so a tool that turns to one fails. */
const CLOSED = "http://127.0.0.1:9/";
const OFFLINE = {
  npm_config_registry: CLOSED,
  npm_config_fetch_retries: "0",
  npm_config_update_notifier: "false",
  HTTPS_PROXY: CLOSED, // git-cliff looks for a newer version of itself
  DO_NOT_TRACK: "1", // Bun reports its crashes
  CARGO_NET_OFFLINE: "true",
  UV_OFFLINE: "true",
  UV_PYTHON: "/usr/bin/python3",
};
const RELEASE = "git-vsn-release major --out-dir ../out";

/** Creates a project that is released as v1.2.0, once `setUp` has made its lock files. */
async function project(files, setUp = ":", scripts = {}) {
  const repo = await Repo.create();
  await repo.writeAll({ ".gitignore": "node_modules\n.yarn\n.pnp.*\n.venv\n", ...files });
  const { sh } = await shells(repo, { env: { ...OFFLINE, ...repo.identity() }, scripts });
  await sh(repo, setUp);
  await repo.release("v1.2.0");
  const attempt = async (script) => {
    const log = await sh(repo, `set +e; (set -e; ${script}) 2>&1; echo " $?"`);
    return { works: /(^| )0$/.test(log), log };
  };
  return Object.assign(repo, { sh: (script) => sh(repo, script), attempt });
}

/**
 * Checks that the script stops, that `judge` does fail at a tag which is forced, and that `judge`
 * succeeds once the config file has what the message advises.
 */
async function assertStopsRightly(repo, write, judge) {
  const { works, log } = await repo.attempt(RELEASE);
  assert(!works, log);
  await repo.sh(`${RELEASE} --force`);
  assert(!(await repo.attempt(judge)).works, `${judge} works with the old lock file`);
  await assertAdviceWorks(repo, write, log, judge);
}

/** Takes the release back, follows the advice in `log`, and releases again for `judge`. */
async function assertAdviceWorks(repo, write, log, judge) {
  await repo.sh("git reset --hard v1.2.0; git tag -d v2.0.0; rm -r ../out");
  const declared = [...log.matchAll(/add (".*": "short") under/g)].map(([, entry]) => entry);
  const release = /add ("release": .*\}) to /.exec(log)?.[1] ?? "";
  const advised = {
    write: { ...write, ...JSON.parse(`{${declared}}`) },
    ...JSON.parse(`{${release}}`),
  };
  await repo.commit("Follow the advice", config(advised));
  const second = await repo.sh(`${RELEASE}\n${judge}`);
  assert(!second.includes("still has"), second);
  assertEquals(await repo.status(), "");
}

const members = (range, root = {}) => ({
  "package.json": json({ name: "top", private: true, ...root }),
  "packages/lib/package.json": json({ name: "lib", version: "1.2.0" }),
  "packages/app/package.json": json({
    name: "app",
    version: "1.2.0",
    dependencies: { lib: range },
  }),
});
const MEMBERS = { "packages/*/package.json": "short" };
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

Deno.test("pnpm", { ignore: await lacks("pnpm", "--version") }, async () => {
  const files = {
    ...members("workspace:^1.2.0"),
    "pnpm-workspace.yaml": "packages:\n  - packages/*\n",
  };
  const judge = "pnpm install --frozen-lockfile";
  await using repo = await project(
    { ...files, ...await recipe("Releasing with pnpm") },
    "pnpm install",
  );
  await repo.sh(`${RELEASE}\n${judge}`);
  assertStringIncludes(await repo.git("show", "v2.0.0:pnpm-lock.yaml"), "workspace:^2.0.0");

  const write = under("js", MEMBERS);
  await using nested = await project(
    { ...under("js", files), ...config({ write }) },
    "cd js; pnpm install",
  );
  await assertStopsRightly(nested, write, `cd js; ${judge}`);
});

const WORKSPACES = { workspaces: ["packages/*"] };
const YARN_4_OFFLINE = {
  ".yarnrc.yml": "enableNetwork: false\nenableTelemetry: false\n",
  "yarn.lock": "",
};

for (const version of [1, 4]) {
  Deno.test(
    `Yarn ${version}`,
    { ignore: await lacks(`yarn-${version}`, "--version") },
    async () => {
      const scripts = { yarn: `exec yarn-${version} "$@"` };
      const offline = version === 1 ? { ".yarnrc": "--install.offline true\n" } : YARN_4_OFFLINE;
      const files = (range) => ({ ...members(range, WORKSPACES), ...offline });
      const create = (range) =>
        project({ ...files(range), ...config({ write: MEMBERS }) }, "yarn install", scripts);
      const write = "GIT_VSN=1.3.0-pre git-vsn write";

      await using star = await create("*");
      const warning = await star.sh(write);
      assert(!(await star.attempt("yarn install")).works);
      assertStringIncludes(warning, version === 1 ? "give the range the version" : '"workspace:^"');
      await using advised = await create(version === 1 ? "^1.2.0" : "workspace:^");
      await advised.sh(
        `${write} --strict; yarn install ${version === 1 ? "--frozen-lockfile" : "--immutable"}`,
      );
      if (version === 1) return;

      for (const range of ["workspace:^1.2.0", "^1.2.0"]) {
        await using pinned = await create(range);
        await assertStopsRightly(pinned, MEMBERS, "yarn install --immutable");
      }
    },
  );
}

const needsYarn4 = { ignore: await lacks("yarn-4", "--version") };
const AS_YARN_4 = { yarn: 'exec yarn-4 "$@"' };

Deno.test("Yarn 4 in a subfolder", needsYarn4, async () => {
  const write = under("js", MEMBERS);
  const files = under("js", { ...members("^1.2.0", WORKSPACES), ...YARN_4_OFFLINE });
  await using repo = await project(
    { ...files, ...config({ write }) },
    "cd js; yarn install",
    AS_YARN_4,
  );
  await assertStopsRightly(repo, write, "cd js; yarn install --immutable");
});

Deno.test("Yarn 4 in a subfolder, started by Yarn 1", {
  ignore: needsYarn4.ignore || await lacks("yarn-1", "--version"),
}, async () => {
  const write = under("js", MEMBERS);
  const files = under("js", {
    ...members("^1.2.0", WORKSPACES),
    ...YARN_4_OFFLINE,
    ".yarnrc.yml": `${YARN_4_OFFLINE[".yarnrc.yml"]}yarnPath: yarn-4.cjs\n`,
    "yarn-4.cjs": `process.exitCode = require("node:child_process")
      .spawnSync("yarn-4", process.argv.slice(2), { stdio: "inherit" }).status;`,
  });
  await using repo = await project(
    { ...files, "lock.sh": "cd js; yarn install --mode=update-lockfile", ...config({ write }) },
    "cd js; yarn install",
    { yarn: 'exec yarn-1 "$@"' },
  );
  assertStringIncludes((await repo.attempt(RELEASE)).log, "run a script that changes to");
  await repo.commit("Follow the advice", config({ write, release: { run: [["sh", "lock.sh"]] } }));
  await repo.sh(`${RELEASE}; cd js; yarn install --immutable`);
  assertStringIncludes(await repo.git("show", "v2.0.0:js/yarn.lock"), 'lib: "npm:^2.0.0"');
});

Deno.test("Yarn 4 with a peer range beside a workspace: range", needsYarn4, async () => {
  const app = (peer) => ({
    "packages/app/package.json": json({
      name: "app",
      version: "1.2.0",
      devDependencies: { lib: "workspace:^" },
      peerDependencies: { lib: peer },
    }),
  });
  await using repo = await project(
    {
      ...members("", WORKSPACES),
      ...app("^1.2.0"),
      ...YARN_4_OFFLINE,
      ...config({ write: MEMBERS }),
    },
    "yarn install",
    AS_YARN_4,
  );
  const { log } = await repo.attempt(RELEASE);
  assertStringIncludes(log, 'still has the dependency on lib at "^1.2.0"');
  const [, range, command] = /change that range to "(.*)" and run (.*)/.exec(log);
  await repo.writeAll(app(range));
  await repo.sh(`${command}; git commit -am "Unpin"; ${RELEASE}; yarn install --immutable`);
});

Deno.test("Bun", {
  ignore: await lacks("bun-1.3", "--version") || await lacks("bun-1.5", "--version"),
}, async () => {
  const bun = (version) => `exec bun-${version} "$@"`;
  const packs = (range) =>
    `bun-1.3 install --frozen-lockfile; cd packages/app; bun-1.3 pm pack --destination ../../../packed
    tar -xzOf ../../../packed/app-2.0.0.tgz package/package.json | grep -F '"lib": "${range}"'`;
  const release = { run: [["bun", "install", "--lockfile-only"]], files: ["bun.lock"] };
  await using repo = await project(
    { ...members("workspace:^", WORKSPACES), ...config({ write: MEMBERS, release }) },
    "bun install",
    { bun: bun("1.3") },
  );
  const log = await repo.sh(RELEASE);
  assertStringIncludes(log, "Bun 1.3 will publish");
  await repo.sh(packs("^1.2.0"));
  await repo.script("bun", bun(/use Bun (\S+) or later/.exec(log)[1]));
  await assertAdviceWorks(repo, MEMBERS, log, packs("^2.0.0"));
});

Deno.test("npm's lock file for an example that depends on file:..", async () => {
  const write = { "sheep/package.json": "short" };
  await using repo = await project({
    "sheep/package.json": json({ name: "sheep", version: "1.2.0" }),
    "sheep/demo/package.json": json({ name: "demo", dependencies: { sheep: "file:.." } }),
    ...config({ write }),
  }, "cd sheep/demo; npm install");
  const log = await repo.sh(RELEASE);
  assertStringIncludes(log, 'still has sheep at "1.2.0"');
  await assertAdviceWorks(repo, write, log, "cd sheep/demo; npm install");
});

Deno.test("a command sets the version in a code block that has no mark", async () => {
  const readme = (version) => `\`\`\`sh\nnpm install app@${version}\n\`\`\`\n`;
  const write = { "package.json": "short" };
  await using repo = await project({
    "package.json": json({ version: "1.2.0" }),
    "README.md": `<!-- @git-vsn -->\n${readme("1.2.0")}`,
    ...config({ write: { ...write, "README.md": "short" } }),
  });
  assertStringIncludes((await repo.attempt(RELEASE)).log, 'a command under "run"');
  const run = [["sed", "-i", "s/app@.*/app@{short}/", "README.md"]];
  await repo.commit("Follow the advice", {
    "README.md": readme("1.2.0"),
    ...config({ write, release: { run } }),
  });
  await repo.sh(RELEASE);
  assertEquals(await repo.git("show", "v2.0.0:README.md"), readme("2.0.0").trim());
});

Deno.test("Bundler", { ignore: await lacks("bundle", "--version") }, async () => {
  const { "git-vsn.config.json": configured, ...version } = await recipe("Releasing with Bundler");
  const files = {
    ...version,
    Gemfile: "gemspec\n",
    "app.gemspec": `require_relative "lib/app/version"
Gem::Specification.new("app", App::VERSION) { |gem| gem.summary = "An app"; gem.authors = ["Test"] }\n`,
  };
  const judge = "BUNDLE_FROZEN=true bundle install";
  await using repo = await project(
    { ...files, "git-vsn.config.json": configured },
    "bundle install",
  );
  const releases = [
    ["2.0.0-0", "2.0.0.pre.0"], // as 2.0.0.0, it would be the final release
    ["2.0.0.beta2", "2.0.0.beta2"],
    ["2.0.0-nightly.1", "2.0.0.nightly1"],
    ["2.0.0.rc1", "2.0.0.rc1"],
    ["2.0.0-rc.2", "2.0.0.rc2"],
    ["2.0.0", "2.0.0"],
  ];
  for (const [release, asGem] of releases) {
    const log = await repo.sh(`git-vsn-release ${release} --out-dir ../out\n${judge}`);
    assert(!log.includes("still has"), log);
    const isSame = `Gem::Specification.load("app.gemspec").version == Gem::Version.new("${asGem}")`;
    assertEquals(await repo.sh(`ruby -e 'p ${isSame}'`), "true", release);
  }
  assertStringIncludes(await repo.git("show", "v2.0.0:Gemfile.lock"), "app (2.0.0)");

  // RubyGems reads the hyphen of a plain string as `.pre.`, and the lock file check accepts that.
  await repo.commit("Keep the hyphen", {
    "lib/app/version.rb": 'module App\n  VERSION = "2.0.0" # @git-vsn\nend\n',
  });
  await repo.sh(`git-vsn-release 3.0.0-rc.1 --out-dir ../out\n${judge}`);
  assertStringIncludes(await repo.read("Gemfile.lock"), "app (3.0.0.pre.rc.1)");

  const write = { "gem/lib/app/version.rb": "short" };
  await using nested = await project(
    { ...under("gem", files), ...config({ write }) },
    "cd gem; bundle install",
  );
  await assertStopsRightly(nested, write, `cd gem; ${judge}`);
});

Deno.test("a changelog", { ignore: await lacks("git-cliff", "--version") }, async () => {
  await using repo = await project({
    ...await recipe("Releasing with a changelog"),
    "package.json": json({ version: "1.2.0" }),
  });
  await repo.commit("feat: count the sheep");
  await repo.sh(RELEASE);
  assertEquals(await changesIn(repo, "v2.0.0"), ["A CHANGELOG.md", "M package.json"]);
  assert(/\[2\.0\.0\][^]*Count the sheep/.test(await repo.git("show", "v2.0.0:CHANGELOG.md")));
});

Deno.test("a committed dist folder, and a nested version", async () => {
  const { "git-vsn.config.json": text } = await recipe("Releasing a committed dist folder");
  const configured = JSON.parse(text);
  configured.release.run.push(["npm", "pkg", "set", "config.api={short}"]);
  const build =
    "rm -rf dist; mkdir dist; echo \"console.log('$(git-vsn)')\" > dist/app-$npm_package_version.js";
  await using repo = await project(
    { ...config(configured), "package.json": json({ version: "1.2.0", scripts: { build } }) },
    "GIT_VSN=1.2.0 npm run build",
  );
  await repo.sh(RELEASE);
  assertEquals(await changesIn(repo, "v2.0.0"), [
    "D dist/app-1.2.0.js",
    "A dist/app-2.0.0.js",
    "M package.json",
  ]);
  assertEquals(
    await repo.sh("node dist/*.js; npm pkg get config.api | tr -d '\"'; git status --short"),
    "2.0.0\n2.0.0",
  );
});

Deno.test("a Cargo.lock in another folder, and a crate with its own version", async () => {
  const crate = (folder, name, version, rest = "") => ({
    [`${folder}/Cargo.toml`]:
      `[package]\nname = "${name}"\nversion = "${version}" # @git-vsn\n${rest}`,
    [`${folder}/src/lib.rs`]: "",
  });
  const write = {
    "crates/*/Cargo.toml": "short",
    "crates/plugin/Cargo.toml": "pins",
    "Cargo.lock": "short",
  };
  await using repo = await project({
    "Cargo.toml": '[workspace]\nmembers = ["crates/*"]\nexclude = ["fuzz", "old"]\n',
    ...crate("crates/lib", "lib", "1.2.0"),
    ...crate(
      "crates/plugin",
      "plugin",
      "7.1.0",
      '[dependencies]\nlib = { path = "../lib", version = "1.2.0" } # @git-vsn\n',
    ),
    ...crate("fuzz", "fuzz", "0.0.0", '[dependencies]\nlib = { path = "../crates/lib" }\n'),
    ...crate("old", "lib", "1.2.0"), // another crate, with the same name and version
    ...config({ write }),
  }, "for d in . fuzz old; do (cd $d; cargo generate-lockfile); done");
  await assertStopsRightly(
    repo,
    write,
    "for d in . fuzz old; do (cd $d; cargo metadata --locked --format-version 1); done",
  );
  assertStringIncludes(await repo.read("Cargo.lock"), 'name = "plugin"\nversion = "7.1.0"');
});

const pyproject = (name, rest = "", version = '"1.2.0" # @git-vsn') =>
  `[project]\nname = "${name}"\nversion = ${version}\nrequires-python = ">=3.9"\n${rest}`;
const needsUv = { ignore: await lacks("uv", "--version") };

Deno.test("a uv.lock in another folder", needsUv, async () => {
  const write = { "pyproject.toml": "pep440" };
  const source =
    'dependencies = ["my-lib"]\n[tool.uv.sources]\nmy-lib = { path = "../..", editable = true }\n';
  await using repo = await project({
    "pyproject.toml": pyproject("My_Lib"),
    "examples/demo/pyproject.toml": pyproject("demo", source, '"1.2.0"'),
    ...config({ write }),
  }, "cd examples/demo; uv lock");
  await assertStopsRightly(repo, write, "cd examples/demo; uv lock --locked");
});

Deno.test("uv.lock gets the bytes that uv itself would give it", needsUv, async () => {
  // The folder `wheels` stands for the registry, from which one platform gets an older `lib`.
  const wheel = `import zipfile
with zipfile.ZipFile("wheels/lib-1.0.0-py3-none-any.whl", "w") as wheel:
    wheel.writestr("lib-1.0.0.dist-info/METADATA", "Metadata-Version: 2.1\\nName: lib\\nVersion: 1.0.0\\n")
    wheel.writestr("lib-1.0.0.dist-info/WHEEL", "Wheel-Version: 1.0\\nTag: py3-none-any\\n")`;
  await using repo = await project({
    "pyproject.toml": pyproject(
      "app",
      `dependencies = ["lib"]
[project.optional-dependencies]
extra = []
all = [
  "app[extra]==1.2.0", # @git-vsn
]
[tool.uv]
no-index = true
find-links = ["wheels"]
[tool.uv.sources]
lib = { path = "lib", marker = "sys_platform == 'linux'" }\n`,
    ),
    "lib/pyproject.toml": pyproject("lib"),
    "wheel.py": wheel,
    ...config({
      write: { "pyproject.toml": "pep440", "lib/pyproject.toml": "pep440", "uv.lock": "pep440" },
    }),
  }, "mkdir wheels; python3 wheel.py; uv lock");
  const before = await repo.read("uv.lock");
  for (const text of ['specifier = "==1.2.0"', '{ name = "lib", version = "1.2.0", source']) {
    assertStringIncludes(before, text);
  }
  await repo.commit();
  for (const how of ["", "--as major"]) {
    await repo.sh(`git-vsn write --strict ${how}; uv lock --locked`);
    const written = await repo.read("uv.lock");
    assertEquals((await repo.info()).modified, false);
    await repo.sh("rm uv.lock; uv lock");
    assertEquals(written, await repo.read("uv.lock"));
    await repo.sh("git-vsn write --undo");
    assertEquals(await repo.status(), "");
  }
});

Deno.test("an undo that leaves a workspace unable to install is a warning", async () => {
  await using npm = await project(
    {
      ...members("^1.2.0", WORKSPACES),
      ...config({ write: { ...MEMBERS, "package-lock.json": "short" } }),
    },
    "npm install",
  );
  await npm.commit();
  await npm.sh("git-vsn write");
  await npm.write(
    "packages/new/package.json",
    json({ name: "new", dependencies: { lib: "^1.3.0-pre" } }),
  );
  assertStringIncludes(
    await npm.sh("npm install; git-vsn write --undo"),
    "asks for lib@^1.3.0-pre, which 1.2.0",
  );
  assert(!(await npm.attempt("npm ci")).works);

  await using deno = await project(
    {
      "deno.json": json({ workspace: ["lib"], imports: { lib: "jsr:@x/lib@^1.2.0" } }),
      "lib/deno.json": json({ name: "@x/lib", version: "1.2.0", exports: "./mod.ts" }),
      "lib/mod.ts": "",
      "deno.lock": json({ version: "5", remote: { [`${CLOSED}a.ts`]: "00" } }),
      ...config({
        write: { "deno.json": "short", "lib/deno.json": "short", "deno.lock": "short" },
      }),
    },
    "deno install",
    { deno: `JSR_URL=${CLOSED} exec '${Deno.execPath()}' "$@"` },
  );
  await deno.commit();
  const log = await deno.sh(
    "git-vsn write; sed -i 's/@^/@~/' deno.json; deno install; git-vsn write --undo",
  );
  assertStringIncludes(log, "deno install --frozen will fail; run deno install");
  assert(!(await deno.attempt("deno install --frozen")).works);
  await deno.sh("deno install; deno install --frozen");
});
