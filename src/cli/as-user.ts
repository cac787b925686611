/**
 * An ordinary user's command starts outside the user namespace, and starts again inside at its first need for other
 * ids. So a build that has nothing to do pays for one start of Node, as root's does.
 */
import { wayIntoNamespace } from '../../layers/sandbox/users/enter.ts';
import { digestOf } from '../../store/digest.ts';
import { enterIdsBy } from '../../store/ids.ts';
import type { Store } from '../../store/store.ts';
import type { Event, Reporter } from '../events.ts';

/** Tells the second start what the first has said. Some things are said only once, so the first cannot keep silent. */
const SAID = 'MPLAYER_SAID';
/** So many marks fit in one variable. */
const MOST_MARKS = 10_000;

function markOf(event: Event): string | undefined {
  const what = event.type === 'step-end' ? event.step.key : /^(notice|warning)$/.test(event.type) && event;
  return what ? digestOf(JSON.stringify([event.triplet, what])).slice(-10) : undefined;
}

function inside(reporter: Reporter): Reporter {
  const said = new Set(process.env[SAID]?.split(' '));
  delete process.env[SAID];
  const emit = (event: Event): void => void (said.delete(markOf(event) ?? 'none') || reporter.emit(event));
  return said.size > 0 ? { ...reporter, emit } : reporter;
}

function outside(reporter: Reporter, openStore: () => Store | undefined): Reporter {
  // They would name whoever ran `sudo -u`.
  for (const name of Object.keys(process.env)) if (name.startsWith('SUDO_')) delete process.env[name];
  const said: Event[] = [];
  enterIdsBy(() => {
    const marks = said.flatMap((event) => markOf(event) ?? []).slice(0, MOST_MARKS);
    const enter = wayIntoNamespace({ [SAID]: marks.join(' ') });
    reporter.close();
    openStore()?.abandon();
    enter();
  });
  return { ...reporter, emit: (event) => (said.push(event), reporter.emit(event)) };
}

/** Returns the reporter to use. */
export function startAsUser(reporter: Reporter, openStore: () => Store | undefined): Reporter {
  return process.geteuid!() === 0 ? inside(reporter) : outside(reporter, openStore);
}
