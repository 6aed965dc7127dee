// The nodes that are emitted differently outside instrumented code, with all their ancestors. The rest is left alone.
import ts from "typescript";
import { isBindCall } from "./callees.js";
import { isFn, walk } from "../syntax/nodes.js";
import type { Layouts } from "./layouts.js";
import type { Reach } from "./reach.js";
import type { Spellings } from "./spellings.js";
import type { Survey } from "./survey.js";

export function findAffected(
  { spellings, layouts, survey, reach }: { spellings: Spellings; layouts: Layouts; survey: Survey; reach: Reach },
  others: Iterable<ts.Node>,
): Set<ts.Node> {
  const affected = new Set<ts.Node>();
  const add = (start: ts.Node): void => {
    for (let node: ts.Node | undefined = start; node && !affected.has(node); node = node.parent) affected.add(node);
  };
  const isSpelling = (call: ts.CallExpression): boolean => /^atomic(ally)?$/.test(spellings.apiCalled(call) ?? "");
  const bindCalls = [...reach.bindCalls].filter(isBindCall);
  [
    ...[...reach.units.keys()].filter((unit) => reach.isEntry(unit)),
    ...reach.autoAccessors,
    ...bindCalls,
    ...survey.apiCalls.filter(isSpelling),
    ...survey.apiDecorators,
    ...others,
  ].forEach(add);

  const hasPrivateEntry = ({ members }: ts.ClassLikeDeclaration): boolean =>
    members.some(
      (member) => isFn(member) && member.name && ts.isPrivateIdentifier(member.name) && reach.isEntry(member),
    );
  for (const node of survey.classes) {
    if (layouts.isShared(node) || hasPrivateEntry(node))
      walk(node, (part) => void (ts.isPrivateIdentifier(part) && add(part)));
  }
  return affected;
}
