// Adds the compiler's errors to TypeScript's, and drops what TypeScript has to say about the labels.
import ts from "typescript";
import { analyse } from "../../analysis/project.js";
import { check } from "../../checks/project.js";
import type { Diagnostics } from "../../diagnostics.js";
import type { Options } from "../../option-types.js";
import { optionDiagnostic, pluginEntry, readOptions } from "../../options.js";
import { isAtomicBlock } from "../../syntax/blocks.js";
import { isLabelName, withKeywords } from "../../syntax/labels.js";
import { surviving } from "./faults.js";
import { recogniseBlocks } from "./snapshots.js";

/** What TypeScript has on a service but does not declare. In a long file, it checks the part on screen first. */
interface Regional {
  getRegionSemanticDiagnostics?(fileName: string, ranges: unknown): { diagnostics: ts.Diagnostic[] } | undefined;
}

const UNUSED_LABEL = 7028;

const isGenuine = ({ code, file, start = 0, length = 0 }: ts.Diagnostic): boolean =>
  code !== UNUSED_LABEL || !isLabelName(file?.text.slice(start, start + length) ?? "");

/** The service reads the sources of referenced projects as the project's own, so what they vouch for counts too. */
function optionsOf(program: ts.Program): Options {
  const references = new Set(program.getResolvedProjectReferences());
  for (const reference of references) reference?.references?.forEach((next) => references.add(next));
  const settings = [program.getCompilerOptions(), ...[...references].map((one) => one?.commandLine.options ?? {})];
  const all = settings.map((one) => readOptions(pluginEntry(one)).options);
  return { ...all[0], pure: all.flatMap(({ pure }) => pure) };
}

/** The program with a checker that gives up, between two questions, once the user has typed on. */
function interruptible(program: ts.Program, token: ts.HostCancellationToken): ts.Program {
  const checker = program.getTypeChecker();
  const getSymbolAtLocation = (node: ts.Node): ts.Symbol | undefined => {
    if (token.isCancellationRequested()) throw new ts.OperationCanceledException();
    return checker.getSymbolAtLocation(node);
  };
  const polling = { ...checker, getSymbolAtLocation };
  return { ...program, getTypeChecker: () => polling };
}

/** An unsafe call may be in a file that is not open, so the transaction that leads to it shows the error too. */
function echoesIn(file: ts.SourceFile, { reachedFrom }: Diagnostics): ts.Diagnostic[] {
  return [...reachedFrom]
    .filter(([error, transaction]) => error.file !== file && transaction.getSourceFile() === file)
    .map(([error, transaction]) => {
      const head = isAtomicBlock(transaction)
        ? transaction.parent
        : (ts.getNameOfDeclaration(transaction as ts.Declaration) ?? transaction);
      const start = head.getStart();
      const end = Math.min(head.end, file.getLineEndOfPosition(start));
      const relatedInformation = [{ ...error, messageText: "The call is here." }];
      return { ...error, file, start, length: end - start, relatedInformation };
    });
}

export function diagnosing(
  service: ts.LanguageService & Regional,
  project: ts.server.Project,
): Partial<ts.LanguageService> & Regional {
  /** One analysis serves all the files of a program, and only its errors are kept. */
  const analysed = new WeakMap<ts.Program, Diagnostics | undefined>();

  function errorsOf(program: ts.Program): Diagnostics {
    recogniseBlocks(program);
    const polled = interruptible(program, project.getCancellationToken());
    return check(analyse(polled, optionsOf(program), (path) => project.readFile(path))).diagnostics;
  }

  function errorsIn(fileName: string): ts.Diagnostic[] {
    const program = service.getProgram();
    const file = program?.getSourceFile(fileName);
    if (program === undefined || file === undefined || file.isDeclarationFile) return [];
    if (!analysed.has(program))
      analysed.set(
        program,
        surviving(project, () => errorsOf(program)),
      );
    const errors = analysed.get(program);
    return (errors ? [...errors.in(file), ...echoesIn(file, errors)] : []).map((error) => ({
      ...error,
      messageText: withKeywords(error.messageText as string),
    }));
  }

  return {
    getSemanticDiagnostics: (fileName) => [
      ...service.getSemanticDiagnostics(fileName).filter(isGenuine),
      ...errorsIn(fileName),
    ],
    getSuggestionDiagnostics: (fileName) => service.getSuggestionDiagnostics(fileName).filter(isGenuine),
    getRegionSemanticDiagnostics(fileName, ranges) {
      const region = service.getRegionSemanticDiagnostics?.(fileName, ranges);
      return region && { ...region, diagnostics: region.diagnostics.filter(isGenuine) };
    },
    getCompilerOptionsDiagnostics() {
      const program = service.getProgram();
      const { problems } = readOptions(pluginEntry(project.getCompilerOptions()));
      const ours = program && problems.map((problem) => optionDiagnostic(program, problem));
      return [...service.getCompilerOptionsDiagnostics(), ...(ours ?? [])];
    },
  };
}
