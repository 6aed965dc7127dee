// What the code emitted for one file has in common: the runtime's name, and the declarations at its top and its end.
import { createHash } from "node:crypto";
import ts from "typescript";
import { ABI_VERSION, IN_BUNDLE, RuntimeSite, SITE_SLOTS } from "../../runtime/contract/abi.js";
import { blockName, blockStart } from "../analysis/block-names.js";
import type { Convention } from "../analysis/conventions.js";
import type { Decision } from "../analysis/elision.js";
import { privateOwner } from "../analysis/layouts.js";
import { memo, once } from "../analysis/memo.js";
import type { Project } from "../analysis/project.js";
import * as b from "./builder.js";
import type { Explanation, Operation } from "./explain.js";

/** What TypeScript has on a file but does not declare. */
interface Parsed {
  readonly identifiers: ReadonlyMap<string, string>;
}

/** Nor does it declare this, which knows the defaults of its version. */
interface Defaulting {
  getEmitModuleKind(options: ts.CompilerOptions): ts.ModuleKind;
}

/** Whether package.json decides between ES modules and CommonJS. */
export const followsPackage = (module: ts.ModuleKind): boolean =>
  module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;

export function isCommonJs(file: ts.SourceFile, options: ts.CompilerOptions): boolean {
  const module = (ts as typeof ts & Defaulting).getEmitModuleKind(options);
  const extension = /\.([cm])[jt]s$/.exec(file.fileName)?.[1];
  if (extension !== undefined) return extension === "c";
  return followsPackage(module) ? file.impliedNodeFormat !== ts.ModuleKind.ESNext : module === ts.ModuleKind.CommonJS;
}

export const nameInBundle = (file: ts.SourceFile, { origins }: Project): string => IN_BUNDLE + origins.stableName(file);

export class Module {
  /** Hoisted functions, which go after the file's own statements. */
  readonly functions: ts.Statement[] = [];
  /** The loops and switches that a jump out of an atomic block has to name. */
  readonly labels = new Map<ts.Node, ts.Identifier>();

  readonly #variables: b.Binding[] = [];
  readonly #written: Parsed["identifiers"];
  readonly #taken = new Set<string>();
  readonly #suffixes = new Map<string, number>();
  readonly #runtime: ts.Identifier;
  readonly #constants = new Map<string, ts.Identifier>();

  constructor(
    readonly project: Project,
    readonly file: ts.SourceFile,
    readonly context: ts.TransformationContext,
    private readonly isForBundle: boolean,
    private readonly explanation: Explanation | undefined,
  ) {
    this.#written = (file as ts.SourceFile & Parsed).identifiers;
    this.#runtime = this.name("$");
  }

  /** A name that nothing else in the file has. */
  name(wanted: string): ts.Identifier {
    let suffix = this.#suffixes.get(wanted) ?? 0;
    let name = wanted;
    while (this.#taken.has(name) || this.#written.has(name)) name = `${wanted}${++suffix}`;
    this.#suffixes.set(wanted, suffix);
    this.#taken.add(name);
    return b.verbatim(b.id(name));
  }

  /** One with a value is a constant, except in a cycle of imports, where a function can be called before its module runs. */
  variable(wanted: string, value?: ts.Expression): ts.Identifier {
    const name = this.name(wanted.replace(/[^\w$]/g, ""));
    this.#variables.push([name, value]);
    return name;
  }

  readonly runtime = memo((name: string): ts.Expression => b.verbatim(b.member(this.#runtime, b.verbatim(b.id(name)))));

  call(name: string, ...args: ts.Expression[]): ts.Expression {
    return b.call(this.runtime(name), ...args);
  }

  /** An export of the runtime that V8 should take for a constant. In a cycle of imports, none may be initialised yet. */
  constant(name: string): ts.Expression {
    if (this.project.cyclic.has(this.file)) return this.runtime(name);
    if (!this.#constants.has(name)) this.#constants.set(name, this.name(`$${name}`));
    return this.#constants.get(name) as ts.Identifier;
  }

  /** Code that also runs outside transactions pays for this test, so its first half is one load from a constant. */
  readonly isActive = once((): ts.Expression => {
    const depth = b.member(this.constant("tx"), "depth");
    const isOpen = b.binary(depth, ts.SyntaxKind.ExclamationEqualsEqualsToken, b.literal(0));
    return b.binary(isOpen, ts.SyntaxKind.AmpersandAmpersandToken, this.call("active"));
  });

  readonly brand = memo((node: ts.ClassDeclaration): ts.Expression =>
    this.variable(`$${node.name?.text}`, this.call("brand", b.literal(this.project.layouts.idOf(node)))),
  );

  readonly #conventions = memo((text: string) => this.variable("$convention", b.literal(text)));

  convention(convention: Convention): ts.Expression {
    return this.#conventions(this.project.conventions.spell(convention));
  }

  readonly #privateKeys = memo<ts.Node, (name: string) => ts.Identifier>(() =>
    memo((name: string) => this.variable(`$${name}`, this.call("privateKey", b.literal(name)))),
  );

  /** The symbol that stands for a private name of a shared class, whose handles no constructor has made. */
  privateKey(name: ts.Node): ts.Expression | undefined {
    const owner = ts.isPrivateIdentifier(name) ? privateOwner(name) : undefined;
    const isShared = owner !== undefined && this.project.layouts.isShared(owner);
    return isShared ? this.#privateKeys(owner)((name as ts.PrivateIdentifier).text) : undefined;
  }

  readonly #names = memo<string, Map<ts.Node, ts.Identifier>>(() => new Map());

  /** The one name that serves a declaration for a purpose. */
  nameFor(purpose: string, declaration: ts.Node, make: () => ts.Identifier): ts.Identifier {
    const names = this.#names(purpose);
    if (!names.has(declaration)) names.set(declaration, make());
    return names.get(declaration) as ts.Identifier;
  }

  readonly #keys = new Set<string>();

  /** The name of a property as a string, which a minifier would not rename along with the property. */
  key(name: string): ts.Expression {
    if (/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) && name !== "__proto__") this.#keys.add(name);
    return b.literal(name);
  }

  #requireNames(file: ts.Expression): ts.Statement[] {
    const keys = [...this.#keys];
    const probe = b.record(Object.fromEntries(keys.map((key) => [key, b.literal(0)])));
    return keys.length === 0 ? [] : [b.statement(this.call("requireNames", probe, b.literal(keys.join(" ")), file))];
  }

  place(node: ts.Node): ts.Expression {
    return b.literal(this.project.origins.place(node));
  }

  /** What the runtime knows a transaction by. Numbers can collide, so the profiler is given more. */
  site(node: ts.Node): ts.Expression {
    const hash = createHash("sha256").update(`${this.project.origins.stableName(this.file)}:${node.pos}`);
    const slot = b.literal(
      RuntimeSite.FirstOfProgram + (hash.digest().readUInt32LE() % (SITE_SLOTS - RuntimeSite.FirstOfProgram)),
    );
    const { options, origins, spellings } = this.project;
    if (!options.profile) return slot;
    const name = blockName(node, (one) => spellings.apiCalled(one) === "atomic");
    return this.call("block", slot, b.literal(name), b.literal(origins.placeAt(this.file, blockStart(node))));
  }

  /** Whether a barrier is kept. */
  keeps(node: ts.Node, operation: Operation, decision: Decision): boolean {
    this.explanation?.add(node, operation, decision);
    return decision.kept;
  }

  get #isCommonJs(): boolean {
    return isCommonJs(this.file, this.context.getCompilerOptions());
  }

  /** Where another thread finds this module. */
  get url(): ts.Expression {
    if (this.isForBundle) return b.literal(nameInBundle(this.file, this.project));
    if (this.#isCommonJs) return b.id("__filename");
    return b.member(ts.factory.createMetaProperty(ts.SyntaxKind.ImportKeyword, b.id("meta")), "url");
  }

  #import(): ts.Statement[] {
    const { factory } = ts;
    const { options, origins } = this.project;
    const name = this.#runtime;
    const from = b.literal(options.profile ? "ts-atomic/profile-abi" : origins.runtimeSpecifier(this.file));
    // TypeScript would turn a namespace import into a copy with a getter for each export.
    if (this.#isCommonJs) return b.declare("const", [name, b.call(b.id("require"), from)]);
    const clause = factory.createImportClause(undefined, undefined, factory.createNamespaceImport(name));
    return [factory.createImportDeclaration(undefined, clause, from)];
  }

  header(): ts.Statement[] {
    const name = b.literal(this.project.origins.stableName(this.file));
    const isCyclic = this.project.cyclic.has(this.file);
    return [
      ...this.#import(),
      b.statement(this.call("requireVersion", b.literal(ABI_VERSION), name)),
      ...this.#requireNames(name),
      ...b.declare("const", ...[...this.#constants].map(([name, own]) => [own, this.runtime(name)] as const)),
      ...this.#variables.flatMap((binding) => b.declare(binding[1] && !isCyclic ? "const" : "var", binding)),
    ];
  }
}
