/**
 * What lets a source package build without mplayer: the very scripts that mplayer ran, moved from the top of the
 * filesystem into a folder that any user can write.
 */
import { JOB_ENV, STRICT, type FileContent, type Job } from '../../../layers/sandbox/job.ts';
import type { Texts } from '../../contracts/language.ts';
import ARRANGE from '../../package/scripts/arrange.sh';
import { shellWord } from '../../text/words.ts';
import BUILD from './build.sh';
import PLACE from './place.sh';

export interface KitStep {
  job: Job;
  /** What it finds in /project. The last step finds the source. */
  files?: Texts;
  /** The folders that stay for the next, from the root. */
  keeps?: string[];
}

/** Where jobs write, and where they find their inputs. */
const PLACES = [
  'project',
  'install_root',
  'build',
  'tmp',
  '.cargo',
  'run/mplayer',
  'var/cache/mplayer',
  'var/cache/mplayer-git',
  'var/log/mplayer-warnings',
];

/** The files of a job that name those places. Any other is data, and may be the user's. */
const SCRIPTS = /^(scripts?|rule\.sh)$|^[0-9a-f]+\.toml$|\.(py|cjs)$/;

/** A path counts where a word starts with it, in quotes or not. */
export function relocate(text: string, more: string[] = []): string {
  const places = [...PLACES, ...more].map((place) => place.replace(/[^\w/-]/g, '\\$&')).join('|');
  return text.replace(
    new RegExp(String.raw`(?<=(?:^|[\s=<>(,]|file://|PATH:)["']?)/(?:${places})(?![\w.-])`, 'g'),
    '@WORK@$&',
  );
}

function filesOf({ job, files = {}, keeps = [] }: KitStep, kept: string[]): [string, FileContent][] {
  const { PATH, HOME, ...env } = { ...JOB_ENV, DEB_RULES_REQUIRES_ROOT: 'no', ...job.env };
  const start = [
    `${STRICT}; cd /`,
    'export MPLAYER_TOP=@WORK@',
    `export PATH=@WORK@/shims:${shellWord(PATH)}`,
    ...Object.entries(env).map(([name, value]) => `export ${name}=${shellWord(value)}`),
    `set -- ${(job.args ?? []).map(shellWord).join(' ')}`,
  ];
  return [
    ['run', `${start.join('\n')}\n${relocate(job.script, kept)}\n`],
    ...Object.entries(job.files ?? {}).map(([name, content]): [string, FileContent] =>
      SCRIPTS.test(name) && typeof content === 'string'
        ? [`scripts/${name}`, relocate(content, kept)]
        : [`files/${name}`, content],
    ),
    ...Object.entries(files).map(([path, text]): [string, FileContent] => [`project/${path}`, text]),
    ...(keeps.includes('project') ? [['keeps', 'project\n'] as [string, FileContent]] : []),
  ];
}

/** The kit's files, by their paths. `without` are paths of the source that the build must not see. */
export function kitOf(steps: KitStep[], without: string[] = []): Record<string, FileContent> {
  const kept = steps.flatMap(({ keeps = [] }) => keeps);
  const folderOf = (place: number): string => `steps/${String(place + 1).padStart(2, '0')}`;
  return {
    build: BUILD,
    place: `#!/bin/bash\n${ARRANGE}\n${PLACE}`,
    without: without.map((path) => `${path}\0`).join(''),
    ...Object.fromEntries(
      steps.flatMap((step, place) =>
        filesOf(step, kept).map(([path, content]) => [`${folderOf(place)}/${path}`, content]),
      ),
    ),
    [`${folderOf(steps.length - 1)}/last`]: 'It builds the project.\n',
  };
}
