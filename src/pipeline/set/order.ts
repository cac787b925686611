/** The order of a set's projects, from what each needs of the others. */

export interface Edge<Node> {
  from: Node;
  to: Node;
  /** What `from` asks of `to`. */
  why: string;
  /** One that is not firm gives way where it would close a circle. */
  firm: boolean;
}

/** Returns a function that gives the edges of a shortest way from an edge's end back to its start. */
function waysBack<Node>(edges: Edge<Node>[]): (edge: Edge<Node>) => Edge<Node>[] | undefined {
  const leaving = new Map<Node, Edge<Node>[]>();
  for (const edge of edges) leaving.set(edge.from, [...(leaving.get(edge.from) ?? []), edge]);
  return ({ from, to }) => {
    const ways = new Map<Node, Edge<Node>[]>([[to, []]]);
    for (const [here, way] of ways) {
      if (here === from) return way;
      for (const edge of leaving.get(here) ?? []) if (!ways.has(edge.to)) ways.set(edge.to, [...way, edge]);
    }
    return undefined;
  };
}

export class Order<Node> {
  /** A circle of firm edges. With one, there is no order. */
  readonly circle?: Edge<Node>[];
  private readonly edges: Edge<Node>[];
  private readonly ancestry = new Map<Node, Set<Node>>();

  constructor(all: Edge<Node>[]) {
    const throughAll = waysBack(all);
    this.edges = all.filter((edge) => edge.firm || !throughAll(edge));
    const throughKept = waysBack(this.edges);
    const first = this.edges.find(throughKept);
    this.circle = first && [first, ...throughKept(first)!];
  }

  parentsOf(node: Node): Node[] {
    return [...new Set(this.edges.filter(({ from }) => from === node).map(({ to }) => to))];
  }

  /** All that must be built before it. */
  ancestorsOf(node: Node): Set<Node> {
    if (!this.ancestry.has(node))
      this.ancestry.set(node, new Set(this.parentsOf(node).flatMap((parent) => [...this.ancestorsOf(parent), parent])));
    return this.ancestry.get(node)!;
  }

  /** Each node in the first wave that comes after all its parents'. */
  waves(nodes: Node[]): Node[][] {
    const waves: Node[][] = [];
    for (let left = nodes; left.length > 0; left = left.filter((node) => !waves.at(-1)!.includes(node))) {
      const waiting = new Set(left);
      waves.push(left.filter((node) => !this.parentsOf(node).some((parent) => waiting.has(parent))));
    }
    return waves;
  }
}
