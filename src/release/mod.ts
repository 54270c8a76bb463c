// Gives the release script what it needs from the rest of git-vsn. Nothing here commits or tags.

export { shellWord } from "../report/remedies.ts";
export { AlreadyTagged } from "../source/next_release.ts";
export { checkSubmodules, writeReleaseArchive } from "./archive.ts";
export { type Draft, draftRelease, fillIn, openProject, type ReleasedProject } from "./draft.ts";
export { type Concern, concernsAbout, filesWithoutVersion, openCommit } from "./inspect.ts";
export { concernsAboutNumber, forgottenFiles } from "./number.ts";
export {
  isDeclared,
  isDeclaredOrListed,
  isListed,
  isLock,
  linesWithNewVersion,
  type ListedFiles,
  listedFiles,
  ownAmong,
} from "./own_files.ts";
export { filesThatUndoChanges, takeBackValues, writeValues } from "./values.ts";
