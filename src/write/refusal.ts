/** Says why a file cannot be written, and what the user can do about it. */
export class Refusal extends Error {
  readonly problem: string;
  readonly remedy: string;

  constructor(problem: string, remedy: string) {
    super(`${problem}; ${remedy}`);
    this.problem = problem;
    this.remedy = remedy;
  }

  /** Returns the same refusal with the line's number in front. */
  atLine(number: number): Refusal {
    return new Refusal(`line ${number} ${this.problem}`, this.remedy);
  }
}

/** Runs `step`, and returns null if it throws a `Refusal`. */
export function unlessRefused<T>(step: () => T): T | null {
  try {
    return step();
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
