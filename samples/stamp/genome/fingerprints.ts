const BASE = 0x01000193;

/** The Rabin-Karp hashes of a text's prefixes and suffixes, each in constant time after one pass. */
export class Fingerprints {
  /** By length. */
  private readonly prefixes = [0];

  constructor(text: string) {
    for (let i = 0; i < text.length; i++) {
      this.prefixes.push((Math.imul(this.prefixes[i], BASE) + text.charCodeAt(i)) | 0);
    }
  }

  ofPrefix(length: number): number {
    return this.prefixes[length];
  }

  ofSuffix(length: number): number {
    const whole = this.prefixes.length - 1;
    return (this.prefixes[whole] - Math.imul(this.prefixes[whole - length], power(length))) | 0;
  }
}

const powers = [1];

function power(exponent: number): number {
  while (powers.length <= exponent) powers.push(Math.imul(powers[powers.length - 1], BASE));
  return powers[exponent];
}
