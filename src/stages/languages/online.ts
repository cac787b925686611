/** Runs a language's client with the network and the user's settings. Nothing else gets either. */
import fs from 'node:fs';
import { join } from 'node:path';
import { authorities } from '../../../layers/http/authorities.ts';
import { JOB_ENV } from '../../../layers/sandbox/job.ts';
import type { Bind } from '../../../layers/sandbox/mount.ts';
import { runJob } from '../../../layers/sandbox/run-job.ts';
import { Log } from '../../../layers/work/log.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import type { Errand, Texts } from '../../contracts/language.ts';
import { OUTPUT } from '../../contracts/manager.ts';
import { script } from '../../contracts/script.ts';
import { layersOf } from '../../roots/root.ts';
import { hidden } from '../../rules/languages/user.ts';
import type { Access } from './access.ts';
import online from './online.sh';
import { layOut, onSite, type Site } from './site.ts';

/** The line with which a client gives up. */
function lastWords(log: string): string {
  const lines = log.split('\n').map((line) => line.trim());
  const said = lines.filter(
    (line) => line && !/^(npm (ERR!|error) *(code |errno |syscall |A complete|\/|$)|Caused by:$)/.test(line),
  );
  const failure = said.findLast((line) => /^(error|go: (?!downloading)|fatal|mplayer)/i.test(line));
  return (failure ?? said.find((line) => /\berr(or)?\b/i.test(line)) ?? said.at(-1) ?? '').slice(0, 300);
}

/**
 * Returns the folder that the job has filled. Its log is kept only when it fails, and then without the secrets. `what`
 * completes "Cannot …".
 */
export async function runClient(
  site: Site,
  work: Work,
  errand: Errand,
  { root, network, settings }: Access,
  more: { what: string; binds?: Bind[]; files?: Texts; previous?: Texts },
): Promise<string> {
  const { steps, options } = site.run;
  const given = {
    environment: Object.entries({ ...settings.env, ...(network ? {} : { OFFLINE: '1' }) })
      .map((pair) => `${pair.join('=')}\0`)
      .join(''),
    'authorities.pem': authorities().join('\n'),
  };
  const job = onSite(
    site,
    { ...errand.job, files: { ...errand.job.files, ...more.files, ...given }, network },
    script(online),
  );
  const output = fs.mkdtempSync(join(work.folder, 'output'));
  const named = [...new Set(settings.paths)].filter((path) => path.startsWith('/') && path !== '/' && stat(path));
  const log = new Log();
  const { status } = await runJob({ ...work, log }, job, {
    stack: await steps.bring([...layersOf(root), ...site.layers]),
    cpu: root.platform.cpu,
    binds: [
      ...named.map((path) => ({ host: path, guest: path })),
      ...(more.binds ?? []),
      { host: output, guest: OUTPUT, writable: true },
    ],
    prepare(upper) {
      layOut(join(upper, 'project'), settings.project ?? errand.files);
      layOut(join(upper, 'previous'), more.previous);
      layOut(join(upper, JOB_ENV.HOME), settings.home);
    },
    timeoutMs: options.timeoutMs,
  });
  if (status === 0) return output;
  const text = hidden(log.content().toString(), settings.secrets);
  work.log.write(text);
  const hints = [
    `Check the network, and your settings for ${site.language.commands[0]}.`,
    ...(process.env.SUDO_UID ? ['sudo drops variables, unless --preserve-env names them.'] : []),
    ...(settings.withheld ?? []),
  ];
  throw new MplayerError('fetch-failed', `Cannot ${more.what}: ${lastWords(text)}`, {
    hint: hidden(hints.join(' '), settings.secrets),
  });
}

export function notInStore(what: string): MplayerError {
  return new MplayerError('offline', `Missing from the store, and --offline forbids fetching it: ${what}`, {
    hint: 'Run `mplayer lock` or a build once with the network.',
  });
}
