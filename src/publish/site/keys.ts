/**
 * Which key signs a site. A new one comes in two steps. Given together with the present one, it is announced: the
 * set-up packages bring it to the clients. Given alone after that, it takes over.
 */
import { MplayerError } from '../../../store/error.ts';
import { count } from '../../text/words.ts';
import type { Signer } from '../signer.ts';
import type { Keys, PublicKey } from './record.ts';

const DAY = 86_400_000;
/** Clients need so long to learn of a change of key. */
const [NOTICE_DAYS, WARNING_DAYS] = [30, 90];

export interface Wish {
  signers: Signer[];
  unsigned: boolean;
  force: boolean;
}

export interface Choice {
  keys: Keys;
  signer?: Signer;
  notices: string[];
  warnings: string[];
}

const publicOf = ({ fingerprint, publicKey }: Signer): PublicKey => ({ fingerprint, armoured: publicKey });

const refused = (message: string, hint: string): MplayerError =>
  new MplayerError('repo-signed', message, { hint: `Nothing was published. ${hint}` });

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

function endsOf(signers: Signer[], now: number): string[] {
  return signers.flatMap(({ fingerprint, expires }) => {
    const remedy = `Extend it with \`gpg --quick-set-expire ${fingerprint} 2y\`, and its subkeys with '*' after that`;
    if (expires <= now)
      throw new MplayerError('bad-sign-key', `The key ${fingerprint} expired on ${dayOf(expires)}`, {
        hint: `${remedy}. Installed clients must then fetch the set-up package by hand.`,
        usage: true,
      });
    if (expires - now > WARNING_DAYS * DAY) return [];
    const days = count(Math.ceil((expires - now) / DAY), 'day');
    return `the key ${fingerprint} expires in ${days}, on ${dayOf(expires)}, and clients then refuse the site. ${remedy}, and publish again`;
  });
}

function withoutKey(before: Keys | undefined, { unsigned, force }: Wish): Choice {
  if (!before && !unsigned)
    throw new MplayerError('usage', 'A site needs a key to sign it with', {
      hint: 'Give --sign-key a key from `gpg -K` or a file, or set MPLAYER_SIGN_KEY. `gpg --quick-generate-key NAME rsa4096 sign 3y` makes one. --unsigned does without.',
      usage: true,
    });
  if (before?.signing && !force)
    throw refused(
      `The site is signed with ${before.signing.fingerprint}, and its clients would refuse it unsigned`,
      'Give that key with --sign-key. --force drops the signatures, and each client must then be set up anew.',
    );
  return { keys: { past: [] }, notices: [], warnings: [] };
}

/** For a key other than the one that has signed so far. */
function takeOver(before: Keys, signer: Signer, force: boolean, now: number): string[] {
  const [old, { fingerprint }] = [before.signing!.fingerprint, signer];
  if (before.next?.fingerprint === fingerprint) {
    const days = Math.floor((now - before.next.since) / DAY);
    const risk = `a client that has not upgraded since ${dayOf(before.next.since)} lacks it, and must fetch the set-up package by hand`;
    return days < NOTICE_DAYS ? [`the key ${fingerprint} was announced ${count(days, 'day')} ago: ${risk}`] : [];
  }
  if (force) return [`no client has the key ${fingerprint}: each must fetch the set-up package by hand`];
  throw refused(
    `The site is signed with ${old}, and its clients do not know ${fingerprint}`,
    'Publish once with both, as --sign-key OLD --sign-key NEW, which brings them the new key. Once they have upgraded, give the new one alone. For a lost key there is --force.',
  );
}

/** `before` is nothing for a new site. */
export function chooseKeys(before: Keys | undefined, wish: Wish, now: number): Choice {
  const signers = [...new Map(wish.signers.map((one) => [one.fingerprint, one])).values()];
  if (signers.length === 0) return withoutKey(before, wish);
  if (signers.length > 2)
    throw new MplayerError('usage', `${signers.length} keys are given`, {
      hint: 'Give the present one, and at most one that follows it.',
      usage: true,
    });
  const among = (key?: PublicKey): Signer | undefined =>
    signers.find(({ fingerprint }) => fingerprint === key?.fingerprint);
  const signer = among(before?.signing) ?? among(before?.next) ?? signers[0]!;
  const second = signers.find((one) => one !== signer);
  const [notices, warnings] = [[] as string[], endsOf(signers, now)];
  const keys: Keys = { signing: publicOf(signer), next: before?.next, past: before?.past ?? [] };

  if (before?.signing && before.signing.fingerprint !== signer.fingerprint) {
    warnings.push(...takeOver(before, signer, wish.force, now));
    notices.push(`the key ${signer.fingerprint} takes over from ${before.signing.fingerprint}`);
    keys.next = undefined;
    keys.past = [...keys.past.filter((key) => !among(key)), before.signing];
  }
  if (second) {
    const since = keys.next?.fingerprint === second.fingerprint ? keys.next.since : now;
    keys.next = { ...publicOf(second), since };
    notices.push(
      `clients get the key ${second.fingerprint} with their upgrades since ${dayOf(since)}. When they have had time, publish with that key alone`,
    );
  }
  return { keys, signer, notices, warnings };
}

/** What a client is to trust. `used` are the fingerprints on the packages that it can get. */
export function trusted({ signing, next, past }: Keys, used = new Set<string | undefined>()): PublicKey[] {
  const all = [signing ?? [], next ?? [], past.filter(({ fingerprint }) => used.has(fingerprint))].flat();
  return [...new Map(all.map(({ fingerprint, armoured }) => [fingerprint, { fingerprint, armoured }])).values()];
}
