// HTML in which whatever is put in stays text, unless it is itself markup from here.

export class Markup {
  constructor(readonly source: string) {}
}

type Content = string | number | Markup | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(sourceOf).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const markup = (texts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(texts.map((text, index) => text + sourceOf(contents[index] ?? "")).join(""));
