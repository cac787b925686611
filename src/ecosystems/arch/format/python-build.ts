/** Installs a Python project into /install_root. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import type { Project } from '../../../project/project.ts';
import { USE_DECODED, decodedSettings } from '../../../rules/python/project.ts';
import { METADATA_SCRIPT } from '../../../rules/python/metadata.ts';
import type { BuildAction } from '../../../contracts/format.ts';
import type { Rule } from '../../../rules/index.ts';
import { ARCH_ENV } from './makepkg.ts';
import { NOTES } from './package-action.ts';

/**
 * Turns the metadata into a PKGBUILD's variables. setup.py may need the project's build dependencies even to give its
 * name, so this is part of the build. Other packages may ask for the name without python-, as multipackager set it.
 */
const VARIABLES = `
import json, os, re, shlex, sys
metadata = json.load(open(sys.argv[1]))
name, (epoch, _, version) = metadata['name'], metadata['version'].rpartition('!')
name = re.sub(r'[^A-Za-z0-9@._+-]+', '-', name)
version = re.sub(r'[^A-Za-z0-9.+~]+', '_', version)
compiled = any(re.search(r'[.]so([.][0-9]+)*$', file) for _, _, files in os.walk('/install_root') for file in files)
plain = dict(pkgname='python-' + name, pkgver=version, epoch=epoch, url=''.join(metadata['url'].split()),
             pkgdesc=' '.join((metadata['summary'] or metadata['description']).split()))
lists = dict(arch=os.environ['CARCH'] if compiled else 'any', license=metadata['license'].split('\\n')[0].strip(),
             provides=os.path.isfile('setup.py') and name + '=' + version)
for key, value in plain.items():
    value and print('%s=%s' % (key, shlex.quote(value)))
for key, value in lists.items():
    value and print('%s+=(%s)' % (key, shlex.quote(value)))
`;

/**
 * setup.py installs by itself: a wheel would put data files with absolute paths among the modules. A script runs
 * first, and what it installs, or the packages that it leaves in dist, are the result.
 * Arguments: the script or nothing, and whether to write the variables.
 */
const SCRIPT = `${USE_DECODED}
cd /project
shopt -s nullglob
if [ -n "$1" ]; then
  rm -f dist/*.pkg.tar*
  bash "./$1" /install_root
  finished=(dist/*.pkg.tar.{xz,zst,gz}*)
  if [ \${#finished[@]} != 0 ]; then install -D -m 644 -t ${NOTES}/finished "\${finished[@]}"; exit; fi
fi
[ -z "$2" ] || python -B ${FILES}/metadata.py /tmp/metadata.json
if [ -n "$(ls -A /install_root)" ]; then :
elif [ -f setup.py ]; then
  rm -rf build/{lib,lib.*,temp.*,scripts-*,bdist.*}
  python -c 'import setuptools, runpy, sys; sys.argv[0] = "setup.py"; runpy.run_path("setup.py", run_name="__main__")' \\
    install --prefix=/usr --root=/install_root --optimize=1
else
  rm -rf build/{lib,lib.*,temp.*,scripts-*,bdist.*}
  python -m build --wheel --no-isolation --skip-dependency-check --outdir /tmp/wheel
  python -m installer --destdir=/install_root /tmp/wheel/*.whl
fi
if [ -n "$2" ] && [ -n "$(ls -A /install_root)" ]; then
  mkdir ${NOTES} && python -I ${FILES}/variables.py /tmp/metadata.json > ${NOTES}/variables
fi
`;

/** With `described`, a PKGBUILD has the metadata already. */
export function pythonAction(project: Project, rule: Rule, carch: string, described: boolean): BuildAction {
  return {
    job: {
      script: SCRIPT,
      args: [rule.name === 'script' ? rule.file : '', described ? '' : 'variables'],
      // The order of a set in compiled modules follows the hash seed.
      env: { ...ARCH_ENV, CARCH: carch, PYTHONHASHSEED: '0' },
      files: { ...decodedSettings(project), 'metadata.py': METADATA_SCRIPT, 'variables.py': VARIABLES },
    },
    output: 'install_root',
    facts: { rule: rule.file },
    sourcePath: 'project',
    resumable: false,
  };
}
