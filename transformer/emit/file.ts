// One source file.
import ts from "typescript";
import type { Project } from "../analysis/project.js";
import { statementsIn } from "./bodies.js";
import * as b from "./builder.js";
import { dispatch } from "./dispatch.js";
import type { Explanation } from "./explain.js";
import { Module } from "./module.js";
import { Region } from "./region.js";

const isDirective = (node: ts.Statement): boolean =>
  ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);

/** TypeScript emits a file in spite of its errors. One with ours must not run, since it might not be atomic. */
function refusal(module: Module): ts.Statement[] {
  const { file, project } = module;
  return project.diagnostics
    .in(file)
    .slice(0, 1)
    .map(({ start = 0, messageText }) => {
      const place = `${project.origins.path(file)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
      return b.statement(module.call("refuseModule", b.literal(place), b.literal(messageText as string)));
    });
}

export function emitFile(
  project: Project,
  file: ts.SourceFile,
  context: ts.TransformationContext,
  isForBundle: boolean,
  explanation?: Explanation,
): ts.SourceFile {
  const module = new Module(project, file, context, isForBundle, explanation);
  const region = new Region(module, dispatch);
  const start = file.statements.findIndex((node) => !isDirective(node));
  const [directives, own] = [file.statements.slice(0, start), file.statements.slice(start)];
  const refused = refusal(module);
  const statements =
    refused.length > 0 ? [...refused, ...own] : region.withTemporaries(statementsIn(own, region), "var");
  const all = ts.factory.createNodeArray([...directives, ...module.header(), ...statements, ...module.functions]);
  return ts.factory.updateSourceFile(file, ts.setTextRange(all, file.statements));
}
