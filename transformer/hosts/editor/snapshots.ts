// The text that the service reads. The server's copy of the editor's buffer stays as it was typed.
import ts from "typescript";
import { labelBlocks, recogniseLabels } from "../../syntax/blocks.js";
import { withKeywords } from "../../syntax/labels.js";
import { surviving } from "./faults.js";

/** What TypeScript has on a project but does not declare. */
interface Pasting {
  runWithTemporaryFileUpdate?(fileName: string, text: string, work: unknown): void;
}

/** Nor does it declare this. */
interface FromSnapshot {
  readonly scriptSnapshot?: Snapshot;
}

type Snapshot = ts.IScriptSnapshot & { readonly strays?: readonly number[] };

const shown = new WeakMap<ts.IScriptSnapshot, Snapshot>();
const recognised = new WeakSet<ts.SourceFile>();

function labelled(project: ts.server.Project, fileName: string, typed: ts.IScriptSnapshot): Snapshot {
  let snapshot = shown.get(typed);
  if (snapshot === undefined) {
    const text = typed.getText(0, typed.getLength());
    const found = surviving(project, () => labelBlocks(fileName, text, project.getScriptKind(fileName)));
    snapshot = found ? Object.assign(ts.ScriptSnapshot.fromString(found.text), { strays: found.strays }) : typed;
    shown.set(typed, snapshot);
  }
  return snapshot;
}

/** To find the imports for a paste, the server edits its buffer, and then "restores" it to the text that it parsed. */
function keepBufferOnPaste(project: ts.server.Project & Pasting): void {
  const run = project.runWithTemporaryFileUpdate?.bind(project);
  if (run === undefined) return;
  project.runWithTemporaryFileUpdate = (fileName, text, work) => {
    const buffer = project.getScriptInfo(fileName);
    const typed = buffer?.getSnapshot();
    try {
      run(fileName, withKeywords(text), work);
    } finally {
      if (typed !== undefined) buffer?.editContent(0, typed.getLength(), typed.getText(0, typed.getLength()));
    }
  };
}

export function showLabels(project: ts.server.Project): void {
  const typedIn = project.getScriptSnapshot.bind(project);
  const versionOf = project.getScriptVersion.bind(project);
  project.getScriptSnapshot = (fileName) => {
    const typed = typedIn(fileName);
    return typed && labelled(project, fileName, typed);
  };
  // Projects share the tree of each version of a file, and one without this plugin must not get ours.
  project.getScriptVersion = (fileName) => {
    const snapshot: Snapshot | undefined = project.getScriptSnapshot(fileName);
    return snapshot?.strays ? `${versionOf(fileName)}+labels` : versionOf(fileName);
  };
  keepBufferOnPaste(project);
}

/** Tells the analysis which blocks of the service's program are atomic. */
export function recogniseBlocks(program: ts.Program): void {
  for (const file of program.getSourceFiles()) {
    if (file.isDeclarationFile || recognised.has(file)) continue;
    recognised.add(file);
    recogniseLabels(file, (file as FromSnapshot).scriptSnapshot?.strays ?? []);
  }
}
