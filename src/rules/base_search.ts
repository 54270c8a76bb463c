import { highest, type VersionTag } from "./tags.ts";

interface Node {
  commit: string;
  /** The commit's parents. They are null until the commit has been read. */
  parents: Node[] | null;
  /** The commit is an ancestor of a tagged commit, so a tag on it cannot be the base. */
  superseded: boolean;
  /**
   * The best tag found so far (the leader), if it is on this commit or on a descendant. Otherwise
   * this is null or an earlier leader, because the field is not cleared when the leader changes.
   */
  behind: VersionTag | null;
}

/**
 * Finds the base: the highest reachable tag that is not an ancestor of another. It is fed reachable
 * commits in any order, and ignores dates. The best tag so far is called the leader. Once every
 * unread commit is an ancestor of the leader, no tag among them can beat it. The leader is then the
 * base, and the rest of history need not be read.
 */
export class BaseSearch {
  leader: VersionTag | null = null;
  #tags = new Map<string, VersionTag[]>();
  #nodes = new Map<string, Node>();
  #contenders: VersionTag[] = [];
  #unread = 0;
  #unreadBehindLeader = 0;

  constructor(tips: string[], tags: VersionTag[]) {
    for (const tag of tags) {
      if (!this.#tags.has(tag.commit)) this.#tags.set(tag.commit, []);
      this.#tags.get(tag.commit)!.push(tag);
    }
    for (const tip of tips) this.#node(tip);
  }

  /** The number of commits seen so far, including parents that have not been read yet. */
  get size(): number {
    return this.#nodes.size;
  }

  /**
   * Returns whether a commit may be newer than the base. It returns false if the search never saw
   * the commit, or found it in the base's history. Call it after the search has ended.
   */
  mayBeNewer(commit: string): boolean {
    const node = this.#nodes.get(commit);
    return node !== undefined && (!this.leader || node.behind !== this.leader);
  }

  /**
   * Returns every commit that is newer than the base, and perhaps some older ones, each with its
   * parents. Call it after the search has ended.
   */
  roughlyNewer(): Map<string, string[]> {
    const newer = new Map<string, string[]>();
    for (const { commit, parents } of this.#nodes.values()) {
      if (parents && this.mayBeNewer(commit)) newer.set(commit, parents.map((node) => node.commit));
    }
    return newer;
  }

  /** Takes rows of `[commit, ...parents]`, and returns whether the search has ended. */
  read(rows: [commit: string, ...parents: string[]][]): boolean {
    for (const [commit, ...parents] of rows) {
      const node = this.#node(commit);
      if (node.parents) continue;
      node.parents = parents.map((parent) => this.#node(parent));
      this.#unread--;
      if (node.superseded || this.#tags.has(commit)) this.#supersede(node.parents);
      if (this.leader && node.behind === this.leader) {
        this.#unreadBehindLeader--;
        this.#follow(node.parents);
      }
    }
    this.#elect();
    return this.#unread === this.#unreadBehindLeader;
  }

  #node(commit: string): Node {
    let node = this.#nodes.get(commit);
    if (!node) {
      this.#nodes.set(commit, node = { commit, parents: null, superseded: false, behind: null });
      this.#unread++;
      for (const tag of this.#tags.get(commit) ?? []) this.#contenders.push(tag);
    }
    return node;
  }

  #elect(): void {
    this.#contenders = this.#contenders.filter((tag) => !this.#node(tag.commit).superseded);
    const best = highest(this.#contenders);
    if (!best || best === this.leader) return;
    // The new leader is a fresh copy of the tag, because `behind` is compared by identity. If the
    // same tag was the leader earlier, `#follow` would otherwise stop at the commits whose `behind`
    // was set then, and would not count their unread ancestors.
    this.leader = this.#contenders[this.#contenders.indexOf(best)] = { ...best };
    this.#unreadBehindLeader = 0;
    this.#follow([this.#node(best.commit)]);
  }

  #supersede(nodes: Node[]): void {
    descend(nodes, (node) => !node.superseded && (node.superseded = true));
  }

  #follow(nodes: Node[]): void {
    descend(nodes, (node) => {
      if (node.behind === this.leader) return false;
      node.behind = this.leader;
      if (!node.parents) this.#unreadBehindLeader++;
      return true;
    });
  }
}

/**
 * Visits these commits and their known ancestors. It goes on to a commit's parents if `visit`
 * returns true.
 */
function descend(nodes: Node[], visit: (node: Node) => boolean): void {
  const stack = [...nodes];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (visit(node) && node.parents) stack.push(...node.parents);
  }
}
