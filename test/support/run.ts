import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { fromFileUrl, join } from "@std/path";
import { GitVsnError } from "../../mod.ts";

export const PROJECT = fromFileUrl(new URL("../..", import.meta.url));
const CLI = join(PROJECT, "cli.ts");

/** Nothing of the user's: no git config, no CI variables, no GIT_VSN. */
export const ENV = {
  PATH: Deno.env.get("PATH"),
  GIT_CONFIG_NOSYSTEM: "1",
  ...Deno.env.get("GIT_VSN_TEST_REFTABLE") &&
    { GIT_DEFAULT_REF_FORMAT: "reftable", GIT_DEFAULT_HASH: "sha256" },
  LANG: "C.UTF-8",
  NO_COLOR: "1",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: JSON.parse(new TextDecoder().decode(
    new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
  )).denoDir,
};

export function start([program, ...args], { cwd, env, input } = {}) {
  const stdin = input === undefined ? "null" : "piped";
  const child = new Deno.Command(program, {
    args,
    cwd,
    stdin,
    env: { ...ENV, ...env },
    clearEnv: true,
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  if (input !== undefined) new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  return child;
}

export async function finish(child) {
  const { code, stdout, stderr } = await child.output();
  const text = (bytes) => new TextDecoder().decode(bytes);
  return { code, stdout: text(stdout), stderr: text(stderr), bytes: stdout };
}

export function run(command, options) {
  return finish(start(command, options));
}

/** The output of a command that must succeed. */
export async function output(command, options) {
  const { code, stdout, stderr } = await run(command, options);
  assertEquals(code, 0, `${command.join(" ")}\n${stderr}`);
  return stdout.trim();
}

export function gitVsn(args = [], permissions = ["-A"]) {
  return [Deno.execPath(), "run", ...permissions, CLI, ...args];
}

export function works(...command) {
  return Promise.try(run, command).then(({ code }) => code === 0, () => false);
}

/**
 * Whether a test that needs this command must be skipped. In CI none may be, unless
 * GIT_VSN_TEST_WITHOUT names its program.
 */
export async function lacks(...command) {
  if (await works(...command)) return false;
  if (command[0] === Deno.env.get("GIT_VSN_TEST_WITHOUT")) return true;
  assert(!Deno.env.get("GIT_VSN_TEST_ALL"), `${command.join(" ")} does not work`);
  return true;
}

// The system's packages may be out of sight of a Python that comes earlier on PATH.
export const PYTHON = await works("python3", "-c", "import packaging, tomllib")
  ? "python3"
  : "/usr/bin/python3";

/** The command failed with one message, and printed no result. */
export function assertFailed({ code, stdout, stderr }, expectedCode, ...phrases) {
  assertEquals({ code, stdout }, { code: expectedCode, stdout: "" }, stderr);
  assertMatch(stderr, /^git-vsn: .+\n$/);
  for (const phrase of phrases) assertStringIncludes(stderr, phrase);
}

export async function assertRefused(promise, code, ...phrases) {
  const error = await assertRejects(() => promise, GitVsnError);
  assertEquals(error.code, code, error.message);
  for (const phrase of phrases) assertStringIncludes(error.message, phrase);
}

/** For tests whose set-up needs a later git 2 than the product does. */
export async function gitIsOlderThan(minor) {
  const [, major, actual] = /(\d+)\.(\d+)/.exec(await output(["git", "--version"]));
  return major === "2" && Number(actual) < minor;
}
