import { assertEquals, assertStringIncludes } from "@std/assert";
import { AS_SINGLE_FILE, assertBuilds, shells } from "../support/builds.ts";
import { recipe } from "../support/docs.ts";
import { Repo } from "../support/repo.ts";

const OFFLINE = { npm_config_offline: "true", npm_config_update_notifier: "false" };

Deno.test("Deno", async () => {
  await assertBuilds({
    files: { ...await recipe("Deno"), ...AS_SINGLE_FILE, "mod.ts": "export const a = 1;\n" },
    build: `'${Deno.execPath()}' task publish --dry-run --no-check`,
    read: (_, log) => /publish of @example\/app@(\S+)/.exec(log)[1],
    versions: ["1.2.0", "1.3.0-pre.1"],
  });
});

Deno.test("npm publishes a release under its version, and nothing else", async () => {
  await using repo = await Repo.released("v1.2.0", {
    "package.json": '{"name": "app", "version": "0.0.0"}',
  });
  const { "publish.sh": publish, "nightly.sh": nightly } = await recipe("npm");
  const { sh } = await shells(repo, { env: { ...OFFLINE, npm_config_dry_run: "true" } });
  for (const place of [repo, repo, await repo.exported()]) {
    assertStringIncludes(await sh(place, publish), "+ app@1.2.0");
  }
  await repo.release("v1.3.0-rc.1");
  const candidate = await sh(repo, publish);
  for (const text of ["+ app@1.3.0-rc.1", "with tag next"]) assertStringIncludes(candidate, text);
  await repo.commit();
  assertEquals(await sh(repo, `set +e; (${publish}) 2> /dev/null; echo $?`), "1");
  for (const place of [repo, repo, await repo.exported({ count: true })]) {
    assertStringIncludes(await sh(place, nightly), "+ app@1.3.0-rc.1.pre.1");
  }
});

Deno.test("npm workspaces", async () => {
  const { "build.sh": build, ...files } = await recipe("npm workspaces");
  const manifests = {
    "package.json": { private: true, workspaces: ["packages/*"] },
    "packages/app/package.json": { name: "app", version: "0.0.0", dependencies: { lib: "^0.0.0" } },
    "packages/lib/package.json": { name: "lib", version: "0.0.0" },
  };
  for (const name in manifests) files[name] = JSON.stringify(manifests[name], null, 2);
  await assertBuilds({
    files,
    env: OFFLINE,
    setUp: "npm install --package-lock-only",
    build,
    async read(sh) {
      const packed = async (name) =>
        JSON.parse(await sh(`tar xOf ${name}-*.tgz package/package.json; rm ${name}-*.tgz`));
      const [app, lib] = [await packed("app"), await packed("lib")];
      return [app.version, app.dependencies.lib, lib.version].join(" ");
    },
    versions: ["1.2.0 ^1.2.0 1.2.0", "1.3.0-pre.1 ^1.3.0-pre.1 1.3.0-pre.1"],
  });
});
