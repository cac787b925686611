# Turns the metadata into a PKGBUILD's variables. setup.py may need the project's build dependencies even to give its
# name, so this is part of the build. Other packages may ask for the name without python-, as multipackager set it.

import json, os, re, shlex, sys
metadata = json.load(open(sys.argv[1]))
name, (epoch, _, version) = metadata['name'], metadata['version'].rpartition('!')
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
