// The elements and the length of a SharedArray.
import ts from "typescript";
import type { Bare } from "../analysis/conventions.js";
import { isMemberAccess, type MemberAccess, writeKind } from "../syntax/nodes.js";
import type { Place, Region, Value } from "./region.js";

export function isItem(node: ts.Node, { instrumented, project }: Region): boolean {
  return instrumented
    ? isMemberAccess(node) && project.collections.isItem(node)
    : project.collections.plainItems.has(node);
}

const classAt = (node: ts.Node, region: Region): Bare =>
  region.usesAddresses ? region.project.layouts.classAt(node) : undefined;

const arrayOf = ({ expression }: MemberAccess, region: Region): Value =>
  region.convert(region.lower(expression), classAt(expression, region));

/** The class of the elements, which the type of the access gives only as narrowed. */
function elementClass(access: MemberAccess, region: Region): Bare {
  const { types, layouts } = region.project;
  const [array, ...others] = types.alternatives(types.at(access.expression));
  const element = others.length === 0 ? array.getNumberIndexType() : undefined;
  return element && region.usesAddresses ? layouts.classOfType(element) : undefined;
}

function explain(access: MemberAccess, operation: "read" | "write", { instrumented, module, project }: Region): void {
  if (instrumented) module.keeps(access, operation, project.elision.sharedItem());
}

function read(access: MemberAccess, array: ts.Expression, index: ts.Expression, region: Region): Value {
  const { module } = region;
  const bare = elementClass(access, region);
  explain(access, "read", region);
  if (bare === undefined) return { node: module.call("readItem", array, index) };
  return { node: module.call("readItemReference", array, index, module.brand(bare)), bare };
}

/** Undefined for any other access. */
export function itemRead(access: MemberAccess, region: Region): Value | undefined {
  if (writeKind(access) !== undefined) return undefined;
  if (region.usesAddresses && region.project.collections.isLength(access)) {
    explain(access, "read", region);
    return { node: region.module.call("readLength", arrayOf(access, region).node) };
  }
  if (!isItem(access, region)) return undefined;
  const { argumentExpression } = access as ts.ElementAccessExpression;
  return read(access, arrayOf(access, region).node, region.value(argumentExpression), region);
}

export function itemPlace(access: ts.ElementAccessExpression, region: Region): Place {
  const steps: ts.Expression[] = [];
  const array = region.keep(arrayOf(access, region), steps).node;
  const index = region.keep(region.convert(region.lower(access.argumentExpression), undefined), steps).node;
  const bare = elementClass(access, region);
  explain(access, "write", region);
  return {
    steps,
    bare,
    read: () => read(access, array, index, region),
    write: (value) => ({
      node: region.module.call(
        bare ? "writeItemReference" : "writeItem",
        array,
        index,
        region.convert(value, bare).node,
      ),
      bare,
    }),
  };
}
