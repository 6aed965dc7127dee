// Text in which the program's own names stay apart, so that each format can mark them and make them harmless.

export interface Name {
  readonly name: string;
}

export type Phrase = readonly (string | Name)[];

/** Controls, which a terminal would obey, and the marks that reorder or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

export const named = (name: string): Phrase => [{ name: printable(name) }];

export const say = (texts: TemplateStringsArray, ...parts: (string | Phrase)[]): Phrase =>
  texts.flatMap((text, index) => [text, parts[index] ?? []].flat());

export const plainly = (phrase: Phrase): string =>
  phrase.map((part) => (typeof part === "string" ? part : part.name)).join("");

export const count = (number: number): string => number.toLocaleString("en-US");

export const times = (number: number, noun: string): string => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export function duration(ms: number): string {
  if (ms >= 999.5) return `${ms >= 99_950 ? count(Math.round(ms / 1000)) : (ms / 1000).toPrecision(3)} s`;
  if (ms >= 0.9995) return `${ms.toPrecision(3)} ms`;
  return ms >= 0.0005 ? `${Math.round(ms * 1000)} µs` : ms > 0 ? "<1 µs" : "0 ms";
}

export const percent = (share: number): string => (share > 0 && share < 0.01 ? "<1%" : `${Math.round(share * 100)}%`);
