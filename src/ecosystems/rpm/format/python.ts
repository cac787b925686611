/** A Python project, with the options of setup.cfg's [bdist_rpm]. Its metadata is read from what the build installs. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import type { Project } from '../../../project/project.ts';
import { buildSystemRequires, iniSection } from '../../../rules/python/project.ts';
import type { IniSection } from '../../../text/python-ini.ts';
import { badInput } from '../../../text/read.ts';
import { tripletName, type Triplet } from '../../../triplet.ts';
import type { Plan, PlanOptions, Requirement } from '../../../contracts/format.ts';
import type { Rule } from '../../../rules/index.ts';
import { PACK } from './package-action.ts';
import { HANDED_ON, WRITE_SPEC } from './python-spec.ts';
import { parseRequirements } from './requirements.ts';
import { BUILD_ENV, TOOLCHAIN, rpmEnv } from './target.ts';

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

const INSTALLS = {
  // What an earlier build left would be installed as if it were new.
  'setup.py': `
rm -rf build/{lib,lib.*,scripts-*,temp.*,bdist.*}
python3 setup.py build
python3 setup.py install --skip-build --optimize=1 --root=/install_root --prefix=/usr`,
  'pyproject.toml': `
rm -rf build/{lib,lib.*,scripts-*,temp.*,bdist.*}
pip=(python3 -m pip --disable-pip-version-check --no-cache-dir)
"\${pip[@]}" wheel --verbose --no-build-isolation --no-deps --wheel-dir /tmp/wheels .
"\${pip[@]}" install --no-deps --no-index --no-compile --ignore-installed --no-warn-script-location --root /install_root --prefix /usr /tmp/wheels/*.whl
for site in /install_root/usr/lib*/python3*/site-packages; do
  # Without these, pip leaves the files to rpm.
  rm -f "$site"/*.dist-info/{RECORD,REQUESTED,direct_url.json}
  for folder in "$site"/*.dist-info; do echo rpm > "$folder/INSTALLER"; done
  python3 -m compileall -q -d "\${site#/install_root}" "$site" || :
done`,
  script: `
rm -f dist/*.rpm
bash "./$1" /install_root
for file in dist/*.rpm; do [[ $file = *src.rpm ]] || install -D -t ${HANDED_ON}/finished "$file"; done`,
};

/** Fedora's Python installs under /usr/local unless RPM_BUILD_ROOT is set. Arguments: the rule's file, then documents. */
function buildScript(install: string): string {
  return `
cd /project
shopt -s nullglob
export RPM_BUILD_ROOT=/install_root PYTHONHASHSEED=0
for file in ${FILES}/*; do cp --remove-destination "$file" .; done
${install}
shift
mkdir -p ${HANDED_ON}/doc
IFS=
for pattern; do for file in $pattern; do cp -RL -- "$file" ${HANDED_ON}/doc; done; done
metadata=(/install_root/usr/lib*/python3*/site-packages/*.{dist-info/METADATA,egg-info/PKG-INFO,egg-info})
if [ \${#metadata[@]} != 0 ] && [ -f "\${metadata[0]}" ]; then cp "\${metadata[0]}" ${HANDED_ON}/metadata
elif [ ! -d ${HANDED_ON}/finished ]; then
  mkdir /tmp/egg
  python3 -c 'import setuptools, runpy; runpy.run_path("setup.py", run_name="__main__")' egg_info --egg-base /tmp/egg
  cp /tmp/egg/*/PKG-INFO ${HANDED_ON}/metadata
fi
`;
}

/** Argument: what follows the name in a package's file name. */
const PACKAGE = `${PACK}
if [ -d ${HANDED_ON}/finished ]; then
  for file in ${HANDED_ON}/finished/*; do
    install -m 644 "$file" "/output/$(rpm --query --nosignature --queryformat "%{NAME}$1-%{VERSION}-%{RELEASE}.%{ARCH}.rpm" --package "$file")"
  done
  exit
fi
python3 -I ${FILES}/write-spec.py > /tmp/python.spec
rm -r ${HANDED_ON}
name=$(rpmspec "\${options[@]}" --query --queryformat "%{NAME}$1-%{VERSION}-%{RELEASE}.%{ARCH}.rpm" /tmp/python.spec)
pack /tmp/python.spec "$name"
`;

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

  const install = rule.name === 'script' ? INSTALLS.script : INSTALLS[rule.file as 'setup.py' | 'pyproject.toml'];
  const tools = [
    'python3-devel',
    'python3-setuptools',
    ...(rule.file === 'pyproject.toml' ? ['python3-pip', 'python3-wheel'] : []),
  ];
  const backend = (await buildSystemRequires(project)).map((name) => `python3dist(${name})`);
  // Python's tools get these files as mplayer decoded them.
  const decoded = [FILE, 'pyproject.toml']
    .filter((file) => project.has(file))
    .map((file) => [file, project.text(file)] as const);
  return {
    nameScope: tripletName({ ...triplet, architecture: 'noarch' }),
    toolchain: TOOLCHAIN,
    ruleTools: tools.map(from(`the build rule for ${rule.file}`)),
    describe: () => ({
      dependencies: {
        required: [...listed('build_requires').map(from(path)), ...backend.map(from(project.path('pyproject.toml')))],
        optional: listed('requires').map(from(path)),
      },
      build: {
        job: {
          script: buildScript(install),
          args: [
            rule.file,
            ...(section
              .get('doc_files')
              ?.value.split(/[\s,]+/)
              .filter(Boolean) ?? []),
          ],
          env: BUILD_ENV,
          files: Object.fromEntries(decoded),
        },
        output: 'install_root',
        facts: { rule: rule.file },
        sourcePath: 'project',
        resumable: false,
      },
      package: {
        job: {
          script: PACKAGE,
          args: [`.${triplet.type}${triplet.release}`],
          env: rpmEnv(triplet),
          files: { 'write-spec.py': WRITE_SPEC, 'tags.json': JSON.stringify(tags), scriptlets: scriptlets.join('') },
        },
        output: 'output',
        facts: { revision: options.revision },
      },
    }),
  };
}
