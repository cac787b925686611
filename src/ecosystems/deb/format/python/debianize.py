# Has stdeb write debian/, from the metadata and stdeb.cfg as JSON. stdeb gets a stand-in for the project, so this also
# serves a project without a setup.py. Its own bdist_deb would build from an sdist, which often lacks needed files.

import configparser, json, os, re, runpy, subprocess, sys, textwrap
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
for_dpkg = runpy.run_path(os.path.join(os.path.dirname(__file__), 'upstream-version.py'))['for_dpkg']
epoch, version = for_dpkg(metadata['version'])
if epoch:
    settings.setdefault('epoch', epoch)
settings.setdefault('maintainer', (metadata['maintainer'] or 'unknown <unknown@unknown.invalid>').replace(',', '').replace('#', ''))
# stdeb names its MIME and udev files after the Python 2 package.
settings['package'] = settings.setdefault('package3', 'python3-' + name.lower().replace('_', '-'))
patch, level = settings.pop('stdeb-patch-file', ''), settings.pop('stdeb-patch-level', '0')
if patch:
    subprocess.check_call(['patch', '--batch', '-p' + level, '-i', patch])
with open('stdeb.cfg', 'w', encoding='utf-8') as file:
    file.write('[DEFAULT]\n')
    for key, value in settings.items():
        file.write('%s = %s\n' % (key, re.sub(r'%%|%(?!\()', '%%', value.replace('\n', ' '))))

class Project(setuptools.Distribution):
    def has_ext_modules(self):
        return compiled

    def get_command_obj(self, command, create=True):
        raise DistutilsModuleError(command)

# A whole README does not suit a control file: its first paragraphs of running text do.
def introduction(text, summary):
    blocks = [block.strip('\n') for block in re.split(r'\n\s*\n', re.sub(r'(?s)```.*?```', '', text))]
    prose = [' '.join(block.split()) for block in blocks if re.match(r'[*`]*\w', block) and not re.search(r'(?m)^\s*[-=~^]{3,}|[<{|]|::$', block)]
    plainly = [re.sub(r'!?\[([^]]*)\]\([^)]*\)|\*\*', r'\1', block) for block in prose]
    kept = [block for block in plainly if re.sub(r'\W', '', block.lower()) != re.sub(r'\W', '', summary.lower())][:3]
    lines = '\n\n'.join(textwrap.fill(block, 78) for block in kept or ['This package holds the Python project %s.' % name])
    return re.sub(r'(?m)^\.', ' .', lines)

project = Project()
for field, value in dict(
    name=name,
    version=version,
    description=metadata['summary'] or name,
    long_description=introduction(metadata['description'], metadata['summary']),
    url=metadata['url'] or 'UNKNOWN',
).items():
    setattr(project.metadata, field, value)
command = debianize(project)
command.ensure_finalized()
command.run()
