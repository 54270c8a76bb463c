/** Why a file is left as it is, and what the user can do about it. */
export class Refusal extends Error {
  constructor(readonly fault: string, readonly remedy: string) {
    super(`${fault}; ${remedy}`);
  }

  /** The same, said of one line. */
  atLine(number: number): Refusal {
    return new Refusal(`line ${number} ${this.fault}`, this.remedy);
  }
}

/** Null if the step refuses. */
export function unlessRefused<T>(step: () => T): T | null {
  try {
    return step();
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
