// Hill climbing. Each variable proposes the best change to its own parents, and the best proposal of all goes first.
import { atomic } from "ts-atomic";
import type { Network } from "./network.js";
import { LEAST_GAIN, localScore, type Scoring } from "./score.js";

/** A change to the edge from `parent` to `child`. */
export interface Move {
  readonly kind: "insert" | "remove" | "reverse";
  readonly parent: number;
  readonly child: number;
}

export interface Proposal {
  readonly move: Move;
  readonly gain: number;
}

/** The score that a variable would have after a move. */
interface Effect {
  readonly variable: number;
  readonly score: number;
}

/** One thread's means of improving the shared network. */
export class Learner {
  constructor(
    private readonly network: Network,
    private readonly scoring: Scoring,
  ) {}

  /** The move that gains most among those that change this variable's parents, if any gains at all. */
  @atomic
  propose(child: number): Proposal | undefined {
    const parents = this.network.parentsOf(child);
    let best: Proposal | undefined;
    for (const move of this.legalMoves(child, parents)) {
      const gain = this.gainOf(this.effectsOf(move, parents));
      if (gain > (best?.gain ?? LEAST_GAIN)) best = { move, gain };
    }
    return best;
  }

  /** The network may have changed since the move was proposed, so it is made only if it is still legal and gains. */
  @atomic
  apply(move: Move): void {
    const { network } = this;
    const { kind, parent, child } = move;
    const parents = network.parentsOf(child);
    if (!this.isLegal(move, parents)) return;
    const effects = this.effectsOf(move, parents);
    if (this.gainOf(effects) <= LEAST_GAIN) return;

    if (kind === "insert") network.link(parent, child);
    else network.unlink(parent, child);
    if (kind === "reverse") network.link(child, parent);
    for (const { variable, score } of effects) network.rescore(variable, score);
  }

  private legalMoves(child: number, parents: readonly number[]): Move[] {
    const moves = this.possibleParents(child, parents).map((parent): Move => ({ kind: "insert", parent, child }));
    for (const parent of parents) {
      moves.push({ kind: "remove", parent, child });
      if (this.canReverse(parent, parents)) moves.push({ kind: "reverse", parent, child });
    }
    return moves;
  }

  private isLegal({ kind, parent, child }: Move, parents: readonly number[]): boolean {
    if (kind === "insert") return this.possibleParents(child, parents).includes(parent);
    return parents.includes(parent) && (kind === "remove" || this.canReverse(parent, parents));
  }

  /** An edge from the child's own subgraph would close a cycle. */
  private possibleParents(child: number, parents: readonly number[]): number[] {
    if (!this.network.hasRoomForParent(child)) return [];
    const subgraph = this.network.subgraphFrom(child);
    const variables = Array.from({ length: this.network.size }, (_, variable) => variable);
    return variables.filter((variable) => !subgraph.has(variable) && !parents.includes(variable));
  }

  /** A reversed edge would close a cycle if the parent also reached the child by way of another parent. */
  private canReverse(parent: number, parents: readonly number[]): boolean {
    if (!this.network.hasRoomForParent(parent)) return false;
    const subgraph = this.network.subgraphFrom(parent);
    return parents.every((other) => other === parent || !subgraph.has(other));
  }

  private effectsOf({ kind, parent, child }: Move, parents: readonly number[]): Effect[] {
    const newParents = kind === "insert" ? [...parents, parent] : parents.filter((other) => other !== parent);
    const effects = [this.effectOn(child, newParents)];
    if (kind === "reverse") effects.push(this.effectOn(parent, [...this.network.parentsOf(parent), child]));
    return effects;
  }

  private effectOn(variable: number, parents: readonly number[]): Effect {
    return { variable, score: localScore(this.scoring, variable, parents) };
  }

  private gainOf(effects: readonly Effect[]): number {
    return effects.reduce((gain, { variable, score }) => gain + score - this.network.scoreOf(variable), 0);
  }
}
