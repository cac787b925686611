/** Who needs whom in a set. */
import { MplayerError } from '../../../store/error.ts';
import { Catalogue, offerFor, seemsToOffer } from './asking.ts';
import type { Member } from './member.ts';
import type { Offer } from './offers.ts';
import { Order, type Edge } from './order.ts';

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
