/** The reader of what a Python project's build says of it. setup.py must run to tell, so this comes after the build. */
import { MplayerError } from '../../store/error.ts';
import type { About } from '../project/readers/fields.ts';
import { oneLine } from '../text/lines.ts';
import type { Blueprint } from './model.ts';
import type { Node } from './tree.ts';

/** No more of a file is read. */
const MAX_BYTES = 1 << 20;

const METADATA =
  /^install_root\/(\.mplayer|usr\/.*\/python3[^/]*\/[^/]+-packages)\/[^/]+(\.dist-info\/METADATA|\.egg-info(\/PKG-INFO)?)$/;

const essence = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** A whole README does not suit a package: its first paragraphs of running text do. */
function introduction(text: string, summary: string): string {
  const blocks = text
    .replace(/```.*?```/gs, '')
    .split(/\n[ \t]*\n/)
    .slice(0, 100)
    .map((block) => block.replace(/^\n+/, '').slice(0, 4000));
  const prose = blocks.filter((block) => /^[*`]*[\p{L}\d]/u.test(block) && !/^[ \t]*[-=~^]{3,}|[<{|]|::$/m.test(block));
  const plain = prose.map((block) => oneLine(block).replace(/!?\[([^[\]]*)\]\([^()]*\)|\*\*/g, '$1'));
  return plain
    .filter((block) => essence(block) !== essence(summary))
    .slice(0, 3)
    .join('\n\n');
}

/** The format is that of an email, whose body is the long description. Old tools fold that into a header. */
export function parseMetadata(text: string): About {
  const [, head = '', body = ''] = /^(.*?)(?:\n\n(.*))?$/s.exec(text.slice(0, MAX_BYTES).replaceAll('\r\n', '\n'))!;
  const fields = head.split(/\n(?![ \t])/).map((field) => /^([\w-]+):[ \t]*(.*)/s.exec(field) ?? []);
  const all = (name: string): string[] =>
    fields.flatMap(([, key, value]) => (key?.toLowerCase() === name && value !== 'UNKNOWN' && value!.trim()) || []);
  const first = (...names: string[]): string => names.flatMap(all)[0] ?? '';
  function person(role: string): string {
    const [, named = '', address = ''] =
      /^(?:"?([^<"]*)"?\s*<)?([^\s<>,]+@[^\s<>,]+)/.exec(first(`${role}-email`).slice(0, 500)) ?? [];
    return address && `${named.trim() || first(role) || address.split('@')[0]} <${address}>`;
  }
  const [name, nameless] = [oneLine(first('name')), first('maintainer', 'author')];
  const summary = oneLine(first('summary')) || name;
  const urls = all('project-url').map((line) => line.split(/,(.*)/s).map((part) => part.trim()));
  const licence = first('license-expression', 'license');
  const classified = all('classifier')
    .find((one) => one.startsWith('License :: '))
    ?.split(' :: ')
    .at(-1);
  return {
    name,
    version: { release: oneLine(first('version')) || '0.0.0' },
    summary,
    description:
      introduction(body.trim() || first('description').replace(/\n {7}[ |]/g, '\n'), summary) ||
      `This package holds the Python project ${name}.`,
    license: oneLine(((licence.includes('\n') || !licence) && classified) || licence.split('\n')[0]!) || 'Unknown',
    homepage: (first('home-page') || (urls.find(([label]) => essence(label!) === 'homepage') ?? urls[0])?.[1])?.replace(
      /[\s\p{Cc}]/gu,
      '',
    ),
    maintainer: oneLine(
      person('maintainer') || person('author') || `${nameless || 'unknown'} <unknown@unknown.invalid>`,
    ).replace(/[,#]/g, ''),
  };
}

/** What mplayer.toml says stays. Finished packages can do without a name. */
export function withMetadata(project: Blueprint, installed: Node[], isFinished: boolean): Blueprint {
  const file = installed.find(({ path, content }) => content && METADATA.test(path));
  const given = Object.entries(project.about).filter(([field, value]) =>
    field === 'version' ? project.about.version.release : value,
  );
  const about = { ...parseMetadata(file?.content!.read(MAX_BYTES).toString() ?? ''), ...Object.fromEntries(given) };
  if (!isFinished && !/^\w/.test(about.name))
    throw new MplayerError('bad-input', 'The Python project has no name that a package can have', {
      hint: 'Set name in its setup.py or pyproject.toml.',
    });
  const noted = installed.find(({ path }) => path === 'install_root/.mplayer/name')?.content?.start;
  const [name, spelling] = [about.name, project.about.name || noted || about.name].map((text) =>
    text.replace(/[^\w.+-]+/g, '-'),
  );
  const version = { ...about.version, epoch: project.about.version.epoch };
  return { ...project, about: { ...about, name: name!, version }, spelling };
}
