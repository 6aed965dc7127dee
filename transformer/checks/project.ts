// All the checks of one program.
import type { Project } from "../analysis/project.js";
import { checkCalls } from "./calls.js";
import { checkPlainData } from "./plain-data.js";
import { checkSharedClasses } from "./shared-classes.js";
import { checkTransactions } from "./transactions.js";

export function check(project: Project): Project {
  checkTransactions(project);
  checkSharedClasses(project);
  checkPlainData(project);
  checkCalls(project);
  return project;
}
