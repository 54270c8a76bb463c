// Runs the command, then prints the peak resident memory of this process, without git's, in MB.

import { main } from "../../src/cli/main.ts";

addEventListener("unload", () => {
  // Only Linux reports a process's peak memory. On other systems, this is the size at the end.
  const peak = Deno.build.os === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]) * 1024
    : Deno.memoryUsage().rss;
  console.log(String(Math.round(peak / 1e6)));
});
await main();
