// Every message of the compiler. A code never changes its meaning; docs/diagnostics.md has an example of each.
import ts from "typescript";

export interface Message {
  readonly code: number;
  readonly text: string;
}

const message = (code: number, text: string): Message => ({ code, text });

export const messages = {
  unsafeCall: (what: string, reason: string, chain: readonly string[], packageName?: string): Message =>
    message(
      90001,
      `A transaction cannot call ${what}: ${reason}, so it could not be undone or safely repeated.\n` +
        `  Reached from: ${chain.join(" -> ")}\n` +
        "  Move the call into onCommit(fn), or run it exactly once with irrevocable(fn). If it is safe to repeat and " +
        "needs no undoing, " +
        `vouch for it with pure(fn)${packageName ? ` or the plugin option "pure": ["${packageName}"]` : ""}.`,
    ),
  asyncInSynchronous: (what: string, chain: readonly string[]): Message =>
    message(
      90002,
      `A synchronous transaction cannot call ${what}: it is async, and would go on after the transaction had ended.\n` +
        `  Reached from: ${chain.join(" -> ")}\n` +
        "  Make the transaction's body async and await the call, or start it with onCommit(fn).",
    ),
  cannotAwait: (where: string, fix: string): Message => message(90017, `A transaction cannot await ${where}. ${fix}`),
  yieldInTransaction: (): Message =>
    message(
      90003,
      "A transaction cannot yield, because it would stay open while other code runs. " +
        "Put an atomic block between two yields, or iterate the generator inside a transaction.",
    ),
  droppedResult: (): Message =>
    message(
      90004,
      "atomic(fn) only makes a function, and this one is never called. To run it now, write atomically(fn) or atomic { }.",
    ),
  notAMethod: (): Message =>
    message(90005, "@atomic applies only to a method with a body. Elsewhere, write atomic(fn) or atomic { }."),
  strayBlock: (): Message =>
    message(
      90006,
      "This atomic block would be read as part of the statement before it. End that one with a semicolon.",
    ),
  severedBlock: (): Message =>
    message(90006, "A semicolon parts this keyword from its block, which would not be atomic. Remove the semicolon."),
  notShareable: (field: string, type: string, fix: string): Message =>
    message(90007, `The field ${field} cannot be shared: other threads could not use ${type}. ${fix}`),
  misplacedSharedClass: (): Message =>
    message(
      90008,
      "@shared applies only to a named class declared at the top level of a module, where every thread can find it. " +
        "Move the class there, and use @shared as a decorator.",
    ),
  baseNotShared: (name: string, base: string): Message =>
    message(
      90009,
      `The shared class ${name} extends ${base}, whose fields would stay in one thread. ` +
        `Extend a @shared class by its name, or nothing.`,
    ),
  subclassNotShared: (name: string, base: string): Message =>
    message(90010, `${name} extends the shared class ${base}, so its instances are shared too. Mark it @shared.`),
  unsupportedMember: (what: string, fix: string): Message =>
    message(90011, `A shared class cannot have ${what}. ${fix}`),
  readonlyWrite: (field: string): Message =>
    message(
      90012,
      `The shared field ${field} is readonly, and transactions count on it not to change. ` +
        "Assign it only in the constructor, or remove readonly where it is first declared.",
    ),
  notSpawnable: (what: string): Message =>
    message(
      90013,
      `spawn() cannot run ${what}, because a worker has to import the function by name. ` +
        "Export a named function from the top level of a module, and pass it what it needs as arguments.",
    ),
  unreadableView: (): Message =>
    message(
      90014,
      "This pattern would read a typed array, which may be shared, without barriers. " +
        "Bind the array to a name, and read its elements by index.",
    ),
  unguardedIterator: (): Message =>
    message(
      90014,
      "This pattern would advance an iterator before a transaction could note the steps to undo. " +
        "Bind the parameter to a name, and take it apart in the body.",
    ),
  incompatibleLibrary: (file: string, theirs: number, ours: number): Message =>
    message(
      90015,
      `${file} was compiled for version ${theirs} of ts-atomic's runtime interface, and this compiler has version ` +
        `${ours}. Rebuild that library with the installed ts-atomic, or install the release that it was built with.`,
    ),
  badOption: (problem: string): Message => message(90016, `In the options of ts-atomic/transformer: ${problem}`),
  changedInPlace: (holder: string): Message =>
    message(
      90018,
      `This would change plain data from ${holder}, which is stored by value and comes back frozen. ` +
        "Assign a changed copy in its place, or use a @shared class or a shared collection such as SharedArray.",
    ),
};

export function diagnosticAt(
  file: ts.SourceFile | undefined,
  start: number,
  end: number,
  { code, text }: Message,
): ts.Diagnostic {
  const span = file === undefined ? { start: undefined, length: undefined } : { start, length: end - start };
  return { file, ...span, code, messageText: text, category: ts.DiagnosticCategory.Error, source: "ts-atomic" };
}

/** The errors found so far, by file. */
export class Diagnostics {
  /** For an error at the end of a chain of calls, the transaction where the chain starts. */
  readonly reachedFrom = new Map<ts.Diagnostic, ts.Node>();
  readonly #byFile = new Map<ts.SourceFile, ts.Diagnostic[]>();

  add(diagnostic: ts.Diagnostic & { file: ts.SourceFile | undefined }, transaction?: ts.Node): void {
    const file = diagnostic.file as ts.SourceFile;
    const known = this.in(file);
    if (known.some(({ start, code }) => start === diagnostic.start && code === diagnostic.code)) return;
    this.#byFile.set(file, [...known, diagnostic]);
    if (transaction !== undefined) this.reachedFrom.set(diagnostic, transaction);
  }

  report(node: ts.Node, problem: Message, transaction?: ts.Node): void {
    this.add(diagnosticAt(node.getSourceFile(), node.getStart(), node.end, problem), transaction);
  }

  in(file: ts.SourceFile): readonly ts.Diagnostic[] {
    return this.#byFile.get(file) ?? [];
  }
}
