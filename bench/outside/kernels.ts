// Everyday code, all of which a transaction can reach. It uses only standard syntax, so that it builds both ways.
import { atomically } from "ts-atomic";

class Particle {
  x = 0;
  y = 0;

  constructor(
    public dx: number,
    public dy: number,
  ) {}

  advance(): void {
    this.x += this.dx;
    this.y += this.dy;
    if (Math.abs(this.x) > 100) this.dx = -this.dx;
    if (Math.abs(this.y) > 100) this.dy = -this.dy;
  }
}

function objects(): number {
  const particles: Particle[] = [];
  for (let i = 0; i < 100; i++) particles.push(new Particle(i / 7, 5 - i / 11));
  for (let step = 0; step < 100; step++) for (const particle of particles) particle.advance();
  return particles.reduce((sum, { x, y }) => sum + x + y, 0);
}

const WORDS = Array.from({ length: 2000 }, (_, i) => `w${(i * i) % 311}`);

function tally(counts: Map<string, number>, word: string): void {
  counts.set(word, (counts.get(word) ?? 0) + 1);
}

function maps(): number {
  const counts = new Map<string, number>();
  for (const word of WORDS) tally(counts, word);
  return counts.size * counts.get("w1")!;
}

function swap(items: number[], i: number, j: number): void {
  const item = items[i];
  items[i] = items[j];
  items[j] = item;
}

function arrays(): number {
  const items: number[] = [];
  for (let i = 0; i < 200; i++) items.push((i * 7919) % 1009);
  for (let i = 1; i < items.length; i++) for (let j = i; j > 0 && items[j - 1] > items[j]; j--) swap(items, j - 1, j);
  return items[100];
}

const SIDE = 24;
const [A, B, PRODUCT] = [3, 5, 1].map((modulus) => new Float64Array(SIDE * SIDE).map((_, i) => i % modulus));

function multiply(a: Float64Array, b: Float64Array, product: Float64Array): void {
  for (let row = 0; row < SIDE; row++) {
    for (let column = 0; column < SIDE; column++) {
      let sum = 0;
      for (let k = 0; k < SIDE; k++) sum += a[row * SIDE + k] * b[k * SIDE + column];
      product[row * SIDE + column] = sum;
    }
  }
}

function typedArrays(): number {
  multiply(A, B, PRODUCT);
  return PRODUCT[100];
}

function closures(): number {
  let total = 0;
  WORDS.map((word) => word.length)
    .filter((length) => length > 2)
    .forEach((length, i) => (total += length * i));
  return total;
}

const fibonacci = (n: number): number => (n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2));
const recursion = (): number => fibonacci(20);

export const kernels = { objects, maps, arrays, typedArrays, closures, recursion };

export function runAllInTransaction(): number {
  return atomically(() => objects() + maps() + arrays() + typedArrays() + closures() + recursion());
}
