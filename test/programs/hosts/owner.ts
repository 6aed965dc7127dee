import { shared } from "ts-atomic";
import { loudly } from "./words.js";

@shared
export class Owner {
  constructor(readonly name: string) {}

  shout(): string {
    return loudly(this.name);
  }
}
