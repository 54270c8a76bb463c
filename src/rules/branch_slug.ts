/** The longest label of a host name. */
const MAX_LENGTH = 63;

/** The branch as one word that is valid in a Docker tag, a SemVer pre-release and a host name. */
export function branchSlug(branch: string): string {
  const letters = branch.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const slug = cut(letters.split(/[^a-z0-9]/).filter(Boolean).join("-"));
  // SemVer has no empty word, and no number with a leading zero.
  return /^(0\d+)?$/.test(slug) ? cut(`branch-${slug}`) : slug;
}

function cut(slug: string): string {
  return slug.slice(0, MAX_LENGTH).replace(/-$/, "");
}
