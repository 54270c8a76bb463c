// The benchmark's baseline: a Deno program that only runs `git describe`.

const args = ["describe", "--tags", "--long", "--dirty"];
const { stdout, code } = await new Deno.Command("git", { args }).output();
await Deno.stdout.write(stdout);
Deno.exit(code);
