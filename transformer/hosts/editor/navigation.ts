// Keeps the labels from being offered, or renamed, as if the user had written them.
import type ts from "typescript";
import { labelledBlocks } from "../../syntax/blocks.js";
import { isLabelName } from "../../syntax/labels.js";

export function navigating(service: ts.LanguageService): Partial<ts.LanguageService> {
  function isOnKeyword(fileName: string, position: number): boolean {
    const file = service.getProgram()?.getSourceFile(fileName);
    return (file ? labelledBlocks(file) : []).some(
      ({ label }) => label.getStart(file) <= position && position <= label.end + ":".length,
    );
  }

  /** Gives a fixed answer on a keyword. */
  function elsewhere<Rest extends unknown[], Answer>(
    ask: (fileName: string, position: number, ...rest: Rest) => Answer,
    onKeyword: NoInfer<Answer>,
  ): typeof ask {
    return (fileName, position, ...rest) =>
      isOnKeyword(fileName, position) ? onKeyword : ask.call(service, fileName, position, ...rest);
  }

  return {
    getCompletionsAtPosition(...args) {
      const list = service.getCompletionsAtPosition(...args);
      return list && { ...list, entries: list.entries.filter(({ name }) => !isLabelName(name)) };
    },
    getRenameInfo: elsewhere(service.getRenameInfo, {
      canRename: false,
      localizedErrorMessage: "You cannot rename a keyword.",
    }),
    findRenameLocations: (fileName, position, inStrings, inComments, preferences) =>
      isOnKeyword(fileName, position)
        ? undefined
        : service.findRenameLocations(fileName, position, inStrings, inComments, preferences as ts.UserPreferences),
    findReferences: elsewhere(service.findReferences, undefined),
    getDocumentHighlights: elsewhere(service.getDocumentHighlights, undefined),
  };
}
