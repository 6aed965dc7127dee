// Random fixtures. Every variable has a fixed type and is always in scope, so any piece fits anywhere.
import fc from "fast-check";

const PRELUDE = `import { at, type Bag, Box, Cell, chain, sharedInts, Tagged } from "./support/model.js";
const identity = <T>(value: T): T => value;
function bump(c: Cell, by: number): Cell { c.n += by; return c; }
function follow(c: Cell): Cell { return c.next ?? c; }
function makeCell(n: number): Cell { const c = new Cell(n); c.n++; return c; }
function attach(owner: Cell): Cell { const c = new Cell(owner.n); owner.next = c; return c; }
function makeRecord(n: number): Bag { const o: Bag = { n }; o.m = 0; return o; }
function touch(o: Bag): number { return (o.n = (o.n | 0) + 1); }
`;

const STATE = `x: number = 1, y: number = 2, a: Cell = chain(1, 2, 3), b: Cell = new Tagged(4, "t"), box = new Box(a),
  o: Bag = { n: 1, m: 2, k: 3 }, p: Bag = { k: 1, n: 5 }, s = { n: 1, m: 2 }, u = { n: 3, m: 4 }, list = [1, , 3] as number[],
  map = new Map([[0, 1], [1, 2], [2, 3]]), set = new Set([2, 1]), view = sharedInts(1, 2, 3, 4), bytes = new Uint8Array(4)`;

const LOCALS = `let z: number = 0, c: Cell = a, q: Bag = o, t = s; const d = new Cell(7), r: Bag = { n: 0 }, own = [0, 1];`;

/** Text with an arbitrary in each gap. */
function code(strings, ...parts) {
  return fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
}

const word = (words) => fc.constantFrom(...words.split(" "));
const literal = fc.integer({ min: 0, max: 4 });
const operator = word("= = += -= *= |= ^= ||= &&=");

/** The first choice is what is left where the depth runs out. */
const choice = (maxDepth, depthIdentifier, ...choices) => fc.oneof({ maxDepth, depthIdentifier }, ...choices);
const often = (weight, arbitrary) => ({ weight, arbitrary });

/** Statements with no call between them, on names that may be aliases: where barriers are elided. */
const named = word("a.n c.n a.n c.n b.n d.n s.n t.n x");
const straightLine = fc
  .array(
    fc.oneof(
      often(4, code`${named} ${word("= += -=")} ${named} + ${literal};`),
      often(3, code`z = (z * 3 + ${named}) | 0;`),
      code`${word("c=a c=b c=d a=c t=s t=u")};`,
    ),
    { minLength: 4, maxLength: 8 },
  )
  .map((statements) => `{ ${statements.join(" ")} }`);

const { block } = fc.letrec((tie) => {
  const [number, place, cell, record, array, test, statement, block] =
    "number place cell record array test statement block".split(" ").map(tie);
  const expression = (...choices) => choice(3, "expression", ...choices);
  const index = fc.oneof(literal, code`${number} & 3`);
  const key = fc.oneof(word('"n" "m" "k" "j" 0'), code`["n", "m", "k", "j"][${index}]`);

  return {
    cell: expression(
      often(12, word("a b c c d d")),
      code`(${cell}.next ?? ${cell})`,
      code`(${cell}.next?.next || ${cell})`,
      code`(${test} ? ${cell} : ${cell})`,
      code`(${word("a b c c")} = ${cell})`,
      code`(${cell}.next = ${cell})`,
      code`(${cell}.next ??= ${cell})`,
      code`${word("follow attach identity")}(${cell})`,
      code`bump(${cell}, ${number})`,
      code`${cell}.add(${number})`,
      fc.oneof(code`new Cell(${number})`, code`makeCell(${number})`, code`(new Tagged(${number}, "u") as Cell)`),
      fc.oneof(fc.constant("box.item"), code`box.swap(${cell})`, code`[${cell}][0]`, code`(() => ${cell})()`),
    ),
    record: expression(
      often(8, word("o p q q r")),
      code`(${word("o q q")} = ${record})`,
      code`(${test} ? ${record} : ${record})`,
      fc.oneof(code`makeRecord(${number})`, code`({ ...${record} } as Bag)`, code`(${cell}.n, ${record})`),
    ),
    array: word("list list own"),
    place: expression(
      often(3, word("x y z a.n c.n d.n o.n q.n r.n")),
      often(2, word("s.n t.n t.n t.m (t=u).n (t=s).m")),
      often(4, code`${cell}.${word("n n n double")}`),
      code`${record}.${word("n m j")}`,
      code`${record}[${key}]`,
      code`${word("list own view view bytes")}[${index}]`,
    ),
    number: expression(
      often(2, fc.oneof(code`+${literal}`, word("x y z a.n b.n c.n d.n"))),
      often(4, place),
      often(3, code`(${place} ${operator} ${number})`),
      fc.oneof(code`${place}${word("++ --")}`, code`(${word("++ --")}${place})`),
      often(2, code`(${number} ${word("+ - * | %")} ${number})`),
      code`(${test} ? ${number} : ${number})`,
      code`(${place} ${word("|| &&")} ${number})`,
      code`(${cell}.next?.n ?? ${number})`,
      fc.oneof(code`at(${literal}, ${number})`, code`touch(${record})`, code`Math.min(${number}, ${number})`),
      fc.oneof(word("map.size set.size list.length"), code`(map.get(${index}) ?? 0)`, code`(${array}.pop() ?? 0)`),
    ),
    test: expression(
      word("x>y c.n>2 z>0"),
      code`${number} < ${number}`,
      code`${cell} ${word("=== !==")} ${cell}`,
      code`(${cell} as Cell) instanceof Tagged`,
      code`${key} in (${record} as Bag)`,
      code`${word("map set")}.${word("has delete")}(${index})`,
    ),
    statement: choice(
      3,
      "statement",
      often(10, code`${place} ${operator} ${number};`),
      often(6, straightLine),
      often(3, code`at(${number}, 0);`),
      often(2, code`${word("a c c")} = ${cell};`),
      code`${cell}.next = ${fc.oneof(cell, fc.constant("null as Cell | null"))};`,
      code`delete ${record}[${key}];`,
      fc.oneof(code`delete ${array}[${index}];`, code`${array}.length = ${index};`),
      fc.oneof(
        code`${array}.${word("push unshift fill")}(${number});`,
        code`${array}.splice(${index}, ${literal}, ${number});`,
        code`${word("list own view bytes")}.${word("sort reverse")}();`,
        code`Object.assign(${record}, ${record});`,
      ),
      often(
        2,
        fc.oneof(
          code`map.set(${index}, ${number});`,
          code`set.add(${index});`,
          code`${word("map set")}.delete(${index});`,
          code`at([...${word("map set view")}], 0);`,
        ),
      ),
      code`[${place}, ${place} = ${number}] = [${number}, ${fc.oneof(number, fc.constant("undefined"))}];`,
      code`({ n: ${place}, double: ${place} } = ${cell});`,
      often(2, code`if (${test}) ${block} else ${block}`),
      code`for (let i = 0; i < 2; i++) { ${statement} if (${test}) ${word("break continue")}; ${statement} }`,
      code`for (${place} of [${number}, ${number}]) ${block}`,
      code`switch (${number} & 1) { case 0: ${statement} if (${test}) break; default: ${statement} }`,
      code`try { ${statement} if (${test}) throw 0; ${statement} } catch { ${statement} } finally { ${statement} }`,
      code`{ const kept = ${cell}; ${statement} kept.n += ${number}; ${statement} at(kept.n, 0); }`,
      code`{ const kept = ${record}; ${statement} kept.n = ${number}; undone: kept.n = ${number}; }`,
      fc.oneof(code`[0, 1].forEach(() => ${block});`, code`{ const run = () => ${block}; undone: run(); run(); }`),
      often(2, code`atomic: ${block}`),
      often(3, code`undone: ${block}`),
    ),
    block: fc.array(statement, { minLength: 1, maxLength: 4 }).map((statements) => `{ ${statements.join(" ")} }`),
  };
});

const body = code`${straightLine} ${block} ${block}`.map(
  (blocks) => `${LOCALS} ${blocks} return [z, c, q, d, r, own];`,
);

/** The text of a family of fixtures. The same seed gives the same text. */
export function generate(seed, count) {
  const bodies = fc.sample(body, { seed, numRuns: count, unbiased: true });
  const fixtures = bodies.map((text, i) => `export function program${i}(${STATE}) {\n  ${text}\n}\n`);
  return PRELUDE + fixtures.join("");
}
