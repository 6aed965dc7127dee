// Freezing a Date does not stop its setters. These have setters of their own that throw, and are otherwise ordinary.
import { mark } from "../marks.js";

const refuse = mark((): never => {
  throw new TypeError("Cannot change a Date from shared data, which is stored by value. Assign a new Date instead.");
});

const SETTERS = Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith("set"));
const REFUSING: PropertyDescriptor = { value: refuse };

export function frozenDate(time: number): Date {
  const date = new Date(time);
  for (const name of SETTERS) Object.defineProperty(date, name, REFUSING);
  return Object.freeze(date);
}

export const isFrozenDate = (date: object): boolean =>
  Object.getOwnPropertyDescriptor(date, "setTime")?.value === refuse;
