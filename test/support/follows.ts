import { assertEquals } from "@std/assert";
import { config, Repo } from "./repo.ts";

/**
 * Commits the files, in which `«before|after»` stands for a value that is to be written. Then it
 * checks a write, a second write, the archive and `--undo`, none of which may give a warning.
 */
export async function assertFollows(files, write) {
  const side = (which) =>
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [name, text.replace(/«(.*?)\|(.*?)»/g, which)]),
    );
  await using repo = await Repo.released("v1.2.0", { ...side("$1"), ...config({ write }) });
  const version = `1.3.0-pre+${await repo.commit()}`;
  await repo.writeDeclared();
  assertEquals(await repo.version(), version);
  for (const place of [repo, await repo.exported({ strict: true })]) {
    for (const [name, text] of Object.entries(side("$2"))) {
      assertEquals(await place.read(name), text);
    }
    await place.writeDeclared({ check: true, strict: true });
  }
  await repo.writeDeclared({ undo: true });
  assertEquals([await repo.status(), repo.warnings], ["", []]);
}
