// Checks a version against the specifiers of a Python requirement, such as `>=1.2,<2`.

import { compare, orderSign, type Release } from "./release.ts";
import { parseRelease } from "./tag_grammar.ts";

const SPECIFIER = /^(===?|!=|~=|[<>]=?)\s*v?(\d[\w.+-]*?)(\.\*)?$/;

/**
 * Returns false if `version` fails one of the specifiers. A version or a specifier that cannot be
 * read counts as a match, so that it causes no false warning.
 */
export function meetsSpecifiers(version: string, specifiers: string): boolean {
  const own = parseRelease(version);
  return specifiers.split(",").every((specifier) => {
    const [, operator, text = "", wildcard] = SPECIFIER.exec(specifier.trim()) ?? [];
    const bound = parseRelease(/^\d+$/.test(text) ? `${text}.0` : text);
    if (!own || !operator || !bound) return true;
    const given = /^[\d.]*\d/.exec(text)![0].split(".").length;
    const startsAlike = (count: number): boolean =>
      numbersOf(own, count).join() === numbersOf(bound, count).join();
    // Python ignores the part after `+`, unless the specifier has such a part too. So `1.2.0+g12ab`
    // matches `==1.2.0`.
    const order = compare(bound.build.length ? own : { ...own, build: [] }, bound);
    const isEqual = wildcard ? startsAlike(given) : order === 0;
    if (operator.startsWith("==")) return isEqual;
    if (operator === "!=") return !isEqual;
    if (operator === "~=") return order >= 0 && startsAlike(given - 1);
    // `<2.0` also rules out the pre-releases of 2.0.
    if (operator === "<") return order < 0 && (bound.stage.length > 0 || !startsAlike(3));
    return operator.includes(orderSign(order));
  });
}

function numbersOf({ major, minor, patch }: Release, count: number): number[] {
  return [major, minor, patch].slice(0, count);
}
