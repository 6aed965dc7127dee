// `new` in instrumented code.
import ts from "typescript";
import type { Callee } from "../analysis/callees.js";
import type { Convention } from "../analysis/conventions.js";
import { baseOf } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { isSurelyInstrumented } from "./calls.js";
import { observes } from "./probes.js";
import type { Region, Value } from "./region.js";
import { passed } from "./twins.js";

/** Tells the runtime that an object is new, if a barrier may later have to know. */
export function announced(original: ts.Expression, node: ts.Expression, region: Region): ts.Expression {
  return region.instrumented && region.project.elision.announces(original) ? region.module.call("born", node) : node;
}

/** Runs the constructor of a shared class on an instance that has been allocated. */
export function initialization(
  constructor: ts.Expression,
  declared: Convention,
  instance: Value,
  args: readonly ts.Expression[],
  region: Region,
): ts.Expression {
  const convention = args.some(ts.isSpreadElement) ? { ...declared, parameters: [] } : declared;
  const initializer = region.module.call("initializer", constructor, region.module.convention(convention));
  return b.callOn(initializer, region.convert(instance, convention.receiver).node, ...passed(args, convention, region));
}

function newShared(node: ts.NewExpression, bare: ts.ClassDeclaration, region: Region): Value {
  const { module, project } = region;
  const steps: ts.Expression[] = [];
  const [first, again] = region.hold({ node: region.value(node.expression), stable: ts.isIdentifier(node.expression) });
  const instance = region.keep({ node: module.call("instantiate", first, module.brand(bare)), bare }, steps);
  const initialized = initialization(
    again.node,
    project.conventions.ofConstructor(bare),
    instance,
    node.arguments ?? [],
    region,
  );
  return { node: b.sequence(...steps, b.standingFor(node, initialized), instance.node), bare };
}

/** A proxy is new, but writes to it go to an object that is not. */
function makesNewObject(callee: Callee, region: Region): boolean {
  if (callee.kind === "builtIn") return callee.name !== "new Proxy" && callee.name !== "new Object";
  return (
    callee.kind === "project" &&
    callee.certain &&
    ts.isClassLike(callee.target) &&
    !region.project.layouts.isShared(callee.target)
  );
}

export function construction(node: ts.NewExpression, region: Region): Value {
  const { module, project } = region;
  const callee = project.callees.of(node);
  const target =
    callee.kind === "project" && callee.certain && ts.isClassLike(callee.target) ? callee.target : undefined;
  const declared = callee.kind === "library" ? callee.declaration : target;
  if (declared && region.usesAddresses && project.layouts.isLaidOut(declared))
    return newShared(node, declared as ts.ClassDeclaration, region);

  let constructor = region.value(node.expression);
  const needsNoCheck =
    callee.kind === "builtIn"
      ? callee.effect?.kind === "constant"
      : target && !baseOf(target) && isSurelyInstrumented(callee, region);
  if (callee.kind === "vouched") constructor = module.call("vouch", constructor);
  else if (!needsNoCheck) constructor = module.call("constructible", constructor, module.place(node));
  const isProbed = observes(region) && node.arguments?.some((argument) => !project.types.isPrimitive(argument));
  if (callee.kind === "builtIn" && needsNoCheck && isProbed) {
    constructor = module.call("observed", constructor, b.literal(callee.name));
  }
  const made = ts.factory.updateNewExpression(
    node,
    constructor,
    undefined,
    node.arguments?.map((argument) => region.value(argument)),
  );
  return { node: makesNewObject(callee, region) ? announced(node, made, region) : made };
}
