// The applications, and the inputs on which they are measured.
import { pathToFileURL } from "node:url";
import { sequentialBuild } from "./builds.js";

export const APPLICATIONS = ["bayes", "genome", "intruder", "kmeans", "labyrinth", "ssca2", "vacation", "yada"];

/** Resolves to `{ application, input }` for each input named bench, bench-high or bench-low. */
export async function inputsOf(applications) {
  const { load } = await import(pathToFileURL(`${await sequentialBuild()}/stamp/harness/run.js`));
  const found = [];
  for (const application of applications) {
    const inputs = Object.keys((await load(application)).inputs).filter((input) => input.startsWith("bench"));
    if (inputs.length === 0) throw new Error(`${application} has no input to be measured on`);
    found.push(...inputs.map((input) => ({ application, input })));
  }
  return found;
}

/** As the paper writes it: "genome", or "kmeans-high". */
export const labelOf = ({ application, input }) => input.replace("bench", application);
