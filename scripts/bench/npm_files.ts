// Generates the files of a large npm project.

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function packageOf(name: string, dependencies: Record<string, string> = {}): object {
  return { name, version: "0.0.0", license: "MIT", dependencies };
}

/**
 * Returns the manifests of a workspace's members. Each depends on the previous one, at `^0.0.0`.
 */
function members(count: number): [folder: string, manifest: object][] {
  return Array.from({ length: count }, (_, n) => [
    `packages/p${n}`,
    packageOf(`p${n}`, n ? { [`p${n - 1}`]: "^0.0.0" } : {}),
  ]);
}

export function manifest(name: string): string {
  return json(packageOf(name));
}

/** Returns a `package-lock.json`. With the default number of `thirdParties`, it has about 5 MB. */
export function lockFile(workspaces: number, thirdParties = 14_000): string {
  const installed = Array.from({ length: thirdParties }, (_, n) => [`node_modules/dep-${n}`, {
    version: `1.${n}.0`,
    resolved: `https://example.com/dep-${n}/-/dep-${n}-1.${n}.0.tgz`,
    integrity: `sha512-${String(n).padStart(88, "A")}`,
    license: "MIT",
    dependencies: { [`dep-${n + 1}`]: "^1.0.0", [`dep-${n + 2}`]: "^1.0.0" },
  }]);
  const packages = Object.fromEntries([
    ["", packageOf("top")],
    ...installed,
    ...members(workspaces),
  ]);
  return json({ name: "top", version: "0.0.0", lockfileVersion: 3, packages });
}

/** Returns the files of a whole workspace, with a config file that declares them all. */
export function workspaces(count: number, thirdParties?: number): Record<string, string> {
  const files = Object.fromEntries([
    ["package.json", json({ ...packageOf("top"), workspaces: ["packages/*"] })],
    ["package-lock.json", lockFile(count, thirdParties)],
    ...members(count).map(([folder, value]) => [`${folder}/package.json`, json(value)]),
  ]);
  const write = {
    "package.json": "short",
    "package-lock.json": "short",
    "packages/*/package.json": "short",
  };
  return { ...files, "git-vsn.config.json": json({ write }) };
}
