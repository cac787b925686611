# Reads a Python project's metadata. That runs the project's code, so it happens only in the container.
#
# `python3 metadata.py FILE`, run in the project's folder, writes JSON to FILE. It does not use standard output, to
# which real setup.py files print. Without a setup.py it needs the `build` module and the project's backend.
#
#   name, version, summary, description, url, license   as the project spells them; empty when it sets none
#   maintainer      `Name <address>`: the maintainer, or else the author
#   hasExtensions   whether setup.py declares compiled modules; a pyproject.toml does not tell
#   options         what setup.cfg and setup.py set for each setuptools command

import json, os, runpy, sys
from email.utils import getaddresses

def known(*values):
    return next((str(value).strip() for value in values if value and value != 'UNKNOWN'), '')

def person(name, address):
    named, address = (getaddresses([known(address)]) or [('', '')])[0]
    return address and '%s <%s>' % (known(named, name, address.split('@')[0]), address)

def common(get, urls):
    home = [url for label, url in urls if label.lower().replace('-', '').replace(' ', '') == 'homepage']
    nameless = known(get('maintainer'), get('author'))
    return {
        'name': known(get('name')),
        'version': known(get('version')),
        'url': known(get('url'), get('home_page'), *home, *(url for _, url in urls)),
        'license': known(get('license_expression'), get('license')),
        'maintainer': known(
            person(get('maintainer'), get('maintainer_email')),
            person(get('author'), get('author_email')),
            nameless and nameless + ' <unknown@unknown.invalid>'),
    }

def from_setup():
    # setuptools supplies distutils, and patches it.
    __import__('setuptools')
    import distutils.core
    found = []
    # Some projects subclass Distribution, and all of them end here.
    base = [kind for kind in distutils.core.Distribution.__mro__ if 'run_commands' in vars(kind)]
    for kind in base:
        kind.run_commands = lambda self: found.append(self)
    sys.argv = ['setup.py', 'check']
    sys.path[0] = os.getcwd()
    try:
        runpy.run_path('setup.py', run_name='__main__')
    except SystemExit as end:
        if end.code:
            raise
    if not found:
        sys.exit('setup.py does not call setup()')
    project = found[-1]
    get = lambda name: getattr(project.metadata, name, None)
    return dict(
        common(get, list((get('project_urls') or {}).items())),
        summary=known(get('description')),
        description=known(get('long_description')),
        hasExtensions=bool(project.has_ext_modules()),
        options={command: {name: str(value) for name, (_, value) in options.items()}
                 for command, options in project.command_options.items()})

def from_pyproject():
    import build, email, tempfile
    folder = build.ProjectBuilder(os.getcwd()).metadata_path(tempfile.mkdtemp())
    with open(os.path.join(folder, 'METADATA'), encoding='utf-8') as file:
        fields = email.message_from_file(file)
    get = lambda name: fields.get(name.replace('_', '-'))
    urls = [[part.strip() for part in line.split(',', 1)] for line in fields.get_all('Project-URL', [])]
    return dict(
        common(get, urls),
        summary=known(get('summary')),
        description=known(fields.get_payload(), get('description')),
        hasExtensions=False,
        options={})

answer = os.path.abspath(sys.argv[1])
rule = 'setup.py' if os.path.isfile('setup.py') else 'pyproject.toml'
metadata = from_setup() if rule == 'setup.py' else from_pyproject()
if not metadata['name']:
    sys.exit(rule + ' gives the project no name')
metadata['version'] = metadata['version'] or '0.0.0'
with open(answer, 'w') as file:
    json.dump(metadata, file)
