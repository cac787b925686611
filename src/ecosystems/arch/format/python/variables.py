# Turns the metadata into a PKGBUILD's variables. setup.py may need the project's build dependencies even to give its
# name, so this is part of the build. Other packages may ask for the name without python-, as multipackager set it.

import json, os, re, runpy, shlex, sys
metadata = json.load(open(sys.argv[1]))
spell = runpy.run_path(os.path.join(os.path.dirname(__file__), 'version.py'))['spell']
# To pacman, letters right after a number mark a pre-release, and capitals come first.
name, (epoch, version) = metadata['name'], spell(metadata['version'], '{}', '.post', 'DEV')
name = re.sub(r'[^A-Za-z0-9@._+-]+', '-', name)
version = re.sub(r'[^A-Za-z0-9.+~]+', '_', version)
compiled = any(re.search(r'[.]so([.][0-9]+)*$', file) for _, _, files in os.walk('/install_root') for file in files)
plain = dict(pkgname='python-' + name, pkgver=version, epoch=epoch, url=''.join(metadata['url'].split()),
             pkgdesc=' '.join((metadata['summary'] or metadata['description']).split()))
lists = dict(arch=os.environ['CARCH'] if compiled else 'any', license=metadata['license'].split('\n')[0].strip(),
             provides=os.path.isfile('setup.py') and name + '=' + version)
for key, value in plain.items():
    value and print('%s=%s' % (key, shlex.quote(value)))
for key, value in lists.items():
    value and print('%s+=(%s)' % (key, shlex.quote(value)))
