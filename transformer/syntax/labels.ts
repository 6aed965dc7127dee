// How tools that edit source see a block. A blank would be lost whenever they reprint or reformat it, so for them the
// keyword becomes a label of the same length. That is a node, which goes wherever its block goes.

export const KEYWORD = "atomic";

/** What a file has to contain before it is worth a search for blocks. TypeScript has two more spaces than `\s`. */
export const MAY_HAVE_BLOCK = /\batomic[\s\u0085\u200b]*[{/]/g;

/** Two letters that every version of JavaScript allows in a name, and that no word begins with. */
const MARK = "\u01c2\u01c1";
const DIGITS = KEYWORD.length - MARK.length - ":".length;

export const LABEL = new RegExp(`${MARK}[0-9a-z]{${DIGITS}}:`, "g");

/** Blocks nest, and labels of one name may not. */
export const labelFor = (index: number): string => `${MARK}${index.toString(36).padStart(DIGITS, "0").slice(-DIGITS)}:`;

export const isLabelName = (name: string): boolean => `${name}:`.search(LABEL) === 0;

export const withKeywords = (text: string): string => text.replace(LABEL, KEYWORD);
