import { shared } from "../spellings.js";

/** The type of a field that holds a table. Only the intrinsics make one or look into it, so it never gets a handle. */
@shared
export class Table<T> {
  declare readonly holds?: T;
}
