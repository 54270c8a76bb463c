/** A label in a host name can have at most this many characters. */
const MAX_LENGTH = 63;

/**
 * Turns a branch's name into one word that is valid in a Docker tag, a SemVer pre-release and a
 * host name.
 */
export function branchSlug(branch: string): string {
  const letters = branch.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const slug = cut(letters.split(/[^a-z0-9]/).filter(Boolean).join("-"));
  // SemVer allows neither an empty word nor a number with a leading zero, so those get a prefix:
  // `007` becomes `branch-007`.
  return /^(0\d+)?$/.test(slug) ? cut(`branch-${slug}`) : slug;
}

function cut(slug: string): string {
  return slug.slice(0, MAX_LENGTH).replace(/-$/, "");
}
