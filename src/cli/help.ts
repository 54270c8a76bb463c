import manifest from "../../package.json" with { type: "json" };
import { type Command, type Flag, FLAG_GROUPS, flagsOf, spelling } from "../options/flag_table.ts";

export const OWN_VERSION: string = manifest.version;

const USAGE = {
  version: [
    "Usage: git-vsn [-C DIR] [FLAGS]  print the version of this folder, or of DIR",
    "       git-vsn write [FLAGS]     also set it in the config file's list of files",
    "       git-vsn archive [FLAGS]   make an archive that knows it (see its --help)",
  ],
  archive: ["Usage: git-vsn archive [-C DIR] [FLAGS]   make an archive that knows its version"],
};

export function helpText(command: Command): string {
  const shown = flagsOf(command).filter((flag) => flag.help);
  const groups = Object.entries(FLAG_GROUPS).flatMap((
    [title, flags],
  ) => [`${title}:`, ...flags.filter((flag) => shown.includes(flag)).map(helpLine)]);
  const last = "-q, --quiet drops warnings. -h, --help prints this, and --version our own.";
  return [...USAGE[command], ...groups, last].join("\n");
}

function helpLine(flag: Flag): string {
  const short = flag.short && !flag.shortOnly ? `-${flag.short}, ` : "";
  const name = `${short}${spelling(flag)} ${flag.value ?? ""}`;
  return `  ${name.padEnd(23)}${flag.help}${flag.repeats ? " (repeatable)" : ""}`;
}
