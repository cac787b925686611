# Prints a spec for the installed distribution, as bdist_rpm would, with the tags of tags.json in place of its own.
# It runs on every Python from 3.4. Arguments: the folder that the build left its notes in, and the job's files.
#
# rpm looks for sections, conditionals and comments after it has expanded a line, so no escape hides those: a no-break
# space in front does. A backslash would hide the percent sign after it, or join two lines.

import email, json, os, re, runpy, subprocess, sys

notes, files = sys.argv[1:]

def read(path):
    return open(path, encoding='utf-8', errors='replace').read()

def literal(text):
    escaped = text.replace('%', '%%').replace('\\', '\\%{nil}')
    return re.sub(r'(?mi)^(?=[ \t\v\f]*(#|%%[a-z]))', '\u00a0', escaped)

metadata = email.message_from_string(read(notes + '/metadata'))

def field(*names):
    values = [value.strip() for name in names for value in metadata.get_all(name, [])]
    return next((value for value in values if value not in ('', 'UNKNOWN')), '')

def licence():
    named = [text.split(' :: ')[-1] for text in metadata.get_all('Classifier', []) if text.startswith('License :: ')]
    text = field('License-Expression', 'License')
    return named[0] if named and ('\n' in text or not text) else text.split('\n')[0] or 'Unknown'

def is_native(path):
    return os.path.isfile(path) and not os.path.islink(path) and open(path, 'rb').read(4) == b'\x7fELF'

paths = [os.path.join(folder, name) for folder, _, names in os.walk('/install_root') for name in names]
native = any(is_native(path) or path.startswith('/install_root/usr/lib64/') for path in paths)
author, address = field('Maintainer', 'Author'), field('Maintainer-email', 'Author-email')
given = json.loads(read(files + '/tags.json'))
spell = runpy.run_path(files + '/version.py')['spell']
epoch, version = spell(dict(given).get('Version', field('Version')), '~{}', '.post', '~~dev')
given = [(tag, version if tag == 'Version' else value) for tag, value in given]
defaults = [
    ('Epoch', epoch),
    ('Name', re.sub(r'[^\w.+-]+', '-', field('Name'))),
    ('Version', re.sub(r'[^\w.+~]', '_', version)),
    ('Summary', field('Summary') or field('Name')),
    ('License', licence()),
    ('Vendor', author + ' <' + address + '>' if author and address and '<' not in address else address or author),
    ('URL', ''.join((field('Home-page') or field('Project-URL')).split()[-1:])),
    ('BuildArch', '' if native else 'noarch'),
]
tags = [(tag, value) for tag, value in defaults if value and tag not in dict(given)] + given
if not re.match(r'\w[\w.+-]*$', dict(tags).get('Name', '')):
    sys.exit('The project has no name that a package can have. Set name in its metadata.')

if os.listdir(notes + '/doc'):
    folder = '/install_root/usr/share/doc/' + dict(tags)['Name']
    os.makedirs(folder, exist_ok=True)
    subprocess.check_call(['cp', '-a', notes + '/doc/.', folder])

# Old tools fold the description into a header.
folded = re.sub(r'\n {7}[ |]', '\n', field('Description'))
description = metadata.get_payload().strip() or folded or dict(tags)['Summary']
lines = [tag + ': ' + literal(' '.join(value.split())).lstrip('\u00a0') for tag, value in tags]
lines += ['%description', literal(description), '', read(files + '/scriptlets'), '']
sys.stdout.buffer.write('\n'.join(lines).encode())
