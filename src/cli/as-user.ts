/**
 * An ordinary user's command starts outside the user namespace, and starts again inside at its first need for other
 * ids. So a build that has nothing to do pays for one start of Node, as root's does.
 */
import { wayIntoNamespace } from '../../layers/sandbox/users/enter.ts';
import { enterIdsBy } from '../../store/ids.ts';
import type { Store } from '../../store/store.ts';
import type { Reporter } from '../events.ts';

/** Returns a reporter that holds its events back until it is closed, because a second start repeats them. */
export function startOutside(reporter: Reporter, openStore: () => Store | undefined): Reporter {
  // They would name whoever ran `sudo -u`.
  for (const name of Object.keys(process.env)) if (name.startsWith('SUDO_')) delete process.env[name];
  enterIdsBy(() => {
    const enter = wayIntoNamespace();
    openStore()?.abandon();
    enter();
  });
  const held: Parameters<Reporter['emit']>[0][] = [];
  return {
    emit: (event) => void held.push(event),
    close() {
      for (const event of held.splice(0)) reporter.emit(event);
      reporter.close();
    },
  };
}
