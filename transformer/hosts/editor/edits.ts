// Puts the keyword back in the code that the service writes, and withholds any edit that would part it from its block.
import type ts from "typescript";
import { labelledBlocks } from "../../syntax/blocks.js";
import { withKeywords } from "../../syntax/labels.js";

/** What TypeScript has on a service but does not declare. */
interface Mapping {
  mapCode?(...args: unknown[]): readonly ts.FileTextChanges[];
}

const REFUSAL = "This would part an atomic block from its keyword. Select both, or only statements in the block.";

/** The fix for all unused labels looks for them itself, and so finds ours. */
const REMOVES_LABELS = "fixUnusedLabel";

function damages({ span: { start, length }, newText }: ts.TextChange, block: ts.LabeledStatement): boolean {
  const [keyword, brace, end] = [block.getStart(), block.statement.getStart(), start + length];
  const isApart = end <= keyword || start > brace;
  const takesBoth = start <= keyword && end > brace;
  const isSpacing = start > block.label.end && end <= brace && newText.trim() === "";
  return !isApart && !takesBoth && !isSpacing;
}

const restored = (changes: readonly ts.FileTextChanges[]): ts.FileTextChanges[] =>
  changes.map((file) => ({
    ...file,
    textChanges: file.textChanges.map((change) => ({ ...change, newText: withKeywords(change.newText) })),
  }));

export function editing(service: ts.LanguageService & Mapping): Partial<ts.LanguageService> & Mapping {
  function harmless({ fileName, textChanges }: ts.FileTextChanges): ts.TextChange[] {
    const file = service.getProgram()?.getSourceFile(fileName);
    const blocks = file ? labelledBlocks(file) : [];
    return textChanges.filter((change) => !blocks.some((block) => damages(change, block)));
  }

  const areSafe = (changes: readonly ts.FileTextChanges[]): boolean =>
    changes.every((file) => harmless(file).length === file.textChanges.length);

  const ifSafe = (changes: readonly ts.FileTextChanges[]): ts.FileTextChanges[] =>
    areSafe(changes) ? restored(changes) : [];

  return {
    getCodeFixesAtPosition: (...args) =>
      service
        .getCodeFixesAtPosition(...args)
        .filter(({ changes }) => areSafe(changes))
        .map((fix) => ({ ...fix, changes: restored(fix.changes) })),
    getCombinedCodeFix(scope, fixId, ...rest) {
      const { changes, ...fix } = service.getCombinedCodeFix(scope, fixId, ...rest);
      const wanted =
        fixId === REMOVES_LABELS ? changes.map((file) => ({ ...file, textChanges: harmless(file) })) : changes;
      return { ...fix, changes: ifSafe(wanted) };
    },
    getEditsForRefactor(...args) {
      const refactoring = service.getEditsForRefactor(...args);
      if (refactoring === undefined) return undefined;
      if (!areSafe(refactoring.edits)) return { edits: [], notApplicableReason: REFUSAL };
      return { ...refactoring, edits: restored(refactoring.edits) };
    },
    mapCode: (...args) => ifSafe(service.mapCode?.(...args) ?? []),
    // Compiling on save would write each block as a plain one, over what the compiler had written.
    getEmitOutput: (fileName, onlyDeclarations, ...rest) =>
      onlyDeclarations
        ? service.getEmitOutput(fileName, onlyDeclarations, ...rest)
        : { outputFiles: [], emitSkipped: true, diagnostics: [] },
  };
}
