/** The manual pages that a project has written for Sphinx. */
import { dirname } from 'node:path';
import { needsOf, type Want } from '../../contracts/need.ts';
import { at, textsOf } from '../../project/manifests.ts';
import { treeOf, type SourceView } from '../../project/source-view.ts';
import { tomlIfAny } from '../../project/toml.ts';
import { captures } from '../run-time/sightings.ts';

/** Every new project has an entry for its whole manual, which starts at the index. That is no page of a command. */
const OWN_PAGE =
  /^man_pages\s*=\s*\[[^]{0,2000}?\(\s*["'](?!(?:index|contents)["'])[\w/.-]+["']\s*,\s*["'][\w.-]+["']/m;

/** `folder` has conf.py. That may import the project, and so needs its requirements as well as its own extensions. */
export function sphinxPagesIn(source: SourceView): { folder: string; wants: Want[] } | undefined {
  const from = source
    .matching(/^(docs?|man|documentation)\/([^/]+\/)?conf\.py$/)
    .find((path) => OWN_PAGE.test(source.text(path)));
  if (!from) return undefined;
  const listed = /^extensions\s*=\s*\[([^\]]{0,4000})\]/m.exec(source.text(from).replace(/#.*/g, ''))?.[1] ?? '';
  const required = textsOf(at(tomlIfAny(treeOf(source), 'pyproject.toml'), 'project', 'dependencies'));
  const modules = [
    ...captures(listed, /["']((?:sphinxcontrib\.)?\w+)[\w.]*["']/g).filter((name) => name !== 'sphinx'),
    ...required.filter((text) => !text.includes(';')).flatMap((text) => /^[\w.-]+/.exec(text) ?? []),
  ];
  const needs = [...needsOf('command', ['sphinx-build']), ...needsOf('python', [...new Set(modules)])];
  return { folder: dirname(from), wants: needs.map((need) => ({ need, from })) };
}
