/** Where one language's steps run. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import type { Language, Texts, Use } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import type { Planned } from '../../engine/planned.ts';
import type { LanguageRole } from '../../engine/refs.ts';
import type { Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import { idOf } from './uses.ts';

export interface Site {
  readonly run: Run;
  readonly language: Language;
  readonly use: Use;
  /** With the toolchain and the project's packages. */
  readonly root: Root;
  /** The language's own layers so far. */
  readonly layers: readonly Planned[];
  /** Puts the toolchain on the search path. */
  readonly path: string;
}

export const roleOf = ({ use }: Site, name: string): LanguageRole => `deps ${idOf(use)} ${name}`;

/** The job, set to start in the folder of the language's project. */
export function onSite({ use, path }: Site, job: Job, before = ''): Job {
  const start = script({ SOURCE: '/project', TOP: use.top }, path, 'mkdir -p "/project/$TOP" && cd "/project/$TOP"');
  return { ...job, script: [before, start, job.script].join('\n') };
}

/** For a recipe. */
export const digestsOf = (files: Texts = {}): Record<string, Digest> =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, digestOf(text)]));

/** Writes files into a folder that nothing else has written to. */
export function layOut(folder: string, files: Texts = {}): void {
  for (const [path, text] of Object.entries(files)) {
    if (path.split('/').includes('..')) throw new Error(`${path} leads out of its folder`);
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), text);
  }
}
