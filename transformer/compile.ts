// The core that every host is a shell on: takes a program, and returns one that compiles transactions.
import ts from "typescript";
import { once } from "./analysis/memo.js";
import { analyse, isRewritten, type Project } from "./analysis/project.js";
import { check } from "./checks/project.js";
import { Explanation } from "./emit/explain.js";
import { emitFile } from "./emit/file.js";
import { libraryMarks } from "./emit/library-mark.js";
import { copyVersion, extendVersions, isIncremental } from "./incremental.js";
import { optionDiagnostic, readOptions } from "./options.js";
import { parseBlocks } from "./syntax/blocks.js";

/** What TypeScript has on a program but does not declare. */
interface Checked {
  getBindAndCheckDiagnostics?: ts.Program["getSemanticDiagnostics"];
}

const reparsed = new WeakMap<ts.SourceFile, ts.SourceFile>();

function withBlocks(file: ts.SourceFile): ts.SourceFile {
  const { fileName, languageVersion, impliedNodeFormat } = file;
  const { setExternalModuleIndicator, jsDocParsingMode } = file as Partial<ts.CreateSourceFileOptions>;
  const options = { languageVersion, impliedNodeFormat, setExternalModuleIndicator, jsDocParsingMode };
  const parsed = reparsed.get(file) ?? parseBlocks(file, (text) => ts.createSourceFile(fileName, text, options));
  reparsed.set(file, parsed);
  copyVersion(file, parsed);
  return parsed;
}

function programWithBlocks(program: ts.Program, host: ts.CompilerHost): ts.Program {
  if (program.getSourceFiles().filter((file) => withBlocks(file) !== file).length === 0) return program;
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (fileName, ...rest) => {
    const file = program.getSourceFile(fileName);
    const found =
      file?.fileName === fileName && !("redirectInfo" in file) ? file : host.getSourceFile(fileName, ...rest);
    return found && withBlocks(found);
  };
  return ts.createProgram({
    rootNames: program.getRootFileNames(),
    options: program.getCompilerOptions(),
    projectReferences: program.getProjectReferences(),
    configFileParsingDiagnostics: program.getConfigFileParsingDiagnostics(),
    oldProgram: program,
    // The host must go on watching the files that are replaced here.
    host: Object.assign(Object.create(host) as ts.CompilerHost, {
      getSourceFile,
      getSourceFileByPath: undefined,
      onReleaseOldSourceFile: undefined,
    }),
  });
}

/** A build takes declarations for unchanged if they are the same up to the link to their map, so the mark precedes that. */
function withMark(
  text: string,
  mark: string,
  data: ts.WriteFileCallbackData & { sourceMapUrlPos?: number } = {},
): string {
  const linkAt = data.sourceMapUrlPos ?? text.length;
  const marked = `${text.slice(0, linkAt).trimEnd()}\n${mark}`;
  if (data.sourceMapUrlPos !== undefined) data.sourceMapUrlPos = marked.length;
  return marked + text.slice(linkAt);
}

export interface CompiledProgram extends ts.Program {
  project(): Project;
}

/** `config` is the plugin's entry in tsconfig.json, and `print` takes the report of its `explain` option. */
export function compile(
  original: ts.Program,
  host: ts.CompilerHost,
  config: object,
  print: (text: string) => void,
  isForBundle = false,
): CompiledProgram {
  const program = programWithBlocks(original, host);
  const { options, problems } = readOptions(config);
  const project = once(() => check(analyse(program, options, (path) => host.readFile(path))));
  const marks = once(() => libraryMarks(project()));
  if (isIncremental(program)) extendVersions(project(), marks());

  const optionsDiagnostics = program.getOptionsDiagnostics;
  program.getOptionsDiagnostics = (...args) => [
    ...optionsDiagnostics(...args),
    ...problems.map((problem) => optionDiagnostic(program, problem)),
  ];

  // Watch, incremental and `-b` builds ask only by the second name.
  for (const name of ["getSemanticDiagnostics", "getBindAndCheckDiagnostics"] as const) {
    const typeErrors = (program as ts.Program & Checked)[name];
    if (typeErrors === undefined) continue;
    (program as ts.Program & Checked)[name] = (file, ...rest) =>
      typeErrors(file, ...rest).concat(
        (file ? [file] : program.getSourceFiles()).flatMap((one) =>
          one.isDeclarationFile ? [] : project().diagnostics.in(one),
        ),
      );
  }

  const transformer: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
    if (!isRewritten(file, project())) return file;
    const explanation = options.explain ? new Explanation(project().origins) : undefined;
    const emitted = emitFile(project(), file, context, isForBundle, explanation);
    if (explanation !== undefined) print(explanation.format(file));
    return emitted;
  };
  const emit = program.emit as (...args: unknown[]) => ts.EmitResult;
  program.emit = (
    file,
    writeFile = host.writeFile.bind(host),
    cancellation,
    onlyDeclarations,
    transformers,
    ...rest: unknown[]
  ) => {
    const write: ts.WriteFileCallback = (path, text, byteOrderMark, onError, sources, data) => {
      const mark =
        /\.d\.[cm]?ts$/.test(path) && sources?.length === 1
          ? marks()(ts.getOriginalNode(sources[0], ts.isSourceFile))
          : "";
      writeFile(path, mark === "" ? text : withMark(text, mark, data), byteOrderMark, onError, sources, data);
    };
    return emit(
      file,
      write,
      cancellation,
      onlyDeclarations,
      { ...transformers, before: [transformer, ...(transformers?.before ?? [])] },
      ...rest,
    );
  };
  return Object.assign(program, { project });
}
