/** The scripts that turn a Python project into .deb files. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import { USE_DECODED } from '../../../rules/python/project.ts';

/**
 * Has stdeb write debian/, from the metadata and stdeb.cfg as JSON. stdeb gets a stand-in for the project, so this also
 * serves a project without a setup.py. Its own bdist_deb would build from an sdist, which often lacks needed files.
 */
export const DEBIANIZE = `
import configparser, json, re, subprocess, sys
import setuptools
from distutils.errors import DistutilsModuleError

# Python 3.12 dropped these two, which stdeb 0.10 uses.
vars(configparser).setdefault('SafeConfigParser', configparser.ConfigParser)
if not hasattr(configparser.ConfigParser, 'readfp'):
    configparser.ConfigParser.readfp = configparser.ConfigParser.read_file
from stdeb.command.debianize import debianize

metadata, sections = (json.load(open(path)) for path in sys.argv[1:3])
compiled = metadata['hasExtensions'] or sys.argv[3] != 'distutils'
name = re.sub(r'[^A-Za-z0-9_.+-]+', '-', metadata['name'])
plain = lambda text: re.sub(r'[-_. ]+', '-', text.lower())

settings = dict(sections.get('default', {}))
for section, values in sections.items():
    if plain(section) == plain(name):
        settings.update(values)
for key, value in metadata['options'].get('sdist_dsc', {}).items():
    settings[key.replace('_', '-')] = value
settings.setdefault('maintainer', (metadata['maintainer'] or 'unknown <unknown@unknown>').replace(',', '').replace('#', ''))
# stdeb names its MIME and udev files after the Python 2 package.
settings['package'] = settings.setdefault('package3', 'python3-' + name.lower().replace('_', '-'))
patch, level = settings.pop('stdeb-patch-file', ''), settings.pop('stdeb-patch-level', '0')
if patch:
    subprocess.check_call(['patch', '--batch', '-p' + level, '-i', patch])
with open('stdeb.cfg', 'w', encoding='utf-8') as file:
    file.write('[DEFAULT]\\n')
    for key, value in settings.items():
        file.write('%s = %s\\n' % (key, re.sub(r'%%|%(?!\\()', '%%', value.replace('\\n', ' '))))

class Project(setuptools.Distribution):
    def has_ext_modules(self):
        return compiled

    def get_command_obj(self, command, create=True):
        raise DistutilsModuleError(command)

project = Project()
for field, value in dict(
    name=name,
    version=metadata['version'],
    description=metadata['summary'] or name,
    long_description=metadata['description'] or 'UNKNOWN',
    url=metadata['url'] or 'UNKNOWN',
).items():
    setattr(project.metadata, field, value)
command = debianize(project)
command.ensure_finalized()
command.run()
`;

/**
 * Leaves each package unpacked in /install_root/NUMBER/tree, with the start of its file name in NUMBER/name.
 * Arguments: pybuild's build system, and the project's own script if it has one.
 */
export const BUILD = `
system=$1
export PYTHONDONTWRITEBYTECODE=1 DEB_BUILD_OPTIONS="\${DEB_BUILD_OPTIONS-} nocheck noautodbgsym"
shopt -s nullglob
mkdir /build
cd /project${USE_DECODED}
# What an earlier build left in the folder must not reach the package.
rm -rf deb_dist .pybuild dist/*.deb build/{lib,lib.*,temp.*,scripts-*,bdist.*}
read_metadata() { python3 ${FILES}/metadata.py /build/metadata.json; }
file_prefix() {
  python3 -c 'import json, re, sys; print("python3-" + re.sub(r"[^\\w.+-]+", "-", json.load(sys.stdin)["name"]))' < /build/metadata.json
}

if [ -n "$2" ]; then
  bash "./$2" /install_root
  cp -a /install_root /build/staged
  find /install_root -mindepth 1 -delete
  number=0
  for deb in deb_dist/*.deb dist/*.deb; do
    [[ $deb != *-dbgsym_* ]] || continue
    mkdir /install_root/$((++number))
    dpkg-deb --raw-extract "$deb" /install_root/$number/tree
    dpkg-deb --field "$deb" Package > /install_root/$number/name
  done
  if [ $number = 1 ] && read_metadata; then file_prefix > /install_root/1/name; fi
  if [ $number != 0 ] || [ -z "$(find /build/staged ! -type d -print -quit)" ]; then exit; fi
  system=staged
fi

read_metadata
rm -rf stdeb.cfg debian/{changelog,compat,control,files,rules,source,watch}
python3 ${FILES}/debianize.py /build/metadata.json ${FILES}/stdeb.json $system
# The package step makes the archive, once it has put the revision in.
printf '\\noverride_dh_builddeb:\\n' >> debian/rules
if [ $system = staged ]; then
  printf 'override_dh_auto_configure override_dh_auto_build override_dh_auto_test override_dh_usrlocal:\\n' >> debian/rules
  printf 'override_dh_auto_install:\\n\\tcp -aT /build/staged debian/$(shell dh_listpackages)\\n' >> debian/rules
else
  export PYBUILD_SYSTEM=$system
fi
eval "$(dpkg-architecture --print-set)"
debian/rules binary

mkdir /install_root/1
file_prefix > /install_root/1/name
package=$(dh_listpackages)
mv "debian/$package" /install_root/1/tree
cd /install_root/1/tree
# Only setup.py says beforehand whether anything is compiled.
if [ $system != distutils ] && ! find . -type f -exec file --brief -- {} + | grep -E '^(set[ug]id,? )*ELF' > /dev/null; then
  sed -i 's/^Architecture: .*/Architecture: all/' DEBIAN/control
  for script in DEBIAN/p{ostinst,rerm}; do [ ! -e $script ] || sed -i "s/$package:$DEB_HOST_ARCH/$package/g" $script; done
fi
`;

/** Arguments: the release, and the Debian revision. Packages of one build may depend on each other's exact version. */
export const PACKAGE = `
for folder in /install_root/*; do
  cd "$folder/tree"
  field() { sed -n "s/^$1:[[:space:]]*//Ip" DEBIAN/control; }
  old=$(field Version)
  new=\${old%-*}-$2
  OLD=$old NEW=$new perl -pi -e 's/^(Version: *)\\Q$ENV{OLD}\\E$/$1$ENV{NEW}/i; s/\\(= *\\Q$ENV{OLD}\\E\\)/(= $ENV{NEW})/g' DEBIAN/control
  changelog=usr/share/doc/$(field Package)/changelog.Debian.gz
  if [ -f "$changelog" ] && [ ! -L "$changelog" ]; then
    zcat "$changelog" | sed "1s/([^)]*)/($new)/" | gzip -9n > /tmp/changelog
    cat /tmp/changelog > "$changelog"
    [ ! -e DEBIAN/md5sums ] || sed -i "s|^.*  $changelog\\$|$(md5sum "$changelog")|" DEBIAN/md5sums
  fi
  dpkg-deb -Zxz --build . "/output/$(cat ../name)-$1_\${new#*:}_$(field Architecture).deb"
done
`;
