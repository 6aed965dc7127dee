import type ts from "typescript";
import { Mistake, print } from "../mistakes.js";
import { Snapshot } from "../standalone/snapshot.js";
import { type ProjectFlags, sourceNamed } from "./conventions.js";

export function explainCommand(given: string, { project }: ProjectFlags): void {
  const path = sourceNamed(given);
  let report = "";
  const request = { files: [path], tsconfig: project, options: { explain: true } };
  const snapshot = new Snapshot(request, { isBundle: false }, (text) => (report += text));
  const { errors } = snapshot.emit(snapshot.sourceAt(path) as ts.SourceFile);
  if (errors !== "") throw new Mistake(errors);
  print(process.stdout, report || `${given}: no transaction reads or writes anything here\n`);
}
