// Takes back the steps of a release that could not be finished.

import { setTimeout as sleep } from "node:timers/promises";
import { describe } from "./output.ts";

/**
 * Undoes one step, and returns a description of anything that it had to leave in place. `remains`
 * has the descriptions from the steps before it.
 */
type Undo = (remains: string[]) => Promise<string | void>;

/**
 * A step that fails is tried again after this pause, because another git may hold a lock briefly.
 */
const PAUSE_MS = 200;

export class Rollback {
  #steps: { goal: string; undo: Undo }[] = [];
  #left: string[] = [];

  /**
   * Adds a step. Add it before the change that it undoes, in case that change stops half way.
   * `goal` completes the sentence "The script could not ...".
   */
  add(goal: string, undo: Undo): void {
    this.#steps.unshift({ goal, undo });
  }

  /** Records something that a rollback will leave in place, with the advice on it. */
  leave(description: string): void {
    this.#left.push(description);
  }

  /** Tries every step, the newest first, and returns a description of each thing that remains. */
  async run(): Promise<string[]> {
    const remains = [...this.#left];
    for (const { goal, undo } of this.#steps) {
      const left = await undo(remains).catch(() => sleep(PAUSE_MS).then(() => undo(remains)))
        .catch((error) => `The script could not ${goal}: ${describe(error)}`);
      if (left) remains.push(left);
    }
    return remains;
  }
}
