/** A Python project, with the options of setup.cfg's [bdist_rpm]. Its metadata is read from what the build installs. */
import type { Plan, PlanOptions } from '../../../../contracts/format.ts';
import type { Requirement } from '../../../../contracts/request.ts';
import type { Rule } from '../../../../contracts/rule.ts';
import { script } from '../../../../contracts/script.ts';
import type { Project } from '../../../../project/project.ts';
import { FLAG_RETRIES } from '../../../../rules/flags.ts';
import { forRule } from '../../../../rules/index.ts';
import { BACK_END } from '../../../../rules/languages/python/index.ts';
import { pythonPrelude } from '../../../../rules/python/prepare.ts';
import { buildSystemRequires } from '../../../../rules/wants/python.ts';
import { iniSection, decodedSettings } from '../../../../rules/python/settings.ts';
import versionScript from '../../../../rules/python/version.py';
import type { IniSection } from '../../../../text/python-ini.ts';
import { badInput } from '../../../../text/read.ts';
import { tripletName, type Triplet } from '../../../../triplet.ts';
import { policyFor } from '../../../policy.ts';
import { requireAllowed } from '../../../withheld.ts';
import { PROVIDERS } from '../../providers.ts';
import { CONVENTIONS } from '../conventions.ts';
import { PACK, packageAction } from '../package-action.ts';
import { parseRequirements } from '../../syntax/requirements.ts';
import { TOOLCHAIN, rpmEnv } from '../../syntax/target.ts';
import buildScript from './build.sh';
import packageScript from './package.sh';
import writeSpec from './write-spec.py';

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

const BUILD = script(pythonPrelude(CONVENTIONS), buildScript);
const PACKAGE = script(PACK, packageScript);

function readOptions(project: Project, warn: PlanOptions['warn']): IniSection {
  const entries = [...iniSection(project, FILE, 'bdist_rpm', KEYS, warn)];
  return new Map(
    entries
      .filter(([, { value }]) => value !== '')
      .map(([key, { value, line }]) => [key.replaceAll('-', '_'), { value: value.replaceAll('%%', '%'), line }]),
  );
}

export async function planPython(project: Project, triplet: Triplet, options: PlanOptions, rule: Rule): Promise<Plan> {
  const path = project.path(FILE);
  const section = readOptions(project, options.warn);
  const listed = (key: string): string[] =>
    parseRequirements(section.get(key)?.value ?? '', path, section.get(key)?.line);
  const from =
    (source: string) =>
    (text: string): Requirement => ({ text, from: source });

  const tags = [
    ['Release', options.revision],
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

  const tools = [
    'python3-devel',
    'python3-setuptools',
    ...(rule.file === 'pyproject.toml' ? ['python3-pip', 'python3-wheel'] : []),
  ];
  const backend = (await buildSystemRequires(project)).map((name) => `python3dist(${name})`);
  const wrap = packageAction(scriptlets.join(''), '', rpmEnv(triplet), options.revision, await policyFor(options));
  return {
    nameScope: tripletName({ ...triplet, architecture: 'noarch' }),
    toolchain: TOOLCHAIN,
    ruleTools: forRule(rule.file, tools),
    describe: () => ({
      dependencies: {
        required: [
          ...listed('build_requires').map(from(path)),
          ...backend.map((text) => ({ text, from: project.path('pyproject.toml'), replaceable: true as const })),
        ],
        optional: listed('requires').map(from(path)),
      },
      build: {
        job: {
          script: BUILD,
          args: [
            rule.file,
            ...(section
              .get('doc_files')
              ?.value.split(/[\s,]+/)
              .filter(Boolean) ?? []),
          ],
          env: rpmEnv(triplet),
          files: decodedSettings(project),
        },
        output: 'install_root',
        facts: { rule: rule.file },
        sourcePath: 'project',
        resumable: false,
        retries: FLAG_RETRIES,
        language: BACK_END,
      },
      declareIn: `build_requires under [bdist_rpm] in ${FILE}`,
      search: section.has('build_requires') ? undefined : { providers: PROVIDERS, wants: [] },
      package: {
        ...wrap,
        job: {
          ...wrap.job,
          script: PACKAGE,
          args: [`.${triplet.type}${triplet.release}`],
          files: {
            ...wrap.job.files,
            'version.py': versionScript,
            'write-spec.py': writeSpec,
            'tags.json': JSON.stringify(tags),
            scriptlets: scriptlets.join(''),
          },
        },
      },
    }),
  };
}
