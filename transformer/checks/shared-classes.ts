// Reports shared classes that cannot be shared, and writes to their fields that would be lost.
import ts from "typescript";
import { instanceFields, staticFields } from "../analysis/layouts.js";
import type { Project } from "../analysis/project.js";
import { messages } from "../diagnostics.js";
import {
  baseOf,
  constructorOf,
  decoratorsOf,
  isFn,
  isMemberAccess,
  isThis,
  keyOf,
  unwrap,
  walk,
  writeKind,
} from "../syntax/nodes.js";

function checkMembers(project: Project, node: ts.ClassDeclaration): void {
  const { diagnostics, shareable, types, spellings } = project;
  const refuse = (at: ts.Node, what: string, fix: string): void =>
    diagnostics.report(at, messages.unsupportedMember(what, fix));
  for (const decorator of decoratorsOf(node).filter((one) => spellings.apiDecorator(one) !== "shared")) {
    refuse(
      decorator,
      "another class decorator, which could replace it",
      "Call the decorator's function after the class instead.",
    );
  }
  for (const block of node.members.filter(ts.isClassStaticBlockDeclaration)) {
    refuse(
      block,
      "a static block, which every thread would run again",
      "Give each static field an initialiser instead.",
    );
  }
  for (const field of [...instanceFields(node), ...staticFields(node)]) {
    const key = keyOf(field.name as ts.PropertyName);
    if (key === undefined || key.startsWith("@"))
      refuse(field.name, "a field with a computed name", "Spell the name out.");
    for (const decorator of decoratorsOf(field))
      refuse(decorator, "a decorated field", "Decorate an accessor over a private field instead.");
    const obstacle = shareable.obstacleIn(types.at(field.name));
    const label = `${node.name?.text}.${key}`;
    if (obstacle) diagnostics.report(field.name, messages.notShareable(label, obstacle.what, obstacle.fix));
  }
  walk(constructorOf(node)?.body ?? node.name ?? node, (part) => {
    if (ts.isReturnStatement(part) && part.expression)
      refuse(part, "a constructor that returns a value", "Use a static method instead.");
    return !isFn(part);
  });
}

function checkHeritage({ diagnostics, layouts }: Project, node: ts.ClassLikeDeclaration): void {
  const base = baseOf(node);
  if (base === undefined) return;
  const isBaseShared = layouts.isShared(layouts.baseOf(node) ?? base);
  const name = node.name?.text ?? "This class";
  if (layouts.isShared(node) && !isBaseShared) diagnostics.report(base, messages.baseNotShared(name, base.getText()));
  if (!layouts.isShared(node) && isBaseShared)
    diagnostics.report(node.name ?? base, messages.subclassNotShared(name, base.getText()));
}

/** TypeScript lets a subclass declare a readonly field again as writable. */
function checkReadonly({ diagnostics, layouts, variables }: Project, node: ts.ClassDeclaration): void {
  walk(node, (access) => {
    const field = isMemberAccess(access) && writeKind(access) ? layouts.fieldAt(access) : undefined;
    if (!field?.readonly || !isMemberAccess(access)) return;
    const isConstruction = ts.isConstructorDeclaration(variables.callOf(access)) && isThis(unwrap(access.expression));
    if (!isConstruction || writeKind(access) !== "operator")
      diagnostics.report(access, messages.readonlyWrite(`${field.owner.name?.text}.${field.key}`));
  });
}

export function checkSharedClasses(project: Project): void {
  const { survey, spellings, layouts, diagnostics } = project;
  for (const decorator of survey.apiDecorators) {
    if (spellings.apiDecorator(decorator) === "shared" && !layouts.isShared(decorator.parent))
      diagnostics.report(decorator, messages.misplacedSharedClass());
  }
  for (const node of survey.classes) checkHeritage(project, node);
  for (const node of layouts.classes()) {
    checkMembers(project, node);
    checkReadonly(project, node);
  }
}
