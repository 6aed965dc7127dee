// A few numbered variables that start at 0, kept in each of the ways that the runtime treats differently.
import { root, shared } from "ts-atomic";
import { userBuffer } from "./probe.js";

export interface Storage {
  get(variable: number): number;
  set(variable: number, value: number): void;
}

export const VARIABLES = 4;

@shared
export class Box {
  constructor(readonly value: number) {}
}

@shared
export class Cell {
  value = 0;
  box: Box | null = new Box(0);
  text = "";
}

export const findCells = (): readonly Cell[] => root("cells", () => [new Cell(), new Cell(), new Cell(), new Cell()]);

class Fields implements Storage {
  readonly #cells = findCells();

  get(variable: number): number {
    return this.#cells[variable].value;
  }

  set(variable: number, value: number): void {
    this.#cells[variable].value = value;
  }
}

/** Each write leaves garbage, whose address a later one may get. */
class Boxes implements Storage {
  readonly #cells = findCells();

  get(variable: number): number {
    atomic {
      return (this.#cells[variable].box as Box).value;
    }
  }

  set(variable: number, value: number): void {
    atomic {
      this.#cells[variable].box = new Box(value);
    }
  }
}

/** As `Boxes`, but each read pins what it finds, and checks that the box of the read before is still what it was. */
class Handles implements Storage {
  readonly #cells = findCells();
  #last: { box: Box; value: number } | undefined;

  get(variable: number): number {
    if (this.#last !== undefined && this.#last.box.value !== this.#last.value) return NaN;
    atomic {
      const box = this.#cells[variable].box as Box;
      this.#last = { box, value: box.value };
      return box.value;
    }
  }

  forgetOrdinaryWrites(): void {
    this.#last = undefined;
  }

  set(variable: number, value: number): void {
    atomic {
      this.#cells[variable].box = new Box(value);
    }
  }
}

/** Threads cache what they decode by its address. */
class Strings implements Storage {
  readonly #cells = findCells();

  get(variable: number): number {
    return +this.#cells[variable].text;
  }

  set(variable: number, value: number): void {
    this.#cells[variable].text = `${value}`;
  }
}

class Elements implements Storage {
  readonly #array = new Float64Array(userBuffer);

  get(variable: number): number {
    atomic {
      return this.#array[variable];
    }
  }

  set(variable: number, value: number): void {
    atomic {
      this.#array[variable] = value;
    }
  }
}

export const storages = { fields: Fields, boxes: Boxes, handles: Handles, strings: Strings, buffer: Elements };
