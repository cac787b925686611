# Answers questions that only the target's Python can. Arguments: the question's name, then its own.

import glob, importlib, importlib.metadata, json, os, platform, sys, tarfile, zipfile

def vendored(*names):
    for name in names:
        try:
            return importlib.import_module(name)
        except ImportError:
            pass
    sys.exit('This Python has no module ' + names[0])

def packaging(module):
    return vendored(*(home + 'packaging.' + module for home in ('pip._vendor.', '', 'pkg_resources.extern.', 'setuptools.extern.')))

def holds(marker, extra=''):
    return not marker or packaging('markers').Marker(str(marker)).evaluate({'extra': extra})

def system():
    return ' '.join([platform.python_version(), platform.machine(), *platform.libc_ver()])

def select(path):
    """The places of the graph's nodes that this system gets."""
    with open(path) as file:
        graph = json.load(file)
    nodes = graph['nodes']
    if 'roots' not in graph:
        return {'places': [place for place, node in enumerate(nodes) if holds(node.get('marker'))], 'system': system()}
    seen, queue = set(), [(edge, '') for edge in graph['roots']]
    for edge, within in queue:
        if not holds(edge.get('marker'), within):
            continue
        fitting = [place for place, node in enumerate(nodes) if node['name'] == edge['name'] and edge.get('version', node['version']) == node['version']]
        if not fitting:
            sys.exit('mplayer: %s is not in the lock file' % edge['name'])
        place = fitting[-1]
        for extra in ['', *edge.get('extras', [])]:
            if (place, extra) not in seen:
                seen.add((place, extra))
                queue += [(more, extra) for more in (nodes[place]['extras'].get(extra, []) if extra else nodes[place]['needs'])]
    return {'places': sorted({place for place, _ in seen}), 'system': system()}

def back_ends(*folders):
    """What each commit, and each source archive in the folders, needs in order to be built."""
    def pyproject(path):
        if os.path.isdir(path):
            return [open(file, 'rb').read() for file in glob.glob(glob.escape(path) + '/pyproject.toml')]
        is_top = lambda name: name.split('/')[1:] == ['pyproject.toml']
        if zipfile.is_zipfile(path):
            return [zipfile.ZipFile(path).read(name) for name in zipfile.ZipFile(path).namelist() if is_top(name)]
        with tarfile.open(path) as archive:
            return [archive.extractfile(member).read() for member in archive if is_top(member.name)]
    toml = vendored('tomllib', 'pip._vendor.tomli')
    paths = [path for folder in folders for path in ([folder] if '/.commits/' in folder else glob.glob(glob.escape(folder) + '/*')) if not path.endswith('.whl')]
    return [toml.loads(b''.join(pyproject(path)).decode()).get('build-system', {}).get('requires', []) for path in paths]

def unmet(texts, path=None):
    found = []
    for text in texts:
        wanted = packaging('requirements').Requirement(text)
        plain = packaging('utils').canonicalize_name
        versions = [one.version for one in importlib.metadata.distributions(path=path or sys.path) if plain(one.metadata['Name'] or '') == plain(wanted.name)]
        if holds(wanted.marker):
            found.append((wanted, versions[0] if versions else None))
    return [(wanted, version) for wanted, version in found if not version or not wanted.specifier.contains(version, prereleases=True)]

def lacking(*texts):
    """The requirements that the system lacks or has too old. A program may stand for the module of its name."""
    def is_short(wanted, version):
        if not version:
            return not os.path.exists('/usr/bin/' + wanted.name)
        return any(not one.contains(version, prereleases=True) and packaging('version').parse(version) <= packaging('version').parse(one.version.rstrip('.*'))
                   for one in wanted.specifier if one.operator in ('>=', '>', '==', '~='))
    return {'lacking': [[str(wanted), version] for wanted, version in unmet(texts) if is_short(wanted, version)], 'system': system()}

def check(site, *infos):
    """Fails unless an environment has all that the project's own packages require."""
    for info in infos:
        for wanted, version in unmet(importlib.metadata.Distribution.at(info).requires or [], [site]):
            sys.exit('mplayer: %s is not in the lock file%s' % (wanted, ', which has ' + version if version else ''))

answer = globals()[sys.argv[1]](*sys.argv[2:])
if answer is not None:
    json.dump(answer, sys.stdout)
