/**
 * What lets a source package build without mplayer: the very jobs that mplayer ran, unchanged. Their scripts take each
 * place from MPLAYER_TOP, which build.sh sets to a folder that any user can write.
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

function filesOf({ job, files = {}, keeps = [] }: KitStep): [string, FileContent][] {
  const { PATH, HOME, ...env } = { ...JOB_ENV, DEB_RULES_REQUIRES_ROOT: 'no', ...job.env };
  const start = [
    `${STRICT}; cd /`,
    // The project's build is to see the variables that it saw in mplayer.
    'export -n MPLAYER_TOP',
    `export PATH=$MPLAYER_TOP/shims:${shellWord(PATH)}`,
    ...Object.entries(env).map(([name, value]) => `export ${name}=${shellWord(value)}`),
    `set -- ${(job.args ?? []).map(shellWord).join(' ')}`,
  ];
  return [
    ['run', `${start.join('\n')}\n${job.script}\n`],
    ...Object.entries(job.files ?? {}).map(([name, content]): [string, FileContent] => [`files/${name}`, content]),
    ...Object.entries(files).map(([path, text]): [string, FileContent] => [`project/${path}`, text]),
    ...(keeps.includes('project') ? [['keeps', 'project\n'] as [string, FileContent]] : []),
  ];
}

/** The kit's files, by their paths. `without` are paths of the source that the build must not see. */
export function kitOf(steps: KitStep[], without: string[] = []): Record<string, FileContent> {
  const folderOf = (place: number): string => `steps/${String(place + 1).padStart(2, '0')}`;
  return {
    build: BUILD,
    place: `#!/bin/bash\n${ARRANGE}\n${PLACE}`,
    without: without.map((path) => `${path}\0`).join(''),
    ...Object.fromEntries(
      steps.flatMap((step, place) => filesOf(step).map(([path, content]) => [`${folderOf(place)}/${path}`, content])),
    ),
    [`${folderOf(steps.length - 1)}/last`]: 'It builds the project.\n',
  };
}
