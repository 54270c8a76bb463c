// Makes an archive: finds its version and name, chooses its type, and writes it to a file or a
// stream.

import { resolve } from "node:path";
import { changeJudge } from "../changes/mod.ts";
import { GitVsnError, quote, toGitVsnError } from "../errors.ts";
import { asAnyClone } from "../git/archive.ts";
import { commitTime } from "../git/history.ts";
import { atTop } from "../git/repository.ts";
import {
  type Archive,
  type ArchiveOptions,
  checkOptions,
  type GivenOptions,
} from "../options/mod.ts";
import { UNCOMMITTED } from "../report/archive.ts";
import { fileState, findAskedCommit } from "../repository/mod.ts";
import { requestFor } from "../repository/request.ts";
import { findRepository, workingDirectory } from "../source/mod.ts";
import {
  checkFileName,
  checkFolder,
  landingPath,
  NO_SIGNAL_HANDLING,
  replaceFiles,
  type WithSignalsCaught,
} from "../write/replace/mod.ts";
import { type Bytes, inBlocks } from "./bytes.ts";
import { planContents } from "./contents.ts";
import { gzip } from "./deflate.ts";
import { archiveName } from "./name.ts";
import { writeToStream } from "./stream.ts";
import { type Entries, writeTar } from "./tar.ts";
import { findVersions } from "./versions.ts";
import { writeZip } from "./zip.ts";

type Encoder = (entries: Entries, commit: string) => Bytes;

const tarGz: Encoder = (entries) => gzip(writeTar(entries));
const ENCODERS: Record<string, Encoder> = {
  ".tar.gz": tarGz,
  ".tgz": tarGz,
  ".tar": writeTar,
  ".zip": writeZip,
};

/** A callback that gets the number of files archived so far, and their total size in bytes. */
export type OnProgress = (files: number, bytes: number) => void;

/**
 * The `git-vsn` command passes these to show progress and catch signals. The library passes none.
 */
interface Hooks {
  onProgress?: OnProgress | undefined;
  withSignalsCaught?: WithSignalsCaught;
  /**
   * The release script passes the ref of its new tag here. That tag then chooses the commit to
   * archive, and the option `rev` only gives the name of the branch. There is no warning about
   * modified files, because the script lists them itself.
   */
  releaseTag?: string;
}

export async function writeArchive(
  options: ArchiveOptions,
  hooks: Hooks = {},
): Promise<Archive> {
  try {
    return await archiveWith(checkOptions(options, "archive"), hooks);
  } catch (error) {
    throw toGitVsnError(error);
  }
}

export async function archiveWith(
  given: GivenOptions,
  { onProgress, withSignalsCaught = NO_SIGNAL_HANDLING, releaseTag }: Hooks,
): Promise<Archive> {
  const { output } = given;
  const encode = typeof output === "object" ? writeTar : encoderFor(output ?? ".tar.gz");
  if (typeof output === "string") checkFileName("--output", output);
  const dir = await workingDirectory(given.cwd);
  const repo = await findRepository(dir, given);
  if (!repo) {
    throw new GitVsnError(
      "not_found",
      `Cannot make an archive: ${quote(dir)} is not in a git repository; run this in a clone`,
    );
  }
  const asked = await findAskedCommit(repo, releaseTag ?? given.rev);
  const { refs, tip: commit } = asked;
  const time = await commitTime(asAnyClone(repo), commit);
  const { project, facts, overlayFor } = await findVersions(repo, { asked, time }, given);
  const name = archiveName(repo, project.settings.configFile, facts);
  const prefix = (given.prefix ?? name).replace(/[^/]$/, "$&/");
  const plan = { commit, time, prefix, overlayFor };
  const contents = await planContents(asAnyClone(atTop(repo)), plan, given);
  if (commit === refs.head && !releaseTag) {
    const { ignoreModified } = project.settings;
    const files = await fileState(
      repo,
      { path: [], ignoreModified },
      changeJudge(project, requestFor({})),
    );
    if (files.state === "modified") given.onWarning(UNCOMMITTED);
  }
  // With `--strict`, a warning must stop the archive before anything is sent to a stream, because
  // those bytes cannot be taken back. Some warnings, such as the one about Git LFS pointers, arise
  // only while the entries are read, so read them all once first.
  if (given.strict && typeof output === "object") await readToEnd(contents());

  const entries = contents();
  const content = inBlocks(encode(onProgress ? counted(entries, onProgress) : entries, commit));
  if (typeof output === "object") {
    await withSignalsCaught(() => writeToStream(content, output, given.signal));
    return { path: null, version: facts.version };
  }
  const path = resolve(dir, output ?? `${name}.tar.gz`);
  const file = { path: await landingPath(path), content };
  await checkFolder(file.path);
  await withSignalsCaught(() => replaceFiles([file], given.signal));
  return { path, version: facts.version };
}

async function readToEnd(entries: Entries): Promise<void> {
  while (!(await entries.next()).done);
}

async function* counted(entries: Entries, onProgress: OnProgress): Entries {
  let [files, bytes] = [0, 0];
  for await (const entry of entries) {
    yield entry;
    if (entry.type === "file") onProgress(++files, bytes += entry.size);
  }
}

function encoderFor(file: string): Encoder {
  for (const [ending, encoder] of Object.entries(ENCODERS)) {
    if (file.toLowerCase().endsWith(ending)) return encoder;
  }
  const endings = Object.keys(ENCODERS);
  throw new GitVsnError(
    "usage",
    `Cannot use --output ${quote(file)}: expected a name that ends in ${endings.join(", ")}`,
  );
}
