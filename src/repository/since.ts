// The commits since the base, which several steps may want, and which are read at most once.

import { dropAncestors, type Graph, roughlySince } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";

/** Gives the commits, the newest first. */
export type Since = () => Promise<Graph>;

/** `known` gives them roughly, if the search for the base has read them all already. */
export function lazySince(
  repo: Repository,
  { bottom, tip }: { bottom: string | null; tip: string },
  known: (() => Graph) | null,
): Since {
  const read = async (): Promise<Graph> => {
    const graph = known ? known() : await roughlySince(repo, bottom, [tip]);
    if (bottom) await dropAncestors(repo, bottom, graph);
    return graph;
  };
  let since: Promise<Graph> | undefined;
  return () => since ??= read();
}
