// A JSX element is a call that TypeScript writes after this compiler has run. So no check can be put around it, and
// what it calls has to be known for certain.
import ts from "typescript";
import { contains, isConstant, isFn } from "../syntax/nodes.js";
import type { Callee, Callees } from "./callees.js";
import { memo } from "./memo.js";
import type { Origins } from "./origins.js";
import type { Types } from "./types.js";

/** What TypeScript has on a file but does not declare. */
interface Parsed {
  /** With one of its own making for the automatic runtime. */
  readonly imports: readonly ts.StringLiteralLike[];
  readonly pragmas: ReadonlyMap<string, Pragma | Pragma[]>;
}

interface Pragma {
  readonly arguments: { readonly factory: string };
}

/** Their factories only describe an element, and call no component. */
const DESCRIBING = ["react", "preact"];

const UNKNOWN: Callee = { kind: "unsafe", reason: "the function that JSX calls here is not known for certain" };

export class Jsx {
  constructor(
    private readonly options: ts.CompilerOptions,
    private readonly types: Types,
    private readonly origins: Origins,
    private readonly callees: Callees,
  ) {}

  /** The factories that an element may call, but for those that need nothing from a transaction. */
  readonly factoriesOf = memo((element: ts.Node): Callee[] =>
    this.#symbols(element).flatMap((symbol) => this.#calleeOf(symbol)),
  );

  /** The last name of the component that `<>` passes to the factory. */
  fragmentName(fragment: ts.JsxFragment): string {
    const path = pragmaOf(fragment, "jsxfrag") ?? this.options.jsxFragmentFactory ?? "Fragment";
    return path.slice(path.lastIndexOf(".") + 1);
  }

  #symbols(element: ts.Node): (ts.Symbol | undefined)[] {
    const { checker } = this.types;
    const { imports } = element.getSourceFile() as ts.SourceFile & Parsed;
    const runtime = imports.find(({ pos, text }) => pos < 0 && /\/jsx(-dev)?-runtime$/.test(text));
    if (runtime !== undefined) {
      if (DESCRIBING.includes(runtime.text.split("/")[0])) return [];
      const module = checker.getSymbolAtLocation(runtime);
      const found = module ? checker.getExportsOfModule(module).filter(({ name }) => /^jsx(s|DEV)?$/.test(name)) : [];
      return found.length > 0 && !contains(element, hasKeyAfterSpread) ? found : [undefined];
    }
    const { jsxFactory, reactNamespace = "React" } = this.options;
    const [first, ...rest] = (pragmaOf(element, "jsx") ?? jsxFactory ?? `${reactNamespace}.createElement`).split(".");
    let symbol = checker.resolveName(first, element, ts.SymbolFlags.Value, false);
    for (const name of rest) symbol = symbol && checker.getTypeOfSymbol(symbol).getProperty(name);
    return [symbol];
  }

  #calleeOf(symbol: ts.Symbol | undefined): Callee[] {
    const { declarations = [], valueDeclaration } = (symbol && this.types.resolveAlias(symbol)) ?? {};
    const declaration = declarations.find(isFn) ?? valueDeclaration;
    if (declaration === undefined) return [UNKNOWN];
    if (!this.origins.isProject(declaration)) {
      const isDescribing = DESCRIBING.includes(this.origins.packageName(declaration) ?? "");
      return isDescribing ? [] : [certain(this.callees.declaredElsewhere(declaration))];
    }
    if (isFn(declaration)) return [{ kind: "project", target: declaration, certain: true }];
    if (ts.isShorthandPropertyAssignment(declaration)) return this.#calleeOf(this.types.symbolAt(declaration.name));
    const value = isConstant(declaration) || ts.isPropertyAssignment(declaration) ? declaration.initializer : undefined;
    return [value ? certain(this.callees.resolve(value)) : UNKNOWN];
  }
}

function pragmaOf(node: ts.Node, name: string): string | undefined {
  const { pragmas } = node.getSourceFile() as ts.SourceFile & Parsed;
  return [pragmas.get(name) ?? []].flat().at(0)?.arguments.factory;
}

/** For such an element TypeScript calls a function of another module, which the program need not even include. */
function hasKeyAfterSpread(node: ts.Node): boolean {
  if (!ts.isJsxAttribute(node) || node.name.getText() !== "key") return false;
  return node.parent.properties.some((other) => ts.isJsxSpreadAttribute(other) && other.pos < node.pos);
}

const certain = (callee: Callee): Callee => (["member", "value", "builtIn"].includes(callee.kind) ? UNKNOWN : callee);
