// What the cases read from another module.
export let imported = 1;
export let other = 1;

export function setImported(value: number): void {
  imported = value;
}

export function setOther(value: number): void {
  other = value;
}
