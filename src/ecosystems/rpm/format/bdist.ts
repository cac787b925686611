/** The reader of [bdist_rpm] in setup.cfg, which says what a Python project's metadata cannot. */
import type { PlanOptions, Reading } from '../../../contracts/format.ts';
import type { Requirement } from '../../../contracts/request.ts';
import type { Listed } from '../../../package/model.ts';
import type { Project } from '../../../project/project.ts';
import { iniSection } from '../../../rules/python/settings.ts';
import type { IniSection } from '../../../text/python-ini.ts';
import { badInput } from '../../../text/read.ts';
import { foldersNamedIn } from '../../../text/words.ts';
import { tripletName, type Triplet } from '../../../triplet.ts';
import { requireAllowed } from '../../withheld.ts';
import { parseRequirements } from '../syntax/requirements.ts';
import type { Own } from './tags.ts';

const FILE = 'setup.cfg';
const RELATIONS = { requires: 'Requires', provides: 'Provides', conflicts: 'Conflicts', obsoletes: 'Obsoletes' };
const TAGS = {
  name: 'Name',
  version: 'Version',
  serial: 'Epoch',
  group: 'Group',
  vendor: 'Vendor',
  packager: 'Packager',
  distribution_name: 'Distribution',
  force_arch: 'BuildArch',
};
const SCRIPTLETS = {
  pre_install: 'pre',
  post_install: 'post',
  pre_uninstall: 'preun',
  post_uninstall: 'postun',
  verify_script: 'verifyscript',
};
const KEYS = [
  ...[RELATIONS, TAGS, SCRIPTLETS].flatMap(Object.keys),
  ...['build_requires', 'doc_files', 'no_autoreq', 'release'],
].flatMap((key) => [key, key.replaceAll('_', '-')]);

function readOptions(project: Project, warn: PlanOptions['warn']): IniSection {
  const entries = [...iniSection(project, FILE, 'bdist_rpm', KEYS, warn)];
  return new Map(
    entries
      .filter(([, { value }]) => value !== '')
      .map(([key, { value, line }]) => [key.replaceAll('-', '_'), { value: value.replaceAll('%%', '%'), line }]),
  );
}

export async function readBdist(project: Project, triplet: Triplet, options: PlanOptions): Promise<Reading> {
  const path = project.path(FILE);
  const section = readOptions(project, options.warn);
  const listed = (key: string): string[] =>
    parseRequirements(section.get(key)?.value ?? '', path, section.get(key)?.line);
  const requirements = (key: string): Requirement[] => listed(key).map((text) => ({ text, from: path }));

  const tags = [
    ...Object.entries(TAGS).flatMap(([key, tag]) => (section.has(key) ? [[tag, section.get(key)!.value]] : [])),
    ...Object.entries(RELATIONS).flatMap(([key, tag]) => listed(key).map((text) => [tag, text])),
    ...(/^(1|true|yes|on)$/i.test(section.get('no_autoreq')?.value ?? '') ? [['AutoReq', 'no']] : []),
  ];
  await requireAllowed(
    project,
    FILE,
    Object.keys(SCRIPTLETS).flatMap((key) => section.get(key)?.value ?? []),
  );
  const scriptlets = Object.entries(SCRIPTLETS).flatMap(([key, name]) => {
    const entry = section.get(key);
    if (entry && !project.has(entry.value))
      throw badInput(
        path,
        entry.line,
        `there is no file ${entry.value}`,
        "Name the script by its path from the project's folder.",
      );
    return entry ? [`%${name}\n${project.text(entry.value)}\n`] : [];
  });

  const own: Own = { text: scriptlets.join(''), tags: tags as [string, string][] };
  const documents = section.get('doc_files')?.value.match(/[^\s,]+/g) ?? [];
  const said = {
    own,
    named: foldersNamedIn(own.text),
    listed: documents.map((name): Listed => ({
      kind: 'matches',
      by: FILE,
      pattern: name.replace(/\/+$/, ''),
      to: '/usr/share/doc/${name}/',
    })),
    dependencies: { required: requirements('build_requires'), optional: requirements('requires') },
    declareIn: `build_requires under [bdist_rpm] in ${FILE}`,
  };
  return {
    path,
    origin: 'python',
    nameScope: tripletName({ ...triplet, architecture: 'noarch' }),
    describe: () => said,
  };
}
