// The test builds this file a second time without its decorators, as ordinary-shapes.ts.
import { shared } from "ts-atomic";

@shared
export abstract class Shape {
  static made = 0;
  static readonly KINDS = ["square", "circle"];
  static firstKind = this.KINDS[0];
  static #lastId = 0;

  log = ["Shape's field"];
  note?: string;
  #touches = 0;
  abstract readonly area: number;

  constructor(readonly name: string) {
    this.log = [...this.log, `Shape's constructor for ${name}`];
    Shape.made++;
  }

  static nextId(): number {
    return ++Shape.#lastId;
  }

  static isShape(value: object): boolean {
    return #touches in value;
  }

  #bump(): number {
    return ++this.#touches;
  }

  touch(): number {
    return this.#bump();
  }

  sameTouches(other: Shape): boolean {
    return this.#touches === other.#touches;
  }

  describe(): string {
    return `${this.name} of area ${this.area}`;
  }

  toString(): string {
    return `<${this.describe()}>`;
  }
}

@shared
export class Square extends Shape {
  #touches = "Square's own";
  stepsBefore = this.log.length;

  constructor(
    public side: number,
    name = "square",
  ) {
    super(name);
    this.log = [...this.log, `Square's constructor after ${this.stepsBefore}`];
  }

  static unit(): Square {
    return new this(1);
  }

  get area(): number {
    return this.side ** 2;
  }

  get ownTouches(): string {
    return this.#touches;
  }

  get perimeter(): number {
    return this.side * 4;
  }

  set perimeter(length: number) {
    this.side = length / 4;
  }

  override describe(): string {
    return `a ${super.describe()}`;
  }
}

@shared
export class Pair<A, B> {
  constructor(
    public first: A,
    public second: B,
  ) {}

  swap(): Pair<B, A> {
    return new Pair(this.second, this.first);
  }

  *[Symbol.iterator](): Generator<A | B> {
    yield this.first;
    yield this.second;
  }
}

@shared
export class Money {
  constructor(private cents: bigint) {}

  toJSON(): string {
    return `${this.cents}c`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Money<${this.cents}>`;
  }
}
