// Finds a project's config files and the files that each one declares, on the disk or in a commit.

import { dirname } from "node:path";
import { certain, nullIfExpected } from "../../errors.ts";
import { type Config, readConfig } from "../../options/config_file.ts";
import { CONFIG_FILE } from "../../options/flag_table.ts";
import { textOf } from "../../text/small_file.ts";
import { declaredAt } from "../files/declared.ts";
import { type OutputFile, withoutRepeats } from "../files/output_file.ts";
import { expandDeclaration, patternsFirst } from "../files/patterns.ts";
import type { FileReader } from "../files/reader.ts";
import { foldersAbove } from "./manifests.ts";

/** A config file, with the files that it declares. */
export interface Declaring {
  config: Config;
  files: OutputFile[];
}

/**
 * Looks up config files. Each is read only once, so every lookup of it returns the same object. A
 * config file that cannot be read counts as absent, so that one package's broken config file does
 * not stop the write of another package.
 */
export class Declarations {
  #reader: FileReader;
  #byFolder = new Map<string, Declaring | null>();

  constructor(reader: FileReader) {
    this.#reader = reader;
  }

  /** Returns the config file that declares this file, or else the nearest one above the file. */
  of({ path, declaredIn, configFolder }: OutputFile): Promise<Declaring | null> {
    return declaredIn ? this.#in(certain(configFolder), declaredIn) : this.nearest(path);
  }

  /** Returns the config file in this file's folder, or in the nearest folder above that has one. */
  async nearest(path: string): Promise<Declaring | null> {
    for (const folder of await foldersAbove([path], this.#reader)) {
      const found = await this.#in(folder);
      if (found) return found;
    }
    return null;
  }

  /**
   * Returns the config files in the subfolders of this file's folder and of its parent folder. For
   * `libs/a/pyproject.toml`, it looks in every folder directly under `libs/a` or `libs`.
   */
  async around(path: string): Promise<Declaring[]> {
    const found = [];
    for (const parent of (await foldersAbove([path], this.#reader)).slice(0, 2)) {
      for (const { name, isDirectory } of await this.#reader.list(parent, ".")) {
        const file = isDirectory &&
          await this.#reader.locate(parent, `${name}/${CONFIG_FILE}`).catch(nullIfExpected);
        if (file) found.push(await this.#in(dirname(file)));
      }
    }
    return found.filter((declaring) => declaring !== null);
  }

  async #in(folder: string, known?: Config): Promise<Declaring | null> {
    if (!this.#byFolder.has(folder)) {
      this.#byFolder.set(folder, await this.#read(folder, known).catch(nullIfExpected));
    }
    return this.#byFolder.get(folder) ?? null;
  }

  async #read(folder: string, known?: Config): Promise<Declaring | null> {
    const reader = this.#reader;
    const bytes = known ? null : await reader.read(await reader.locate(folder, CONFIG_FILE));
    const config = bytes ? await readConfig(folder, () => Promise.resolve(textOf(bytes))) : known;
    if (!config) return null;
    const files = [];
    for (const declaration of patternsFirst(config)) {
      for (const entry of await expandDeclaration(config, declaration, reader, folder)) {
        files.push(declaredAt(config, entry, await reader.locate(folder, entry[0]), folder));
      }
    }
    return { config, files: withoutRepeats(files) };
  }
}
