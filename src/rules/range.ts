// Checks a version against the range that a dependency asks for, as npm, Deno and Cargo do.

import { certain } from "../errors.ts";
import { compare, compareCore, isFinal, orderSign, type Release, release } from "./release.ts";
import { parseSemVer } from "./tag_grammar.ts";

interface Comparator {
  operator: string;
  /** The numbers that are given. `1.2` and `1.2.x` have two, and `*` has none. */
  numbers: number[];
  /**
   * The bound as a whole version, with any pre-release such as `rc.1`. Missing numbers are zero, so
   * `1.2` gives 1.2.0.
   */
  version: Release;
}

const COMPARATOR = /^([<>]=?|[=^~]|)v?((?:\d+|[x*])(?:\.(?:\d+|[x*])){0,2})(-[\w.-]+)?(\+.*)?$/i;

/**
 * Returns whether the version is in the range. Returns null if `range` is not a version range, but
 * a URL or `workspace:^`, for example. A bare `1.2.3` means exactly that version to npm and Deno,
 * and means `^1.2.3` to Cargo.
 */
export function isInRange(version: string, range: string, tool: "npm" | "cargo"): boolean | null {
  const alternatives = range.split("||").map((alternative) =>
    alternative.trim().replace(/^(\S+) +- +/, ">=$1 <=").replace(/([<>=^~]) +/g, "$1")
      .split(/[ ,]+/).map((word) => parseComparator(word || "*", tool))
  );
  if (alternatives.flat().includes(null)) return null;
  const parsed = parseSemVer(version.replace(/^v|\+.*/gs, ""));
  return parsed !== null && (alternatives as Comparator[][]).some((comparators) => {
    // A pre-release is only in a range that names a pre-release with the same three numbers. So
    // `1.3.0-pre` is in `^1.3.0-0`, but not in `^1.2.0`.
    const isAllowed = isFinal(parsed) ||
      comparators.some((bound) => !isFinal(bound.version) && !compareCore(bound.version, parsed));
    return isAllowed && comparators.every((comparator) => meets(parsed, comparator));
  });
}

function parseComparator(word: string, tool: "npm" | "cargo"): Comparator | null {
  const [, operator, digits, stage] = COMPARATOR.exec(word) ?? [];
  if (!digits) return null;
  const numbers = digits.replace(/[x*].*/i, "").match(/\d+/g)?.map(Number) ?? [];
  const [major = 0, minor = 0, patch = 0] = numbers;
  return {
    operator: operator || (tool === "cargo" && /\d$/.test(digits) ? "^" : "="),
    numbers,
    version: { ...release(major, minor, patch), stage: stage?.slice(1).split(".") ?? [] },
  };
}

function meets(version: Release, { operator, numbers, version: bound }: Comparator): boolean {
  const own = [version.major, version.minor, version.patch];
  const orderOfFirst = (count: number): number =>
    numbers.slice(0, count).map((number, i) => certain(own[i]) - number).find(Boolean) ?? 0;
  const order = numbers.length === 3 ? compare(version, bound) : orderOfFirst(3);
  if (operator === "~") return order >= 0 && orderOfFirst(2) === 0;
  // `^` allows no change up to and including the first number that is not zero. So `^1.2.0` allows
  // 1.3.0, but `^0.2.0` does not allow 0.3.0.
  if (operator === "^") {
    return order >= 0 && orderOfFirst(numbers.findIndex(Boolean) + 1 || 3) === 0;
  }
  return operator.includes(orderSign(order));
}
