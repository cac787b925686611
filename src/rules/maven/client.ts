/** Maven's steps. Its plugins fetch as they go, so only a build can tell what a build needs. */
import type { Client, Means, Provision } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import { boundOf } from '../../project/manifests.ts';
import { lineWith } from '../languages/faults.ts';
import { compileHelper, laterJavaIn, notFetched, provideJava } from '../languages/java/steps.ts';
import called from './called.sh';
import extensions from './extensions.sh';
import { checkLocked } from './locks.ts';
import packager from './Packager.java';
import prelude from './prelude.sh';
import type { MavenReading } from './read.ts';
import rehearse from './rehearse.sh';
import relay from './Relay.java';

async function provide(means: Means, reading: MavenReading): Promise<Provision> {
  await compileHelper(means, 'extensions', extensions, { 'Packager.java': packager, 'Relay.java': relay });
  const { provision, items } = await provideJava(means, reading, {
    prelude: script({ SKIP_TESTS: reading.sharesTests ? '-DskipTests' : '-Dmaven.test.skip' }, prelude),
    rehearsal: rehearse,
    listName: 'maven-metadata-local.xml',
  });
  checkLocked(reading.locked, items);
  return means.use.own ? provision : { ...provision, prelude: provision.prelude + script(called) };
}

const ENFORCED = /Detected JDK.*?version:? (\d+).* not in the allowed range (?:JDK )?[[(]?(\d\d+)/i;
const OFFLINE = /^\[(ERROR|FATAL)\].* in offline mode/m;

export const client: Client<MavenReading> = {
  provide,
  faultIn(log) {
    const [, has, least] = ENFORCED.exec(log) ?? [];
    // A JDK may be too new for the rule, too.
    const enforced = Number(has) < Number(least) ? least : undefined;
    const missed = OFFLINE.test(log) ? lineWith(log, OFFLINE) : undefined;
    const artifact = missed && /the artifact (\S+) has not been downloaded/.exec(log)?.[1];
    return laterJavaIn(log) ?? boundOf(enforced, "The enforcer's rule") ?? notFetched(artifact || missed);
  },
  misled: /in offline mode|UnknownHostException|Unknown host|failure in name resolution/,
};
