/** What a project writes for people: its README, its manual page, and its files for pkg-config. */
import { basename } from 'node:path';
import { descriptionInManual, purposeInManual, sectionsOf, subtitleOf } from '../../text/prose.ts';
import { introductionIn } from '../../text/wording.ts';
import type { Context, FileReader } from './fields.ts';

/** A plain README beside a formatted one often only points to it. */
const readme = ({ source }: Context): string[] =>
  source
    .matching(/^README(\.(md|markdown|mkdn?|mdown|mdwn|rst|txt|adoc|org))?$/i)
    .sort((a, b) => source.text(b).length - source.text(a).length)
    .slice(0, 1);

/** From the paragraph that says what the project is. */
export const readmeIntroduction: FileReader = {
  files: readme,
  read: (path, { source, name }) => ({
    description: introductionIn(sectionsOf(source.text(path)), name)?.join('\n\n'),
  }),
};

export const readmeStart: FileReader = {
  files: readme,
  isProse: true,
  read(path, { source, name }) {
    const text = source.text(path);
    const sections = sectionsOf(text);
    const links = text.match(/https?:\/\/(git(hub|lab)\.com|codeberg\.org)\/[\w.-]+\/[\w.-]*\w/g) ?? [];
    const isOwn = (link: string): boolean => basename(link).toLowerCase().replace(/[_-]+/g, '-') === name;
    return {
      summary: [subtitleOf(text), ...(introductionIn(sections, name) ?? sections[0] ?? []).slice(0, 3)],
      description: sections[0]?.join('\n\n'),
      homepage: links.map((link) => link.replace(/\.git$/, '')).find(isOwn),
    };
  },
};

export const manualPage: FileReader = {
  /** Those that are named after the project, or else the only one. */
  files({ source, name }) {
    const pages = source
      .matching(/^([^/]+\/){0,3}[^/]+\.[1368](\.in)?$/)
      .filter((path) => !/(^|\/)tests?\//.test(path));
    const own = pages.filter((path) => basename(path).toLowerCase().startsWith(`${name}.`));
    return own.length > 0 || pages.length > 1 ? own : pages;
  },
  isProse: true,
  read: (path, { source }) => ({
    summary: purposeInManual(source.text(path)),
    description: descriptionInManual(source.text(path)),
  }),
};

export const pkgConfig: FileReader = {
  files: /^([^/]+\/)?[^/]+(?<!uninstalled)\.pc(\.in|\.cmake)?$/,
  isProse: true,
  read(path, { source }) {
    const value = (field: string): string | undefined =>
      new RegExp(`^${field}:([^@$\\n]+)$`, 'm').exec(source.text(path))?.[1];
    return { summary: value('Description'), homepage: value('URL') };
  },
};
