// The parts of the language that are designed but not built. Each is refused here until it is.
import ts from "typescript";
import type { Project } from "../analysis/project.js";
import { messages } from "../diagnostics.js";

/** What to do instead, by export. An entry has no effect once the package has that export. */
const EXPORTS: Readonly<Record<string, string>> = {
  retry: "Return whether the condition held, and try again outside the transaction.",
  orElse: "Let the first choice throw in a nested transaction, catch that, and run the second.",
  beforeCommit: "Make the check the transaction's last statement, and throw to roll back.",
  onCommit: "Return what the effect needs, and do it after the transaction.",
  onAbort: "Catch the exception outside the transaction.",
  irrevocable: "Do the I/O before or after the transaction.",
  openNested: "Run that part as a transaction of its own, before or after this one.",
  untracked: "Read the value before the transaction.",
};

const OPTIONS: Readonly<Record<string, string>> = {
  timeoutMs: "Leave it out: no transaction waits.",
  signal: "Check the signal before the transaction.",
};

const MENTION = new RegExp(`\\b(${Object.keys({ ...EXPORTS, ...OPTIONS }).join("|")})\\b`);

const isOurs = ({ origins }: Project, symbol: ts.Symbol | undefined): boolean =>
  symbol?.declarations?.some((node) => origins.isRuntime(node)) ?? false;

/** The expression or the specifier that gives the module in which a name is looked up. */
function moduleOf(name: ts.Identifier): ts.Node | undefined {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === name ? parent.expression : undefined;
  if (ts.isQualifiedName(parent)) return parent.right === name ? parent.left : undefined;
  const isSpecifier = ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent) || ts.isBindingElement(parent);
  if (!isSpecifier || (parent.propertyName ?? parent.name) !== name) return undefined;
  if (ts.isBindingElement(parent)) return parent.parent;
  return ts.isImportSpecifier(parent)
    ? parent.parent.parent.parent.moduleSpecifier
    : parent.parent.parent.moduleSpecifier;
}

function isMissingExport(project: Project, name: ts.Identifier): boolean {
  const { types } = project;
  const source = moduleOf(name);
  if (source === undefined) return false;
  const symbol = types.symbolAt(source);
  const module =
    symbol && symbol.flags & ts.SymbolFlags.Module ? types.checker.getTypeOfSymbol(symbol) : types.at(source);
  // Any module that passes the package on will do.
  const sample = module.getProperty("atomically") ?? module.getProperty("atomic");
  return !!sample && isOurs(project, types.resolveAlias(sample)) && module.getProperty(name.text) === undefined;
}

/** Whether a name gives a value to a property of the package's own options. */
function setsOption(project: Project, name: ts.Identifier): boolean {
  const { types } = project;
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === name && isOurs(project, types.symbolAt(name));
  if (!ts.isObjectLiteralElement(parent) || parent.name !== name || !ts.isObjectLiteralExpression(parent.parent))
    return false;
  const expected = types.checker.getContextualType(parent.parent);
  return !!expected && types.alternatives(expected).some((type) => isOurs(project, type.getProperty(name.text)));
}

/** Options that were made elsewhere, with a type of their own. */
function checkOptionArguments(project: Project): void {
  const { survey, spellings, types, diagnostics } = project;
  const calls = [...survey.apiCalls, ...survey.apiDecorators.map(({ expression }) => expression)];
  for (const call of calls.filter(ts.isCallExpression)) {
    const options = /^atomic(ally)?$/.test(spellings.apiCalled(call) ?? "") ? call.arguments.at(-1) : undefined;
    if (options === undefined || ts.isObjectLiteralExpression(options) || types.mayBeFunction(options)) continue;
    for (const [name, fix] of Object.entries(OPTIONS)) {
      const property = types.at(options).getProperty(name);
      if (property && !isOurs(project, property))
        diagnostics.report(options, messages.planned(`The option ${name}`, fix));
    }
  }
}

export function checkPlanned(project: Project): void {
  const { origins, diagnostics } = project;
  const visit = (node: ts.Node): void => {
    if (!ts.isIdentifier(node)) return void ts.forEachChild(node, visit);
    const name = node.text;
    if (Object.hasOwn(EXPORTS, name) && isMissingExport(project, node))
      diagnostics.report(node, messages.planned(name, EXPORTS[name]));
    if (Object.hasOwn(OPTIONS, name) && setsOption(project, node))
      diagnostics.report(node, messages.planned(`The option ${name}`, OPTIONS[name]));
  };
  for (const file of origins.sources) if (MENTION.test(file.text) && !origins.isRuntime(file)) visit(file);
  checkOptionArguments(project);
}
