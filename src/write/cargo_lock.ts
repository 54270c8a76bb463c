// Cargo.lock has the version of the project's own crates, and `cargo --locked` wants it right.

import { quote } from "../errors.ts";
import { Refusal } from "./refusal.ts";

/** A crate that has no `source` is the project's own. This captures what leads up to its version. */
const OWN_CRATE = /^(\[\[package\]\]\r?\nname = ".*"\r?\nversion = )"(.*)"$(?!\r?\nsource = )/gm;

export function setCargoLockVersion(text: string, version: string): string {
  const versions = new Set([...text.matchAll(OWN_CRATE)].map((crate) => crate[2]));
  if (versions.size !== 1) {
    if (versions.size === 0) throw new Refusal("it is not as Cargo writes it", "let Cargo make it");
    throw new Refusal(
      "the project's own crates in it do not have one version",
      "give them one with version.workspace = true, or leave this file to Cargo and name it " +
        "under ignoreModified",
    );
  }
  if (!/^[\w.+-]+$/.test(version)) {
    throw new Refusal(`Cargo cannot read ${quote(version)}`, "use the format short");
  }
  return text.replace(OWN_CRATE, (_, lead) => `${lead}"${version}"`);
}
