/** Finds the languages' projects in the sources that a recipe fetches. They are unpacked in a container. */
import { join } from 'node:path';
import { readManifest } from '../../../layers/tree/manifest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Description } from '../../contracts/format.ts';
import type { Language } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import { made } from '../../engine/planned.ts';
import { Project } from '../../project/project.ts';
import { SourceView } from '../../project/source-view.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import { formatTask } from '../format-step.ts';
import type { Source } from '../source/source.ts';
import unpack from './unpack.sh';
import { topsIn, treeOf, type Used } from './uses.ts';

const FOLDER = 'unpacked';

/** `languages` are those whose clients the build calls, and that have no project in its own folder. */
export async function usesUpstream(
  run: Run,
  root: Root,
  source: Source,
  { upstream = [] }: Description,
  languages: Language[],
): Promise<Used[]> {
  const { steps, reader } = run;
  const stack = [...layersOf(root), (await source.upstream(root, upstream))!.layer].map(made);
  const failure = new MplayerError('build-failed', 'The sources cannot be unpacked', { hint: 'Read the log.' });
  const args = upstream.flatMap(({ name, address }) => [
    name,
    /#(?:branch|tag|commit)=([^?]+)/.exec(address)?.[1] ?? 'HEAD',
  ]);
  const step = {
    name: 'deps',
    what: 'the sources',
    job: { script: script(unpack), args },
    output: FOLDER,
    failure,
    offline: failure,
  };
  const layer = made(await steps.aside().step(formatTask(steps, root, stack, step)));

  async function view(): Promise<SourceView> {
    await steps.bring([layer]);
    const entries = readManifest(steps.store, layer)!.filter(({ type }) => type === 'file' || type === 'link');
    const files = entries.map(({ path, mode }) => ({
      path: path.slice(FOLDER.length + 1),
      type: 'file' as const,
      mode,
    }));
    return new SourceView(new Project(join(layer.path, FOLDER)), files);
  }
  const { architecture } = root.platform.triplet;
  const all: Used[] = [];
  for (const language of languages) {
    const name = `upstream ${language.name} ${steps.name}`;
    for (const top of await reader.remember(name, layer.digest, async () => topsIn(await view(), language, true))) {
      const use = { language: language.name, top, own: false, options: [], upstream: true };
      const read = async (): ReturnType<Language['read']> =>
        language.read({ ...treeOf(await view()), shown: (path) => path }, use, architecture);
      const reading = await reader.remember(`${name} ${top}`, layer.digest, read).catch((error: unknown) => {
        if (error instanceof MplayerError) return error;
        throw error;
      });
      all.push({ language, use, reading });
    }
  }
  return all;
}
