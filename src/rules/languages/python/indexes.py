# Decides which index a name comes from, for fetch.py and resolve.py. pip would take the best version of them all, and
# pass over an index that fails. The job's third argument, if any, is what indexes.ts has read of the project.

import copy, fnmatch, json, os, re, sys

def stop(text, status=1):
    """pip would catch an exception."""
    if text:
        print('mplayer: ' + text, file=sys.stderr)
    sys.stdout.flush(), sys.stderr.flush()
    os._exit(status)

def start_no_program(event, args):
    """The user's credentials are here. pip does without the programs that it asks for their versions."""
    # git itself runs nothing of a repository that it clones.
    if event == 'subprocess.Popen' and args[0] == 'git' and 'MPLAYER_USES_GIT' in os.environ:
        return
    if event == 'subprocess.Popen' and args[0] in ('git', 'hg', 'svn', 'bzr'):
        stop('a dependency comes from %s. Give the project a lock file, or depend on a published version.' % args[0])
    if event in ('subprocess.Popen', 'os.system', 'os.exec', 'os.posix_spawn'):
        raise PermissionError('no program may run while pip fetches')

sys.addaudithook(start_no_program)

from pip._internal.commands import create_command
from pip._internal.models.index import PyPI
from pip._internal.utils.misc import remove_auth_from_url
from pip._internal.utils.urls import url_to_path
from pip._vendor.packaging.markers import Marker
from pip._vendor.requests import RequestException

project = {'before': [], 'after': [''], 'pinned': [], 'links': [], 'lacking': {}, 'merges': False}
project.update(*map(json.loads, sys.argv[3:]))

command = create_command('download')
options, _ = command.parse_args(['--no-cache-dir'])
session = command._build_session(options)

plain = lambda url: remove_auth_from_url(url).rstrip('/')
is_usual = lambda url: plain(url) == PyPI.simple_url
first, explicit = (os.environ.get(name, '').split() for name in ('FIRST_INDEXES', 'EXPLICIT_INDEXES'))
# The usual index comes last, wherever the user's settings have it.
*extra, default = sorted([*options.extra_index_urls, options.index_url], key=is_usual)
fallback = [options.index_url] if options.index_url != default else []
own = {plain(url): url for url in sorted([*explicit, *extra, default, *first], key=lambda url: '@' in url)}
session.auth.index_urls = list(own.values())

def addresses(places):
    """The user's own, with their credentials, for what a project names. A variable in a login is the user's affair too."""
    found = []
    for place in places:
        place = re.sub(r'(?<=://)[^/]*\$\{[^/]*@', '', place)
        found += [*fallback, default] if not place or is_usual(place) else [own.get(plain(place), place)]
    return found

is_usable = lambda place: place in own.values() or (re.match('https?://', place) and '${' not in place)
links = [*options.find_links, *filter(is_usable, project['links'])]

def places_of(name):
    """Where a name may come from, in order, and whether it is pinned there."""
    holds = lambda marker: not marker or Marker(marker).evaluate({'extra': ''})
    pinned = [place for pattern, place, *marker in project['pinned'] if fnmatch.fnmatchcase(name, pattern) and all(map(holds, marker))]
    if pinned:
        return addresses(pinned[:1]), True
    # The user's extra indexes come before the usual one, wherever the project has that.
    before = project['before']
    cut = next((at for at, place in enumerate(before) if not place or is_usual(place)), len(before))
    places = [*first, *addresses(before[:cut]), *(url for url in extra if url not in fallback), *addresses(before[cut:] + project['after'])]
    return [] if options.no_index else list(dict.fromkeys(places)), False

def finder_for(index, find_links=(), **more):
    settings = copy.copy(options)
    vars(settings).update(index_url=index or default, no_index=not index, extra_index_urls=[], find_links=list(find_links))
    return command._build_package_finder(settings, session, **more)

def has(index, name):
    """Only an index that says so lacks a name."""
    if not is_usable(index):
        stop('%s may come from %s, which mplayer cannot ask. Give the project a lock file, and publish the package.' % (name, plain(index)))
    if not re.match('https?://', index):
        return os.path.isdir(os.path.join(url_to_path(index) if index.startswith('file:') else index, name))
    try:
        with session.get('%s/%s/' % (index.rstrip('/'), name), stream=True) as response:
            status = response.status_code
    except RequestException as error:
        stop('cannot ask %s for %s: %s' % (plain(index), name, error))
    lacking = {plain(url): codes for url, codes in project['lacking'].items()}.get(plain(index), [])
    # As uv knows, PyTorch's index answers 403 for what it lacks.
    if status in [404, 410, *lacking] or (status == 403 and plain(index).startswith('https://download.pytorch.org/')):
        return False
    if status != 200:
        stop('%s answers with status %d for %s, so no other index is asked' % (plain(index), status, name))
    return True
