// Lists the manifests and lock files that git-vsn knows by name.

export type Tool = "npm" | "deno" | "jsr" | "cargo" | "uv" | "pnpm" | "yarn" | "bun" | "bundler";
export type Registry = "npm" | "jsr";

interface ToolFiles {
  manifests: string[];
  locks: string[];
  /** The registry that the tool's packages are published to, if its manifests are JSON. */
  registry?: Registry;
  /** The table that has the package's name and version, if the tool's manifests are TOML. */
  table?: string;
}

/** pnpm, Yarn and Bun use npm's manifest, so their rows have none. */
export const TOOLS: Record<Tool, ToolFiles> = {
  npm: {
    manifests: ["package.json"],
    locks: ["package-lock.json", "npm-shrinkwrap.json"],
    registry: "npm",
  },
  deno: { manifests: ["deno.json", "deno.jsonc"], locks: ["deno.lock"], registry: "jsr" },
  jsr: { manifests: ["jsr.json", "jsr.jsonc"], locks: [], registry: "jsr" },
  cargo: { manifests: ["Cargo.toml"], locks: ["Cargo.lock"], table: "package" },
  uv: { manifests: ["pyproject.toml"], locks: ["uv.lock"], table: "project" },
  pnpm: { manifests: [], locks: ["pnpm-lock.yaml"] },
  yarn: { manifests: [], locks: ["yarn.lock"] },
  bun: { manifests: [], locks: ["bun.lock"] },
  bundler: { manifests: [], locks: ["Gemfile.lock"] },
};

/** Returns the usual name of a tool's manifest. pnpm, Yarn and Bun use npm's. */
export function manifestName(tool: Tool): string {
  return TOOLS[tool].manifests[0] ?? "package.json";
}

/** pnpm lists a workspace's members in this file, and not in `package.json`. */
export const PNPM_WORKSPACE = "pnpm-workspace.yaml";

function toolsByName(kind: "manifests" | "locks"): Map<string, Tool> {
  return new Map(
    Object.entries(TOOLS).flatMap(([tool, files]) =>
      files[kind].map((name) => [name.toLowerCase(), tool as Tool])
    ),
  );
}

const [MANIFESTS, LOCKS] = [toolsByName("manifests"), toolsByName("locks")];

/** Returns the tool whose manifest has this file name, ignoring case. */
export function manifestTool(name: string): Tool | undefined {
  return MANIFESTS.get(name.toLowerCase());
}

/** Returns the tool whose lock file has this file name, ignoring case. */
export function lockTool(name: string): Tool | undefined {
  return LOCKS.get(name.toLowerCase());
}

/** Returns the registry that a JSON manifest of this name publishes to. */
export function registryOf(name: string): Registry | undefined {
  const tool = manifestTool(name);
  return tool && TOOLS[tool].registry;
}

/** Returns whether the file is the lock file of Cargo or uv. */
export function isTomlLock(name: string): boolean {
  const tool = lockTool(name);
  return tool !== undefined && TOOLS[tool].table !== undefined;
}

/**
 * Returns whether the file is a lock file. In a lock file such as `deno.lock`, the top-level
 * "version" is the version of the file format, and must not be written.
 */
export function isLockFile(name: string): boolean {
  return /\.lock$/i.test(name) || lockTool(name) !== undefined;
}

/** Works like `isLockFile`, but also accepts the names that less common tools give such a file. */
export function looksLikeLockFile(name: string): boolean {
  return isLockFile(name) || /lock\.(json|toml)$|\.(lockb|locked|lockfile|resolved)$/i.test(name);
}
