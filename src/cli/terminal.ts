// Gives the command its arguments, output, signals and exit, on Deno and on Node. Under Deno it
// calls Deno's own API, because Node's is slow to load there (see host/mod.ts).
// deno-lint-ignore-file no-process-global

export type Signal = "SIGINT" | "SIGTERM" | "SIGHUP";

interface Terminal {
  args(): string[];
  write(stream: "stdout" | "stderr", bytes: Uint8Array): Promise<void>;
  /** Prepares standard output for more bytes than a pipe can hold at once. */
  prepareForBulk(): Promise<void>;
  /** Returns whether standard error is a terminal. */
  hasTerminal(): boolean;
  /** Returns whether `/proc` can be read without Deno asking the user for a permission. */
  mayReadProc(): boolean;
  /** Adds a listener, and returns a function that removes it. */
  onSignal(signal: Signal, listener: () => void): () => void;
  exit(code: number): void;
}

const deno: Terminal = {
  args: () => Deno.args,
  async write(stream, bytes) {
    for (let done = 0; done < bytes.length;) done += await Deno[stream].write(bytes.subarray(done));
  },
  // This puts standard output into blocking mode if it is a pipe, as Node does for its child
  // processes. When a non-blocking pipe is full, Deno's write fails without saying how many bytes
  // went out, so the write cannot be retried.
  async prepareForBulk() {
    if (Deno.build.os === "windows") return;
    try {
      const pipe = new (await import("node:net")).Socket({ fd: 1, readable: false });
      (pipe as unknown as { _handle: { setBlocking(on: boolean): void } })._handle.setBlocking(
        true,
      );
    } catch { /* standard output is a file or a terminal, and not a pipe */ }
  },
  hasTerminal: () => Deno.stderr.isTerminal(),
  mayReadProc: () =>
    (["read", "write", "run", "env", "net", "sys", "ffi"] as const)
      .every((name) => Deno.permissions.querySync({ name }).state === "granted"),
  onSignal(signal, listener) {
    Deno.addSignalListener(signal, listener);
    return () => Deno.removeSignalListener(signal, listener);
  },
  exit: (code) => Deno.exit(code),
};

const node: Terminal = {
  args: () => process.argv.slice(2),
  write: (stream, bytes) =>
    new Promise((resolve, reject) => {
      // Add an empty listener, because an "error" event with no listener would crash the process.
      // The callback of `write` gets the same error, and reports it.
      if (process[stream].listenerCount("error") === 0) process[stream].on("error", () => {});
      process[stream].write(bytes, (error) => error ? reject(error) : resolve());
    }),
  prepareForBulk: () => Promise.resolve(),
  hasTerminal: () => process.stderr.isTTY,
  mayReadProc: () => true,
  onSignal(signal, listener) {
    process.on(signal, listener);
    return () => process.off(signal, listener);
  },
  exit: (code) => process.exit(code),
};

export const terminal: Terminal = "Deno" in globalThis ? deno : node;
