/** The order of a set's projects, from what each needs of the others. */

export interface Edge<Node> {
  from: Node;
  to: Node;
  /** What `from` asks of `to`. */
  why: string;
  /** One that is not firm gives way where it would close a circle. */
  firm: boolean;
}

/** The edges of a shortest way from one node to another. */
function wayBetween<Node>(edges: Edge<Node>[], start: Node, end: Node): Edge<Node>[] | undefined {
  const leaving = new Map<Node, Edge<Node>[]>();
  for (const edge of edges) leaving.set(edge.from, [...(leaving.get(edge.from) ?? []), edge]);
  const ways = new Map<Node, Edge<Node>[]>([[start, []]]);
  for (const [here, way] of ways) {
    if (here === end) return way;
    for (const edge of leaving.get(here) ?? []) if (!ways.has(edge.to)) ways.set(edge.to, [...way, edge]);
  }
  return undefined;
}

export class Order<Node> {
  /** A circle of firm edges. With one, there is no order. */
  readonly circle?: Edge<Node>[];
  private readonly edges: Edge<Node>[];
  private readonly ancestry = new Map<Node, Set<Node>>();

  constructor(all: Edge<Node>[]) {
    const closing = (edges: Edge<Node>[], edge: Edge<Node>): Edge<Node>[] | undefined =>
      wayBetween(edges, edge.to, edge.from);
    this.edges = all.filter((edge) => edge.firm || !closing(all, edge));
    const first = this.edges.find((edge) => closing(this.edges, edge));
    this.circle = first && [first, ...closing(this.edges, first)!];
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
