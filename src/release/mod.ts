// Gives the release script what it needs from the rest of git-vsn. Nothing here commits or tags.

export { checkSubmodules, writeReleaseArchive } from "./archive.ts";
export { type Draft, draftRelease, fillIn, openProject, type ReleasedProject } from "./draft.ts";
export { type Concern, concernsAbout, filesWithoutVersion, openCommit } from "./inspect.ts";
export {
  filesThatUndoChanges,
  isLock,
  linesWithNewVersion,
  type ListedFiles,
  listedFiles,
} from "./own_files.ts";
export { takeBackValues, writeValues } from "./values.ts";
