// Nothing here tells that a transaction calls it.
export const notes: string[] = [];

export function add(text: string): void {
  notes.push(text);
}

export function addTwice(text: string): void {
  notes.push(text, text);
}
