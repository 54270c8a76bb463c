// Random histories, and an oracle that answers by brute force.

import * as fc from "fast-check";
import semver from "semver";
import { Repo } from "./repo.ts";
import { output } from "./run.ts";

/** Seeded and quick, unless GIT_VSN_TEST_SCALE multiplies the runs or GIT_VSN_TEST_SEED is set. */
export function runs(count) {
  const number = (name, otherwise) => Number(Deno.env.get(name) ?? otherwise);
  return { numRuns: count * number("GIT_VSN_TEST_SCALE", 1), seed: number("GIT_VSN_TEST_SEED", 1) };
}

const versionTag = fc.tuple(
  fc.nat(3),
  fc.nat(11),
  fc.nat(2),
  fc.constantFrom("", "", "-rc.2", "-rc.10", "-beta"),
)
  .map(([major, minor, patch, pre]) => `v${major}.${minor}.${patch}${pre}`);
const anyTag = fc.oneof(
  { arbitrary: versionTag, weight: 4 },
  fc.constantFrom("nightly", "v1", "x-9.0.0", "v9.x"),
);

/** Commits in order, each `{ parents, time, tags }`, where a parent is an earlier commit's index. */
export function histories({ minLength = 1, maxLength, tagOneIn = 4 }) {
  const commit = fc.record({
    // How far back each parent is. None starts a new root.
    steps: fc.oneof(
      { arbitrary: fc.constant([0]), weight: 12 },
      { arbitrary: fc.tuple(fc.nat(6)), weight: 6 },
      { arbitrary: fc.tuple(fc.nat(2), fc.nat(maxLength)), weight: 6 },
      fc.array(fc.nat(9), { maxLength: 3 }),
    ),
    skew: fc.nat(1000),
    tags: fc.oneof(
      { arbitrary: fc.constant([]), weight: tagOneIn - 1 },
      fc.array(anyTag, { minLength: 1, maxLength: 3 }),
    ),
  });
  const clocks = {
    steady: (i) => i,
    equal: () => 0,
    backward: (i) => -i,
    skewed: (_, skew) => skew,
  };
  const commits = fc.noBias(fc.array(commit, { minLength, maxLength, size: "max" }));
  return fc.tuple(commits, fc.constantFrom(...Object.keys(clocks))).map(([commits, clock]) => {
    const taken = new Set();
    return commits.map(({ steps, skew, tags }, i) => ({
      parents: i === 0 ? [] : [...new Set(steps.map((step) => i - 1 - step % i))],
      time: 1_700_000_000 + clocks[clock](i, skew) * 60,
      tags: tags.filter((tag) => !taken.has(tag) && taken.add(tag)),
    }));
  });
}

/** A real repository with that history, and its commits' hashes in `hashes`. */
export async function build(history) {
  const repo = await Repo.create();
  const input = history.map(({ parents, time, tags }, i) => {
    const who = `Test <test@example.com> ${time} +0000`;
    return [
      `reset refs/heads/main\ncommit refs/heads/main\nmark :${
        i + 1
      }\ncommitter ${who}\ndata <<END\n${i}\nEND`,
      ...parents.map((parent, n) => `${n ? "merge" : "from"} :${parent + 1}`),
      ...tags.map((tag, n) =>
        (i + n) % 2
          ? `reset refs/tags/${tag}\nfrom :${i + 1}`
          : `tag ${tag}\nfrom :${i + 1}\ntagger ${who}\ndata 0`
      ),
      `get-mark :${i + 1}\n`,
    ].join("\n");
  }).join("");
  repo.hashes = (await output(["git", "fast-import", "--quiet"], { cwd: repo.path, input })).split(
    "\n",
  );
  return repo;
}

/** The commit and all its ancestors. */
export function reach(history, commit, firstParent = false) {
  const found = new Set([commit]);
  for (const i of found) {
    history[i].parents.slice(0, firstParent ? 1 : undefined).forEach((parent) => found.add(parent));
  }
  return found;
}

/** The base's name and the distance, worked out from the definitions alone. */
export function oracle(history, tip, { firstParent, mergedTags } = {}) {
  const reachable = reach(history, tip, firstParent);
  const all = reach(history, tip);
  const isMerged = (i) => {
    const own = reach(history, i);
    return !all.has(i) && !own.has(tip) &&
      [...own].every((n) => all.has(n) || history[n].parents.length > 1);
  };
  const tags = history.flatMap(({ tags }, commit) =>
    tags.filter((name) => semver.valid(name)).map((name) => ({ name, commit }))
  )
    .filter(({ commit }) => reachable.has(commit) || (mergedTags && isMerged(commit)));
  const superseded = new Set(
    tags.flatMap(({ commit }) => [...reach(history, commit, firstParent)].slice(1)),
  );
  const [base] = tags.filter(({ commit }) => !superseded.has(commit)).sort((a, b) =>
    semver.rcompare(a.name, b.name)
  );
  return {
    tag: base?.name ?? null,
    distance: all.difference(base ? reach(history, base.commit) : new Set()).size,
  };
}
