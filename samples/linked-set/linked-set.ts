// A sorted linked list, as one would write it for a single thread, plus `@shared` and `@atomic`.
import { atomic, shared } from "ts-atomic";

@shared
class Link {
  constructor(
    readonly key: number,
    public next: Link | null,
  ) {}
}

@shared
export class LinkedSet {
  /** Stands before the first key, so that the front of the list is no special case. */
  private readonly head = new Link(-Infinity, null);
  private size = 0;

  @atomic
  has(key: number): boolean {
    return this.linkBefore(key).next?.key === key;
  }

  /** Returns false if the key was there already. */
  @atomic
  add(key: number): boolean {
    const before = this.linkBefore(key);
    if (before.next?.key === key) return false;
    before.next = new Link(key, before.next);
    this.size++;
    return true;
  }

  /** Returns false if the key was not there. */
  @atomic
  delete(key: number): boolean {
    const before = this.linkBefore(key);
    const link = before.next;
    if (link === null || link.key !== key) return false;
    before.next = link.next;
    this.size--;
    return true;
  }

  @atomic
  keys(): number[] {
    const keys: number[] = [];
    for (let link = this.head.next; link !== null; link = link.next) keys.push(link.key);
    return keys;
  }

  /** Throws unless the keys ascend and there are `size` of them. */
  @atomic
  check(): void {
    let links = 0;
    for (let link = this.head; link.next !== null; link = link.next) {
      if (link.key >= link.next.key) throw new Error(`${link.key} stands before ${link.next.key}`);
      links++;
    }
    if (links !== this.size) throw new Error(`The size is ${this.size}, but there are ${links} links`);
  }

  private linkBefore(key: number): Link {
    let link = this.head;
    while (link.next !== null && link.next.key < key) link = link.next;
    return link;
  }
}
