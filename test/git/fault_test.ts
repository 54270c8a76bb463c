import { assert, assertEquals } from "@std/assert";
import { Folder, Repo } from "../support/repo.ts";
import {
  assertFailed,
  assertRefused,
  finish,
  gitVsn,
  lacks,
  PYTHON,
  run,
  start,
  works,
} from "../support/run.ts";

const noise = () =>
  new Blob(Array.from({ length: 32 }, () => crypto.getRandomValues(new Uint8Array(65536))));

function isRunning(pid) {
  try {
    Deno.kill(pid, "SIGCONT");
    return true;
  } catch {
    return false;
  }
}

/** Starts an archive whose git stalls halfway, and waits until it has. */
async function stalledArchive(repo, { before = [], stall = "exec sleep 60" } = {}) {
  const pidFile = repo.at("../pid");
  const env = await repo.fakeGit(`case " $* " in *" archive "*)
    "$GIT" "$@" | head -c 1000000; echo $$ > '${pidFile}.new'; mv '${pidFile}.new' '${pidFile}'; ${stall}
  esac; exec "$GIT" "$@"`);
  const child = start([...before, ...gitVsn(["archive", "-o", "out.tgz"])], {
    cwd: repo.path,
    env,
  });
  let ended = false;
  child.status.then(() => ended = true);
  while (!ended && !repo.list("..").includes("pid")) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return { child, gitPid: Number(await repo.read("../pid")) };
}

Deno.test("an interrupted archive leaves the earlier file, no litter and no git", async (t) => {
  const faults = {
    SIGINT: [({ child }) => child.kill("SIGINT"), 130, "Interrupted"],
    SIGTERM: [({ child }) => child.kill("SIGTERM"), 143, "Interrupted"],
    SIGHUP: [({ child }) => child.kill("SIGHUP"), 129, "Interrupted"],
    "a killed git": [({ gitPid }) => Deno.kill(gitPid, "SIGKILL"), 1, "killed"],
  };
  for (const [name, [strike, code, message]] of Object.entries(faults)) {
    await t.step(name, async () => {
      await using repo = await Repo.released("v1.2.0", { big: noise() });
      await repo.write("out.tgz", "earlier");
      const stalled = await stalledArchive(repo);
      assertEquals(repo.list().length, 4, "a temporary file is being written");
      strike(stalled);
      assertFailed(await finish(stalled.child), code, message);
      assertEquals([await repo.read("out.tgz"), repo.list()], ["earlier", [
        ".git",
        "big",
        "out.tgz",
      ]]);
      assert(!isRunning(stalled.gitPid));
    });
  }
});

Deno.test("a git that is killed while it answers gives no version", async () => {
  await using repo = await Repo.released();
  await repo.commit();
  for (const command of ["rev-parse", "show-ref", "status", "rev-list"]) {
    const env = await repo.fakeGit(
      `case " $* " in *" ${command} "*) kill -9 $$; esac; exec "$GIT" "$@"`,
    );
    await assertRefused(repo.version({ env }), "git_failed", "killed");
  }
});

Deno.test("a closed pipe is an error, and a stalled one can be interrupted", async () => {
  await using repo = await Repo.released("v1.2.0", { big: noise() });
  const env = await repo.fakeGit(`echo $$ >> '${repo.at("../pids")}'; exec "$GIT" "$@"`);
  for (
    const [args, isStalled] of [[[]], [["archive", "-o", "-"]], [["archive", "-o", "-"], true]]
  ) {
    const child = start(gitVsn(args), { cwd: repo.path, env });
    const pipe = child.stdout.getReader();
    if (args.length) await pipe.read();
    if (isStalled) child.kill("SIGTERM");
    else await pipe.cancel();
    const result = {
      ...await child.status,
      stdout: "",
      stderr: await new Response(child.stderr).text(),
    };
    await pipe.cancel();
    assertFailed(result, isStalled ? 143 : 1, isStalled ? "Interrupted" : "Cannot write");
  }
  assertEquals((await repo.read("../pids")).trim().split("\n").map(Number).filter(isRunning), []);
});

Deno.test("a write that runs out of room leaves the earlier file", async () => {
  await using repo = await Repo.released("v1.2.0", { big: noise() });
  for (const args of [["archive", "-o", "out.zip"], ["--write", "out.zip"]]) {
    await repo.write("out.zip", "earlier");
    const limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 0; exec "$@"', "sh", ...gitVsn(args)];
    assertFailed(await run(limited, { cwd: repo.path }), 1, "Cannot write", "out.zip");
    assertEquals([await repo.read("out.zip"), repo.list()], ["earlier", [
      ".git",
      "big",
      "out.zip",
    ]]);
  }
});

// Mounts need a user namespace, which many containers forbid. So even CI may skip these two.
const canMount = await works("unshare", "-rm", "mount", "-t", "tmpfs", "none", "/tmp");

Deno.test("a full disk leaves the earlier file", { ignore: !canMount }, async () => {
  await using repo = await Repo.released("v1.2.0", { big: noise() });
  await repo.folder("disk");
  const script = `mount -t tmpfs -o size=256k none disk; echo earlier > disk/out.tar
    "$@"; code=$?; { ls -A disk; cat disk/out.tar; } > left; exit $code`;
  const command = [
    "unshare",
    "-rm",
    "sh",
    "-c",
    script,
    "sh",
    ...gitVsn(["archive", "-o", "disk/out.tar"]),
  ];
  assertFailed(await run(command, { cwd: repo.path }), 1, "Cannot write", "space left");
  assertEquals(await repo.read("left"), "out.tar\nearlier\n");
});

Deno.test("a read-only repository gives versions and archives", { ignore: !canMount }, async () => {
  await using repo = await Repo.released();
  await Deno.utime(repo.at("file.txt"), 1, 1);
  const readOnly = (...args) =>
    run([
      "unshare",
      "-rm",
      "sh",
      "-c",
      'mount --bind -o ro "$0" "$0" && cd "$0" && exec "$@"',
      repo.path,
      ...gitVsn(args),
    ]);
  assertEquals((await readOnly()).stdout, `1.2.0+${repo.releaseSha}\n`);
  assertEquals((await readOnly("archive", "-o", "../a.tar")).code, 0);
  assertFailed(await readOnly("archive"), 1, "Cannot write");
});

Deno.test("a missing or damaged object or ref is an error, not an older version", async (t) => {
  const faults = {
    "the tag's object": (repo) => repo.removeObject("v1.3.0"),
    "the tag's commit": (repo) => repo.removeObject("v1.3.0^{}"),
    "a commit on the way": (repo) => repo.removeObject("HEAD~"),
    "the commit": (repo) => repo.removeObject("HEAD"),
    "an empty tag ref": (repo) => repo.write(".git/refs/tags/v1.3.0", ""),
    "an empty branch ref": (repo) => repo.write(".git/refs/heads/main", ""),
    "a garbled tag object": async (repo) => {
      const id = await repo.git("rev-parse", "v1.3.0");
      await repo.removeObject(id);
      await repo.write(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`, "junk");
    },
  };
  for (const [name, damage] of Object.entries(faults)) {
    await t.step(name, async () => {
      await using repo = await Repo.released();
      await repo.release("v1.3.0");
      await repo.commit();
      await repo.commit();
      await damage(repo);
      await assertRefused(repo.version({ fallback: "0.0.0" }), "git_failed", "git says");
    });
  }
});

Deno.test("a missing file fails an archive", async () => {
  await using repo = await Repo.released();
  await repo.removeObject("HEAD:file.txt");
  await assertRefused(repo.archive(), "git_failed");
  assertEquals(repo.list(), [".git", "file.txt"]);
});

Deno.test("a FIFO or a folder is not a .git-vsn file", {
  ignore: await lacks("sh", "-c", "command -v mkfifo"),
}, async () => {
  await using dir = await Folder.create();
  await dir.write(".git-vsn", "1.2.3\n");
  await dir.folder("a/b/.git-vsn");
  await dir.exec("mkfifo", "a/.git-vsn", ".git-vsn.json", "a/b/.git_archival.txt", "fifo.txt");
  assertEquals(await (await dir.folder("a/b")).version(), "1.2.3");
  await assertRefused(dir.writeVersion("fifo.txt"), "write_failed", "not a regular file");
});

Deno.test("paths may hold spaces, colons, line breaks and any letters", async () => {
  await using repo = await Repo.create("-my app: é日本\nx");
  const sha = await repo.release("v1.2.0", { "ü :dir/v é.txt": "0\n" });
  const options = { path: "ü :dir" };
  await repo.writeVersion("ü :dir/v é.txt", options);
  assertEquals(await repo.writeVersion("ü :dir/v é.txt", options), `1.2.0+${sha}`);
  assertEquals(await (await repo.exported(options, "a: é.tgz")).version(), `1.2.0+${sha}`);
});

Deno.test("fifty calls at once on different repositories each get their own answer", async () => {
  await using stack = new AsyncDisposableStack();
  const repos = await Promise.all(Array.from({ length: 50 }, async (_, i) => {
    const repo = stack.use(await Repo.released(`v${i}.0.0`));
    return { repo, expected: `${i}.1.0-pre+${await repo.commit(`Work ${i}`)}` };
  }));
  assertEquals(
    await Promise.all(repos.map(({ repo }) => repo.version())),
    repos.map(({ expected }) => expected),
  );
});

Deno.test("under nohup, an archive and its git outlive a hang-up", {
  ignore: await lacks("setsid", "nohup", "true"),
}, async () => {
  await using repo = await Repo.released("v1.2.0", { big: noise() });
  const stall = `until [ -e '${repo.at("../go")}' ]; do sleep 0.02; done
    "$GIT" "$@" | tail -c +1000001; exit`;
  const { child } = await stalledArchive(repo, { before: ["setsid", "nohup"], stall });
  Deno.kill(-child.pid, "SIGHUP");
  await repo.write("../go", "");
  assertEquals((await finish(child)).code, 0);
  assertEquals(await (await repo.unpack(repo.at("out.tgz"))).version(), `1.2.0+${repo.releaseSha}`);
});

Deno.test("a signal ends a --tag-pattern that would never finish", async () => {
  await using repo = await Repo.released(`v1.${"a".repeat(60)}b`);
  const env = await repo.fakeGit(
    `case " $* " in *" show-ref "*) "$GIT" "$@"; exec touch '${repo.at("../asked")}'
    esac; exec "$GIT" "$@"`,
  );
  for (const args of [["--write", "v"], ["archive"]]) {
    const child = start(gitVsn([...args, "--tag-pattern", "v(?<major>1).(a+)+"]), {
      cwd: repo.path,
      env,
    });
    while (!repo.list("..").includes("asked")) {
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    await Deno.remove(repo.at("../asked"));
    child.kill("SIGTERM");
    await finish(child);
    assertEquals((await child.status).signal, "SIGTERM");
  }
});

Deno.test(
  "a non-blocking pipe gets the whole archive",
  { ignore: await lacks(PYTHON, "-V") },
  async () => {
    await using repo = await Repo.released("v1.2.0", { big: noise() });
    const reader = `import os, subprocess, sys, time
out, into = os.pipe()
os.set_blocking(into, False)
child = subprocess.Popen(sys.argv[1:], stdout=into)
os.close(into)
while chunk := os.read(out, 50000):
    sys.stdout.buffer.write(chunk)
    time.sleep(0.002)
sys.exit(child.wait())`;
    const { code, bytes } = await run([PYTHON, "-c", reader, ...gitVsn(["archive", "-o", "-"])], {
      cwd: repo.path,
    });
    assertEquals(code, 0);
    await repo.write("../piped.tar", bytes);
    await repo.exec("cmp", "../piped.tar", (await repo.archive({ output: "../a.tar" })).path);
  },
);

Deno.test("a git that is killed while a --path is looked for is no unknown path", async () => {
  await using repo = await Repo.released();
  const env = await repo.fakeGit(
    'case " $* " in *" --name-only "*) kill -9 $$; esac; exec "$GIT" "$@"',
  );
  await assertRefused(repo.version({ env, path: "nope" }), "git_failed", "killed");
  await assertRefused(repo.version({ path: "file.txt/nope" }), "unknown_path");
});
