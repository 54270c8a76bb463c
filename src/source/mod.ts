// Where the version comes from: GIT_VSN, else an export's files, else the repository.

import { type Facts, factsFromText, type Need } from "../facts.ts";
import type { Settings } from "../options/mod.ts";
import type { Findings } from "../report/mod.ts";
import { findRepository, variable, workingDirectory } from "./find_repository.ts";
import { findProject, findProjectToWrite, type Project } from "./project.ts";
import type { Question } from "./read_project.ts";

export { findProject, findProjectToWrite, findRepository, workingDirectory };
export type { Project };

/** The facts from the first source that applies. A caller that has found the project may name it. */
export async function gatherFacts(
  given: Settings,
  question: Question,
  project?: Project,
): Promise<Facts> {
  const needs = new Set<Need>(question.needs);
  if (given.requireRelease) needs.add("tag").add("skippedTags");
  if (given.onExplain) needs.add("distance").add("skippedTags");
  const text = variable(given.env, "GIT_VSN");
  if (text) {
    const found = await readVariable(text, given, question, project);
    await (await import("../report/mod.ts")).report(found, given, false);
    return found.facts;
  }
  // Most of the code loads while the first git call runs.
  const [place, { readProject }, { report }] = await Promise.all([
    project ?? findProject(given),
    import("./read_project.ts"),
    import("../report/mod.ts"),
  ]);
  const found = await readProject(place, { ...question, needs });
  await report(found, place.settings, needs.has("tag"));
  return found.facts;
}

async function readVariable(
  text: string,
  given: Settings,
  question: Question,
  project?: Project,
): Promise<Findings> {
  const facts = factsFromText(text, "env", given);
  const { format, requireRelease, count, pre } = given.given;
  const isPlain = !(format || requireRelease || count || pre || question.files) &&
    [...question.needs].every((need) => need === "tag");
  if (isPlain) return { kind: "variable", facts };
  return (await import("./variable.ts")).withFactsAtHand(facts, given, question, project);
}
