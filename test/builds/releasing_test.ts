// Follows docs/releasing.md, as the manual prints it.

import { assertEquals } from "@std/assert";
import { shells } from "../support/builds.ts";
import { documented } from "../support/docs.ts";
import { Repo } from "../support/repo.ts";

Deno.test("a project that commits its version releases by hand, and by npm version", async () => {
  const block = (name) => documented("releasing.md", name);
  const scripts = JSON.parse(await block("In `package.json`, for a POSIX shell"));
  await using source = await Repo.released("v1.2.0", {
    "git-vsn.config.json": await block("git-vsn.config.json"),
    "package.json": `${JSON.stringify({ name: "app", version: "1.2.0", ...scripts }, null, 2)}\n`,
    "install.sh": "echo v1.2.0 # @git-vsn\n",
  });
  const repo = await source.clone("clone");
  const { sh } = await shells(repo, {
    env: { ...repo.identity(), npm_config_update_notifier: "false" },
  });
  await sh(repo, await block("release.sh"));
  await sh(repo, "npm version patch");
  assertEquals(await repo.status(), "");
  for (const tag of ["v1.3.0", "v1.3.1"]) {
    const job = await repo.clone(tag, "--depth=1", "--branch", tag);
    await sh(job, "git-vsn write --check --strict --require-release");
    assertEquals(await sh(job, "sh install.sh"), tag);
  }
});
