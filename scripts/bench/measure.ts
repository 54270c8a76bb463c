// Times several commands in turns, so that a busy moment on the machine slows them all alike.

import { fromFileUrl } from "@std/path";
import { certain } from "../../src/errors.ts";

type Task = () => Promise<unknown>;

/**
 * The tasks to time against each other, by name. A task may have a `prepare` step, which runs
 * before each `run` and is not timed.
 */
export type Contenders = Record<string, Task | { prepare: Task; run: Task }>;

export function command(cwd: string, [program, ...args]: string[]): () => Promise<string> {
  return async () => {
    const child = new Deno.Command(certain(program), { args, cwd });
    const { success, stdout, stderr } = await child.output();
    if (success) return new TextDecoder().decode(stdout);
    throw new Error(`${program} ${args.join(" ")} failed: ${new TextDecoder().decode(stderr)}`);
  };
}

/**
 * Returns the command that runs one of the project's scripts. `script` is relative to this folder.
 */
export function deno(script: string, ...args: string[]): string[] {
  return [Deno.execPath(), "run", "-A", fromFileUrl(new URL(script, import.meta.url)), ...args];
}

/**
 * Prints each contender's median time. After one round to warm up, rounds go on for about
 * `seconds`.
 */
export async function race(title: string, contenders: Contenders, seconds: number): Promise<void> {
  const entries = Object.entries(contenders).map(([name, task]) => ({
    name,
    ...typeof task === "function" ? { prepare: null, run: task } : task,
    times: [] as number[],
  }));
  for (const { prepare, run } of entries) {
    await prepare?.();
    await run();
  }
  const end = performance.now() + seconds * 1000;
  let rounds = 0;
  for (; rounds < 3 || performance.now() < end; rounds++) {
    for (const { prepare, run, times } of entries) {
      await prepare?.();
      const start = performance.now();
      await run();
      times.push(performance.now() - start);
    }
  }
  console.log(`\n${title} (median of ${rounds})`);
  for (const { name, times } of entries) {
    const median = certain(times.sort((a, b) => a - b)[rounds >> 1]);
    console.log(`${median.toFixed(1).padStart(10)} ms  ${name}`);
  }
}

/** Runs `git-vsn` with these arguments, and prints the peak memory use of its process. */
export async function peakMemory(cwd: string, args: string[]): Promise<void> {
  const output = await command(cwd, deno("peak_memory.ts", ...args))();
  console.log(`${output.trim().split("\n").at(-1)!.padStart(10)} MB  git-vsn ${args.join(" ")}`);
}
