import { atomic, shared, SharedArray, SharedMap } from "ts-atomic";

/** A distinct segment. It starts as a chain of one, and chains are joined end to end. */
@shared
export class Segment {
  private next: Segment | undefined;
  /** The nucleotides that it has in common with the segment before it, and 0 if there is none. */
  private overlap = 0;
  /** Kept only at the two ends of a chain. */
  private otherEnd: Segment = this;

  constructor(readonly text: string) {}

  get startsChain(): boolean {
    return this.overlap === 0;
  }

  /** Whether the chain that `head` starts can follow the one that this ends. A chain must not follow itself. */
  fits(head: Segment, overlap: number): boolean {
    return head !== this.otherEnd && this.text.endsWith(head.text.slice(0, overlap));
  }

  join(head: Segment, overlap: number): void {
    const first = this.otherEnd;
    const last = head.otherEnd;
    first.otherEnd = last;
    last.otherEnd = first;
    this.next = head;
    head.overlap = overlap;
  }

  /** The nucleotides from here to the end of the chain. */
  @atomic
  spell(): string {
    let text = this.text;
    for (let segment = this.next; segment !== undefined; segment = segment.next) {
      text += segment.text.slice(segment.overlap);
    }
    return text;
  }
}

/** The segments that nothing precedes yet, by the hash of their first `overlap` nucleotides. */
@shared
export class Pool {
  private readonly heads = new SharedMap<number, SharedArray<Segment>>();

  constructor(readonly overlap: number) {}

  /** Returns false, and leaves the segment out, if it no longer starts a chain. */
  @atomic
  offer(head: Segment, prefixHash: number): boolean {
    if (!head.startsChain) return false;
    const alike = this.heads.get(prefixHash);
    if (alike === undefined) this.heads.set(prefixHash, SharedArray.from([head]));
    else alike.push(head);
    return true;
  }

  /** Takes a segment that continues `tail` out of the pool and joins the two, or returns false. */
  @atomic
  extend(tail: Segment, suffixHash: number): boolean {
    const candidates = this.heads.get(suffixHash);
    if (candidates === undefined) return false;
    const index = candidates.findIndex((head) => tail.fits(head, this.overlap));
    if (index < 0) return false;
    const [head] = candidates.splice(index, 1);
    tail.join(head, this.overlap);
    return true;
  }
}
