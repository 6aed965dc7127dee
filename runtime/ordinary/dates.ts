// The undo entry for a Date.
import { absolute, record } from "../transaction/journal.js";

const { getTime, setTime } = Date.prototype;

export const timeOf = (date: object): number => getTime.call(date);
export const restoreTime = absolute((date: object, _: undefined, time: number) => void setTime.call(date, time));

export function saveTime(date: object): void {
  record(restoreTime, date, undefined, timeOf(date));
}
