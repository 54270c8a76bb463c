// Decides which marks in a `Cargo.toml` or a `pyproject.toml` stand for another package's version.
// Suppose that `tool` and `base` have their own tags, and `tool/Cargo.toml` has a mark on its own
// version and another on its dependency on `base`. A write for `tool` must set only the first, and
// a write for `base` only the second.
//
// The answer depends on the config files and the marks, and never on the numbers in the manifests.
// So it is the same before and after a write, and `--undo` finds the lines that the write changed.

import { dirname } from "node:path";
import { certain, nullIfExpected } from "../../errors.ts";
import { manifestName, manifestTool, type Tool, TOOLS } from "../files/known.ts";
import type { OutputFile } from "../files/output_file.ts";
import { cached, type FileReader } from "../files/reader.ts";
import { formatOfValue, planWrite } from "../plan.ts";
import { normalisedName } from "../python.ts";
import { unlessRefused } from "../refusal.ts";
import type { MarkOwners, Owner } from "../spec.ts";
import { dependencyAt, tomlDependencies, type TomlDependency } from "../toml_dependencies.ts";
import { Declarations, type Declaring } from "./declarations.ts";
import {
  type HeldVersion,
  readToml,
  type TomlFile,
  versionOf,
  workspacesOf,
} from "./toml_packages.ts";

interface LiteralVersion extends HeldVersion {
  /** A cache for `writesVersion`. */
  isSetBy: Map<OutputFile, boolean>;
}

/** A package of the workspace. `held` is null if its manifest has no literal version. */
interface LocalPackage {
  path: string;
  name: string;
  held: LiteralVersion | null;
}

/** Returns the files, with `markOwners` set for each manifest of Cargo or Python. */
export async function withMarkOwners(
  files: OutputFile[],
  uncached: FileReader,
): Promise<OutputFile[]> {
  const reader = cached(uncached);
  const declarations = new Declarations(reader);
  const workspaces = new Map<Tool, LocalPackage[]>();

  /** Returns the local packages that a dependency may mean, by its `path` or else by its name. */
  async function targetsOf(
    { name, folder }: TomlDependency,
    { path }: TomlFile,
    tool: Tool,
  ): Promise<LocalPackage[]> {
    const packages = workspaces.get(tool) ?? await localPackages(tool, files, reader);
    workspaces.set(tool, packages);
    if (folder !== undefined) {
      const target = await reader.locate(dirname(path), `${folder}/${manifestName(tool)}`)
        .catch(nullIfExpected);
      return packages.filter((other) => other.path === target);
    }
    const isNamed = (other: LocalPackage): boolean => other.name === name;
    if (packages.some(isNamed)) return packages.filter(isNamed);
    // Python packages often share a repository with no list of members. The package may then be
    // known only to a config file in a folder nearby, which declares this manifest too.
    const theirs = (await declarations.around(path)).flatMap(({ files }) =>
      files.some((file) => file.path === path) ? files : []
    );
    return (await localPackages(tool, theirs, reader)).filter(isNamed);
  }

  /** Returns whose version a dependency on this package holds, when `file` is written. */
  async function ownerOf(file: OutputFile, { path, held }: LocalPackage): Promise<Owner> {
    if (writesVersion(writtenWith(file, files), held)) return "sibling";
    const own = await declarations.of(file);
    if (!own) return "unknown";
    // `files` may be only some of the declared files, such as those that git tracks.
    if (writesVersion(own.files, held)) return "sibling";

    const other = await declarations.nearest(held?.holder.path ?? path);
    const isLockstep = other !== null && haveSameTags(own, other);
    const isClaimed = other?.files.some(({ path }) => path === file.path);
    // If the package's config file has the same tags, both packages get the same version. The line
    // is then written here, unless that config file declares this manifest and so writes it.
    if (other && writesVersion(other.files, held)) {
      return isLockstep && !isClaimed ? "unknown" : "other";
    }
    if (isClaimed && !isLockstep) return "other";
    // No config file writes the package's version. It may get this version all the same: from its
    // build backend, from another call with `--write`, or from one of a release's commands.
    const mayGetIt = !held || !file.declaredIn || hasCommands(own) ||
      (isLockstep && hasCommands(other));
    return mayGetIt ? "unknown" : "other";
  }

  async function markOwnersIn(file: OutputFile): Promise<MarkOwners | undefined> {
    const tool = manifestTool(file.name);
    const manifest = tool && TOOLS[tool].table && await readToml(file.path, reader);
    if (!manifest) return undefined;
    const all = tomlDependencies(manifest.values);
    const dependencies = new Map<string, Owner>();
    for (const span of unlessRefused(() => planWrite(file, manifest.bytes))?.spans ?? []) {
      const dependency = span.line && dependencyAt(span, all);
      if (!dependency) continue;
      const owners = new Set<Owner>();
      for (const target of await targetsOf(dependency, manifest, tool)) {
        owners.add(await ownerOf(file, target));
      }
      // A name may fit no local package, or several that are not written alike.
      dependencies.set(dependency.id, owners.size === 1 ? certain([...owners][0]) : "unknown");
    }
    return { dependencies, rest: await belongsToOtherTags(file) ? "other" : "unknown" };
  }

  /** Returns whether a file that is declared as "pins" gets its version from other tags. */
  async function belongsToOtherTags(file: OutputFile): Promise<boolean> {
    if (!file.keepsVersion) return false;
    const [own, other] = [await declarations.of(file), await declarations.nearest(file.path)];
    const theirs = other?.files.find(({ path }) => path === file.path);
    return Boolean(own && other && theirs && !theirs.keepsVersion && !haveSameTags(own, other));
  }

  const completed = [];
  for (const file of files) {
    // A file may come with the answer for another copy of it, which would hide some of its marks.
    const markOwners = await markOwnersIn({ ...file, markOwners: undefined });
    completed.push({ ...file, markOwners });
  }
  return completed;
}

/**
 * Returns those `files` that one call writes along with `file`. The check for modified files has
 * the declared files of every config file in one list, and each config file has its own call.
 */
export function writtenWith({ declaredIn }: OutputFile, files: OutputFile[]): OutputFile[] {
  return files.filter((file) => !declaredIn || !file.declaredIn || file.declaredIn === declaredIn);
}

async function localPackages(
  tool: Tool,
  files: OutputFile[],
  reader: FileReader,
): Promise<LocalPackage[]> {
  const { table = "" } = TOOLS[tool];
  const paths = new Set(files.map(({ path }) => path));
  const manifests = await workspacesOf(manifestName(tool), paths, reader);
  const packages = [];
  for (const manifest of manifests.values()) {
    const held = await versionOf(manifest, table, manifests, reader);
    packages.push({
      path: manifest.path,
      name: normalisedName(manifest.values.get(`${table}.name`)?.[0]?.text),
      held: held && { ...held, isSetBy: new Map() },
    });
  }
  return packages;
}

/** Returns whether a write of these files replaces the version. */
function writesVersion(files: OutputFile[], held: LiteralVersion | null): boolean {
  if (!held) return false;
  return files.some((file) => {
    if (file.path !== held.holder.path) return false;
    // Many dependencies may name one package, so its manifest is planned only once.
    if (!held.isSetBy.has(file)) {
      const plan = unlessRefused(() => planWrite(file, held.holder.bytes));
      held.isSetBy.set(
        file,
        Boolean(plan && formatOfValue(plan, held.version.start, held.version.text)),
      );
    }
    return held.isSetBy.get(file);
  });
}

function haveSameTags(first: Declaring, second: Declaring): boolean {
  const [ours, theirs] = [first.config.options, second.config.options];
  // With no `tagPrefix`, the prefix may be `v`, `V` or nothing, so those count as one prefix.
  const plain = (prefix = ""): string => prefix.replace(/^v$/i, "");
  return plain(ours.tagPrefix) === plain(theirs.tagPrefix) && ours.tagPattern === theirs.tagPattern;
}

function hasCommands({ config }: Declaring): boolean {
  return config.release.run.length > 0;
}
