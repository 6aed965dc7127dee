// The directed acyclic graph that is being learned. Its methods are called within the learner's transactions.
import { shared, SharedArray, SharedSet } from "ts-atomic";

@shared
class Variable {
  readonly parents = new SharedSet<number>();
  readonly children = new SharedSet<number>();

  constructor(public score: number) {}
}

@shared
export class Network {
  readonly size: number;
  /** The sum of the variables' scores. */
  score: number;
  private readonly variables: SharedArray<Variable>;

  /** It starts with no edges, and with these scores for its variables. */
  constructor(
    scores: readonly number[],
    readonly mostParents: number,
  ) {
    this.size = scores.length;
    this.score = scores.reduce((sum, score) => sum + score, 0);
    this.variables = SharedArray.from(scores.map((score) => new Variable(score)));
  }

  scoreOf(variable: number): number {
    return this.variables[variable].score;
  }

  /** In ascending order, so that ties between moves always fall the same way. */
  parentsOf(variable: number): number[] {
    return [...this.variables[variable].parents].sort((a, b) => a - b);
  }

  hasRoomForParent(variable: number): boolean {
    return this.variables[variable].parents.size < this.mostParents;
  }

  /** The variable itself, and all that depend on it. */
  subgraphFrom(variable: number): Set<number> {
    const reached = new Set([variable]);
    for (const member of reached) {
      for (const child of this.variables[member].children) reached.add(child);
    }
    return reached;
  }

  link(parent: number, child: number): void {
    this.variables[parent].children.add(child);
    this.variables[child].parents.add(parent);
  }

  unlink(parent: number, child: number): void {
    this.variables[parent].children.delete(child);
    this.variables[child].parents.delete(parent);
  }

  rescore(variable: number, score: number): void {
    this.score += score - this.variables[variable].score;
    this.variables[variable].score = score;
  }
}
