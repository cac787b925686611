/** The files of Maven's repositories, as a rehearsal asks for them: `ID/SCHEME/HOST/FOLDER/~/PATH`. */
import { posix } from 'node:path';
import type { Item } from '../../../contracts/language.ts';

export interface Request {
  /** The repository's, as the project has them. */
  id: string;
  url: string;
  path: string;
  /** Of the folder that the file is in, where that is a version's. */
  artifact?: { group: string; name: string; version: string };
  /** It lists versions, and so changes with time. */
  isList: boolean;
  isChecksum: boolean;
}

const MAX_LENGTH = 1000;
const REQUEST = /^([^/]+)\/(https?)\/([\w.:[\]-]+(?:\/[\w.%+~@=-]+)*?)\/~\/((?:[\w.+~$@-]+\/)+)([\w.+~$@-]+)$/;

/** Nothing for a text that names no file in a repository's layout. */
export function requestOf(text: string): Request | undefined {
  const [, id, scheme, place, folder, file] = (text.length <= MAX_LENGTH && REQUEST.exec(text)) || [];
  if (!file || /\/(\.|%2e){1,2}(\/|$)/i.test(text)) return undefined;
  const [version, name, ...group] = folder!.split('/').reverse().slice(1);
  const isList = /^maven-metadata\.xml(\.\w+)?$/.test(file);
  const isOwn = group.length > 0 && file.startsWith(`${name}-${version!.replace(/SNAPSHOT$/, '')}`);
  if (!isList && !isOwn) return undefined;
  const artifact = isOwn ? { group: group.reverse().join('.'), name: name!, version: version! } : undefined;
  const isChecksum = /\.(md5|sha\d+)$/.test(file);
  return { id: id!, url: `${scheme}://${place}`, path: folder + file, artifact, isList, isChecksum };
}

/** Of a rehearsal's answer. */
function fetchedIn(answer: string): (Request & { text: string; sum: string })[] {
  return [...answer.matchAll(/^(sha256:[\da-f]{64}) (\S+)$/gm)].flatMap(([, sum, text]) => {
    const request = requestOf(text!);
    return request && !request.isChecksum ? { ...request, text: text!, sum: sum! } : [];
  });
}

/** A snapshot gets the name that it has in a local repository, so that it needs no list. */
export function itemsOf(answer: string): Item[] {
  const items = fetchedIn(answer).flatMap(({ artifact, path, text, sum }): Item[] => {
    if (!artifact) return [];
    const { group, name, version } = artifact;
    const local = version.endsWith('-SNAPSHOT') ? path.replace(/\d{8}\.\d{6}-\d+(?=[^/]*$)/, 'SNAPSHOT') : path;
    const aside = /\.(pom|module|asc)$/.test(path) || undefined;
    return [{ name: `${group}/${name}`, version, sum, path: local, url: text, aside }];
  });
  return [...new Map(items.map((item) => [item.path, item])).values()];
}

/** A line for each artifact whose versions were asked for: its folder, and a list from which the client picks as it did. */
export function versionLists(answer: string): string {
  const items = itemsOf(answer);
  const folders = new Set(fetchedIn(answer).flatMap(({ isList, path }) => (isList ? posix.dirname(path) : [])));
  const lines = [...folders].flatMap((folder) => {
    const own = items.filter(({ path }) => posix.dirname(posix.dirname(path)) === folder);
    own.sort((a, b) => a.version.localeCompare(b.version, 'en', { numeric: true }));
    const latest = (own.findLast(({ aside }) => !aside) ?? own.at(-1))?.version;
    const versions = [...new Set(own.map(({ version }) => `<version>${version}</version>`))].join('');
    const list = `<latest>${latest}</latest><release>${latest}</release><versions>${versions}</versions>`;
    return latest ? `${folder} <metadata><versioning>${list}</versioning></metadata>\n` : [];
  });
  return lines.join('');
}
