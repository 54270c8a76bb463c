// Checks the declared files as a commit has them. The disk proves nothing here: a hook may have
// staged other content, or git may be set to overlook a file.

import { Buffer } from "node:buffer";
import { relative } from "@std/path";
import { Committed } from "../../src/archive/committed.ts";
import type { Facts } from "../../src/facts.ts";
import { atTop } from "../../src/git/repository.ts";
import { readBlob } from "../../src/git/work_tree.ts";
import { type Project, repositoryOf } from "../../src/source/mod.ts";
import { refusing } from "../../src/write/output_file.ts";
import { planWrite, render } from "../../src/write/plan.ts";
import { withSiblings } from "../../src/write/workspaces/mod.ts";

/** Returns the declared files of `HEAD` that do not hold this version, by their paths from the top. */
export async function staleInHead(project: Project, facts: Facts): Promise<string[]> {
  const { configFile, pre } = project.settings;
  if (!configFile) return [];
  const repo = atTop(repositoryOf(project)!);
  const commit = await Committed.open(repo, "HEAD");
  const folder = relative(project.top, configFile.dir).replaceAll("\\", "/");
  const files = (await commit.declaredBy(configFile, folder))
    .filter(({ path }) => commit.entries.has(path));
  const stale = [];
  for (const file of await withSiblings(files, commit)) {
    const { path } = file;
    const bytes = Buffer.concat(await readBlob(repo, commit.entries.get(path)!.id, path));
    const expected = refusing(
      path,
      () => render(planWrite(file, bytes), facts, { label: pre, warn() {} }),
    );
    if (!expected.equals(bytes)) stale.push(path);
  }
  return stale;
}
