/** The order of a set's projects, from what each needs of the others. */
import { MplayerError } from '../../../store/error.ts';
import type { Member } from './member.ts';
import { Catalogue, offerFor, seemsToOffer, type Offer } from './offers.ts';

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

function refuseTwins(members: Member[]): void {
  const makers = new Map<string, Member>();
  for (const member of members) {
    for (const { name } of member.offers.filter(({ file }) => file)) {
      const other = makers.get(name) ?? member;
      if (other === member) makers.set(name, member);
      else
        throw new MplayerError('name-clash', `Both ${other.label} and ${member.label} make the package ${name}`, {
          hint: 'Leave one of them out.',
        });
    }
  }
}

/** By their packages. Of one that is not built, only what its packaging names is certain, and the rest is a guess. */
function edgesFrom(from: Member, members: Member[], catalogue: Catalogue, owners: Map<Offer, Member>): Edge<Member>[] {
  const unbuilt = members.filter((other) => other.guess && !other.isBuilt);
  const remembered = from.open.steps.store.memo<string[]>(from.neededKey) ?? [];
  const edges = from.asked.flatMap((asked) => {
    const offer = offerFor(catalogue, asked);
    const certain = offer ? catalogue.closure([offer]).map((each) => owners.get(each)!) : [];
    const guessed = offer ? [] : unbuilt.filter(({ guess }) => seemsToOffer(guess!.stems, guess!.files, asked));
    return [...certain, ...guessed].map((to, place) => ({
      to,
      why: asked.text,
      firm: asked.firm && !!offer && place === 0,
    }));
  });
  const earlier = unbuilt.filter(({ identity }) => remembered.includes(identity));
  return [...edges, ...earlier.map((to) => ({ to, why: 'a package', firm: false }))]
    .filter(({ to }) => to !== from)
    .map((edge) => ({ ...edge, from }));
}

/** Throws for a circle. */
export function orderOf(members: Member[]): Order<Member> {
  refuseTwins(members);
  const owners = new Map(members.flatMap((member) => member.offers.map((offer) => [offer, member] as const)));
  const catalogue = new Catalogue([...owners.keys()]);
  const order = new Order(members.flatMap((member) => edgesFrom(member, members, catalogue, owners)));
  if (!order.circle) return order;
  const links = order.circle.map(({ from, to, why }) => `\n  ${from.label} needs ${why} from ${to.label}`);
  throw new MplayerError(
    'dependency-circle',
    `The projects need each other in a circle, on ${members[0]!.open.steps.name}:${links.join('')}`,
    { hint: "Drop one of these dependencies, or leave a project out, so that the repository's package stands in." },
  );
}
