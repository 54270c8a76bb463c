// As much of TOML as it takes to find a value in a manifest.

/** A string of several lines, which is passed over; a table's name; or a key. */
const PART =
  /"{3}[^]*?"{3}|'{3}[^]*?'{3}|^[ \t]*\[+ *([\w."'-]+) *\]|^[ \t]*([\w."'-]+)[ \t]*=[ \t]*/gm;

/** Where each value starts, by its whole key, such as `workspace.package.version`. */
export function tomlOffsets(text: string): Map<string, number> {
  const offsets = new Map<string, number>();
  let table = "";
  for (const { 0: whole, 1: name, 2: key, index } of text.matchAll(PART)) {
    if (name) table = `${name}.`;
    if (key) offsets.set((table + key).replace(/["']/g, ""), index + whole.length);
  }
  return offsets;
}

/** The string that starts there, or those of the list that does. */
export function tomlStrings(text: string, offset = text.length): string[] {
  const value = /^(\[[^\]]*|"[^"]*"|'[^']*')/.exec(text.slice(offset).replace(/\s#.*/g, ""));
  return [...value?.[0].matchAll(/["']([^"']*)["']/g) ?? []].map(([, string]) => string);
}
