// All the analyses of one program, wired together. They answer questions and build no nodes.
import type ts from "typescript";
import { Diagnostics } from "../diagnostics.js";
import type { Options } from "../option-types.js";
import { findAffected } from "./affected.js";
import { hasAsyncTransaction } from "./asynchrony.js";
import { Callees } from "./callees.js";
import { Collections } from "./collections.js";
import { Conventions } from "./conventions.js";
import { findCyclic } from "./cycles.js";
import { Elision } from "./elision.js";
import { Freshness } from "./freshness.js";
import { HotCalls } from "./hot-calls.js";
import { Jsx } from "./jsx.js";
import { Layouts } from "./layouts.js";
import { Origins } from "./origins.js";
import { Reach } from "./reach.js";
import { Redundancy } from "./redundancy.js";
import { Shareable } from "./shareable.js";
import { findSpawnable } from "./spawning.js";
import { Spellings } from "./spellings.js";
import { StoredData } from "./stored-data.js";
import { Survey } from "./survey.js";
import { Types } from "./types.js";
import { Variables } from "./variables.js";

export interface Project {
  readonly program: ts.Program;
  readonly options: Options;
  readonly diagnostics: Diagnostics;
  readonly types: Types;
  readonly origins: Origins;
  readonly spellings: Spellings;
  readonly callees: Callees;
  readonly jsx: Jsx;
  readonly layouts: Layouts;
  readonly collections: Collections;
  readonly shareable: Shareable;
  readonly storedData: StoredData;
  readonly variables: Variables;
  readonly conventions: Conventions;
  readonly survey: Survey;
  readonly reach: Reach;
  readonly elision: Elision;
  readonly hotCalls: HotCalls;
  /** Export names, by declaration. */
  readonly spawnable: ReadonlyMap<ts.Node, string>;
  /** Whether its code may run in an async transaction, which has to know what ordinary data it reads. */
  readonly observesReads: boolean;
  readonly cyclic: ReadonlySet<ts.Node>;
  readonly affected: ReadonlySet<ts.Node>;
}

/** Whether a file's output differs from TypeScript's own. One with an error does, since it refuses to run. */
export const isRewritten = (file: ts.SourceFile, { affected, diagnostics }: Project): boolean =>
  affected.has(file) || diagnostics.in(file).length > 0;

export function analyse(
  program: ts.Program,
  options: Options,
  readFile: (path: string) => string | undefined,
): Project {
  const diagnostics = new Diagnostics();
  const types = new Types(program.getTypeChecker());
  const origins = new Origins(program, readFile);
  const spellings = new Spellings(types, origins);
  const callees = new Callees(types, origins, spellings, options.pure);
  const jsx = new Jsx(program.getCompilerOptions(), types, origins, callees);
  const layouts = new Layouts(types, origins, spellings);
  const collections = new Collections(types, origins, layouts);
  const shareable = new Shareable(types, origins, layouts);
  const survey = new Survey(origins, spellings, callees, jsx);
  const variables = new Variables(types, spellings, callees, survey);
  const conventions = new Conventions(types, spellings, layouts, variables);
  const reach = new Reach(
    types,
    spellings,
    callees,
    layouts,
    variables,
    survey,
    collections,
    jsx,
    options.instrumentExports,
    hasAsyncTransaction(survey, spellings, types) || origins.libraries().some((file) => origins.markOf(file)?.awaits),
  );
  const freshness = new Freshness(types, spellings, callees, layouts, variables, conventions);
  const elision = new Elision(
    variables,
    freshness,
    new Redundancy(types, callees, layouts, variables, survey),
    options.elide,
  );
  const hotCalls = new HotCalls(spellings, callees, variables, conventions, reach);
  const { declaration, composite } = program.getCompilerOptions();
  const isLibrary = declaration === true || composite === true;
  const spawnable = findSpawnable({ types, origins, spellings, survey }, options.instrumentExports, diagnostics);
  return {
    program,
    options,
    diagnostics,
    types,
    origins,
    spellings,
    callees,
    jsx,
    layouts,
    collections,
    shareable,
    storedData: new StoredData(types, origins, spellings, layouts, shareable, variables),
    variables,
    conventions,
    survey,
    reach,
    elision,
    hotCalls,
    spawnable,
    // A library's transactions may be nested in its users' async ones.
    observesReads: reach.carriesAsync || (isLibrary && origins.sources.some((file) => !origins.isRuntime(file))),
    cyclic: findCyclic(origins.sources, types),
    affected: findAffected({ spellings, layouts, survey, reach }, [
      ...spawnable.keys(),
      ...collections.plainItems,
      ...hotCalls.targets.keys(),
      // A thread that only calls the collections has to load the profiler too.
      ...(options.profile ? origins.sources.filter(({ text }) => /["']ts-atomic["']/.test(text)) : []),
    ]),
  };
}
