// A stand-in for AlmaLinux and EPEL, with the older tools: rpm 4, dnf 4 and CMake 3.

import { publishRpms } from './fedora-build.mjs';
import { packagesOf } from './fedora-packages.mjs';

const RELEASE = '9';

const SYSTEM = {
  name: 'almalinux-release',
  release: `${RELEASE}.6`,
  provides: ['redhat-release'],
  osRelease: `NAME="AlmaLinux"\nID="almalinux"\nID_LIKE="rhel centos fedora"\nVERSION_ID="${RELEASE}.6"\n`,
  macros: `%almalinux ${RELEASE}\n%rhel ${RELEASE}\n%el${RELEASE} 1\n%dist .el${RELEASE}\n`,
  database: '/var/lib/rpm',
  // While a package is being built, its byte code has the time of the source.
  pythonPatch: `
    sed -i "s/if os.environ.get('SOURCE_DATE_EPOCH')/& and not os.environ.get('RPM_BUILD_ROOT')/" usr/lib/python3.*/py_compile.py
    chroot . python3 -m compileall -q usr/lib/python3.*/py_compile.py`,
  dnf: { name: 'dnf', debs: ['dnf'] },
};

const EPEL_MACROS = { name: 'epel-rpm-macros', files: { '/etc/rpm/macros.epel': `%epel ${RELEASE}\n` } };

const PLACES = {
  AppStream: /^(gcc.*|cmake|auto.*|libtool|rpm-build|libogg|python3-(devel|pip))$/,
  CRB: /^(meson|ninja-build|libogg-devel|python3-wheel)$/,
  epel: /^(cjson.*|epel-.*|python3-(build|installer))$/,
};

const placeOf = ({ name }) => Object.keys(PLACES).find((place) => PLACES[place].test(name)) ?? 'BaseOS';

const pathOf = (place) =>
  place === 'epel' ? `epel/${RELEASE}/Everything/x86_64` : `almalinux/${RELEASE}/${place}/x86_64/os`;

// AppStream also has a newer `tree`, in a module stream that nobody has enabled.
const MODULAR = { version: '99', tags: [`Release: 1.module_el${RELEASE}.6.0+1+abcd1234`] };

const MODULES = `
  cat > /tmp/modules.yaml <<END
---
document: modulemd
version: 2
data:
  name: tree
  stream: "99"
  version: 1
  context: abcd1234
  arch: x86_64
  summary: A stream
  description: A stream.
  license: { module: [MIT] }
  artifacts: { rpms: ["tree-0:99-1.module_el${RELEASE}.6.0+1+abcd1234.x86_64"] }
...
END
  modifyrepo_c --mdtype=modules /tmp/modules.yaml /www/${pathOf('AppStream')}/repodata`;

const REPOSITORIES = ['BaseOS', ...Object.keys(PLACES)].map((place) => ({
  path: pathOf(place),
  release: `1.el${RELEASE}`,
  takes: (item) =>
    place === 'AppStream' && item.name === 'tree' ? { ...item, ...MODULAR } : placeOf(item) === place && item,
}));

export async function make(context, more = []) {
  await publishRpms(context, [...packagesOf(context.root, SYSTEM), EPEL_MACROS, ...more], REPOSITORIES);
  await context.run(MODULES);
  return {
    mirrors: { alma: '/almalinux', epel: '/epel' },
    keyrings: { alma: context.key.armored, epel: context.key.armored },
    distro: `alma ${RELEASE}`,
  };
}
