// `@std/cli/parse-args`, spelt out: a script that is run by its URL gets no import map.
// deno-lint-ignore no-import-prefix
import { parseArgs } from "npm:deno-std@1.4.0/cli/parse_args.js";
import { GitVsnError, quote } from "../errors.ts";
import { checkValue, type Command, type Flag, flagsOf, spelling } from "../options/flag_table.ts";
import type { WriteOptions } from "../options/mod.ts";

export interface Arguments extends WriteOptions {
  write?: string[];
  output?: string;
  json?: boolean;
  quiet?: boolean;
  explain?: boolean;
  help?: boolean;
  version?: boolean;
}

/** Each captures the flag, and a value that is attached to it. */
const LONG_FLAG = /^(--[^=]+)(?:=(.*))?$/s;
const SHORT_FLAG = /^(-[^-])(.+)?$/s;

const SUBCOMMANDS = ["archive", "write"];

/** Takes the subcommand out of the arguments. As for git, `-C DIR` may come before it. */
export function splitSubcommand(args: string[]): { subcommand?: string; rest: string[] } {
  let at = 0;
  while (args[at]?.startsWith("-C")) at += args[at] === "-C" ? 2 : 1;
  if (!SUBCOMMANDS.includes(args[at])) return { rest: args };
  return { subcommand: args[at], rest: args.toSpliced(at, 1) };
}

export function parseArguments(args: string[], command: Command): Arguments {
  const flags = flagsOf(command);
  const keys = (test: (flag: Flag) => unknown): string[] =>
    flags.filter(test).map(({ key }) => key);
  const parsed: Record<string, unknown> = parseArgs(spellOut(args, command), {
    string: keys((flag) => flag.value),
    collect: keys((flag) => flag.repeats),
  });
  const given = flags.filter(({ key }) => [parsed[key] ?? []].flat().length);
  return Object.fromEntries(given.map((flag) => [flag.key, optionValue(flag, parsed[flag.key])]));
}

function optionValue({ isNegated, isNumber }: Flag, parsed: unknown): unknown {
  if (isNegated) return false;
  return isNumber ? Number(parsed) : parsed;
}

/**
 * Rewrites each argument as `--key` or `--key=value`, by the rules of getopts. On its own,
 * `parseArgs` lets unknown flags through, and misreads `-tv` and values that start with a dash.
 */
function spellOut(args: string[], command: Command): string[] {
  const flags = flagsOf(command);
  const help = `see git-vsn ${command === "archive" ? "archive " : ""}--help`;
  const refusal = (arg: string, fault: string): Error =>
    new GitVsnError("usage", `Cannot use ${quote(arg)}: ${fault}; ${help}`);
  const rest = [...args];
  const spelt = [];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === "--" && rest.length === 0) break;
    if (SUBCOMMANDS.includes(arg)) throw refusal(arg, "it must come first, or after -C DIR");
    const match = LONG_FLAG.exec(arg) ?? SHORT_FLAG.exec(arg);
    if (!match) throw refusal(arg, "it is not a flag");
    const [, name, attached] = match;
    const flag = flags.find((flag) => name === spelling(flag) || name === `-${flag.short}`);
    if (!flag) throw refusal(name, "unknown flag");
    if (flag.value) {
      const value = attached ?? rest.shift();
      if (value === undefined) throw refusal(name, `it needs a value (${flag.value})`);
      checkValue(flag, value);
      spelt.push(`--${flag.key}=${value}`);
    } else {
      if (attached !== undefined) {
        if (name.startsWith("--")) throw refusal(arg, `${name} takes no value`);
        rest.unshift(`-${attached}`); // -qtv
      }
      spelt.push(`--${flag.key}`);
    }
  }
  return spelt;
}
