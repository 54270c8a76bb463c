// Defines the version that a tag names, and the order of such versions.

export interface Release {
  major: number;
  minor: number;
  patch: number;
  /** The numbers after the third, such as the `6` in `7.1.12.6`. */
  more: string[];
  /** The words of the tag's own pre-release. For `1.3.0-rc.1`, they are `rc` and `1`. */
  stage: string[];
  /** The words of a post-release. For `5.4.2.post2`, they are `post` and `2`. */
  post: string[];
  build: string[];
}

export function release(major: number, minor: number, patch: number): Release {
  return { major, minor, patch, more: [], stage: [], post: [], build: [] };
}

export function core({ major, minor, patch }: Release): string {
  return `${major}.${minor}.${patch}`;
}

export function isFinal({ stage }: Release): boolean {
  return stage.length === 0;
}

export function compareCore(a: Release, b: Release): number {
  return a.major - b.major || a.minor - b.minor || a.patch - b.patch;
}

/**
 * Orders releases by SemVer's rules, extended to fourth numbers and post-releases. Build metadata
 * breaks a tie.
 */
export function compare(a: Release, b: Release): number {
  return compareCore(a, b) ||
    compareWords(a.more, b.more) ||
    Number(isFinal(a)) - Number(isFinal(b)) ||
    compareWords(a.stage, b.stage) ||
    compareWords(a.post, b.post) ||
    compareWords(a.build, b.build);
}

/** Returns the symbol for the result of a comparison, such as `<` for a negative number. */
export function orderSign(order: number): "<" | "=" | ">" {
  if (order === 0) return "=";
  return order < 0 ? "<" : ">";
}

export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

function compareWords(a: string[], b: string[]): number {
  for (const [i, word] of a.entries()) {
    const other = b[i];
    if (other === undefined) break;
    const [x, y] = [withoutLeadingZeros(word), withoutLeadingZeros(other)];
    const [xIsNumber, yIsNumber] = [x, y].map((word) => /^\d+$/.test(word));
    const order = Number(yIsNumber) - Number(xIsNumber) ||
      (xIsNumber ? x.length - y.length : 0) || compareText(x, y);
    if (order) return order;
  }
  return a.length - b.length;
}

export function withoutLeadingZeros(word: string): string {
  return /^\d+$/.test(word) ? word.replace(/^0+(?=\d)/, "") : word;
}
