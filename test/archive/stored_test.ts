// What an archive stores must be read by every later release, so any change here is for good.

import { assertSnapshot } from "@std/testing/snapshot";
import { config, Repo } from "../support/repo.ts";

Deno.test("the files that an archive stores", async (t) => {
  const write = { "../version.h": "semver" };
  await using repo = await Repo.released("v1.3.0-rc.1", config({ count: true, write }, "lib"));
  await repo.commit();
  const unpacked = await repo.exported();
  for (const name of [".git-vsn", ".git-vsn.json", "lib/.git-vsn.json", "version.h"]) {
    await assertSnapshot(t, await unpacked.read(name), { name });
  }
});
