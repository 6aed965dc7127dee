import { atomic, retry, shared } from "ts-atomic";

@shared
export class Fork {
  holder: string | null = null;
  uses = 0;

  @atomic
  pickUp(name: string): void {
    if (this.holder !== null) retry();
    this.holder = name;
  }

  @atomic
  putDown(name: string): void {
    if (this.holder !== name) throw new Error(`${name} ate with the fork of ${this.holder}`);
    this.holder = null;
  }
}

export function dine(name: string, left: Fork, right: Fork, meals: number): void {
  for (let meal = 0; meal < meals; meal++) {
    // Everyone reaches left first, which would deadlock with locks. Here nobody waits while holding a fork.
    atomic {
      left.pickUp(name);
      right.pickUp(name);
    }
    // Outside a transaction these are a read and then a write, so they add up only if the forks are held alone.
    left.uses++;
    right.uses++;
    atomic {
      left.putDown(name);
      right.putDown(name);
    }
  }
}
