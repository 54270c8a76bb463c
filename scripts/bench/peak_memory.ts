// Runs `git-vsn` in this process, then prints the process's peak resident memory in MB. The memory
// of the git processes is not counted.

import { main } from "../../src/cli/main.ts";

addEventListener("unload", () => {
  // Only Linux reports a process's peak memory. On other systems, this is the size at the end.
  const peak = Deno.build.os === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]) * 1024
    : Deno.memoryUsage().rss;
  console.log(String(Math.round(peak / 1e6)));
});
await main();
