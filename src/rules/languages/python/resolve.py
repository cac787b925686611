# Has pip resolve each list of requirements in `wanted`, and writes the versions with their sums to requirements.txt.
# The versions of the last answer, or the preferred ones, stay where they fit. Where only a source archive's back end
# can tell what it requires, this leaves the folder `asked` for describe.sh, and finds the answer in /previous next time.
# Arguments: the job's files, the folder for the answer, and the indexes.

import email, functools, hashlib, importlib, json, os, re, shutil, sys, tempfile, traceback
import indexes
from pip._internal.commands import create_command
from pip._internal.distributions.sdist import SourceDistribution
from pip._internal.exceptions import DistributionNotFound, UnsupportedPythonVersion
from pip._internal.index.package_finder import PackageFinder
from pip._internal.vcs.git import Git
from pip._vendor.packaging.utils import canonicalize_name

ASKED, CONFLICT = 3, 4

files, output = sys.argv[1:3]
asked = output + '/asked'

def read(path, otherwise=''):
    if not os.path.isfile(path):
        return otherwise
    with open(path, encoding='utf-8', errors='replace') as file:
        return file.read()

def write(path, text):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, 'w', encoding='utf-8') as file:
        file.write(text)

in_one_place = PackageFinder.find_all_candidates

@functools.lru_cache(None)
def candidates_of(name):
    """In place of pip's own, which has those of every index. Pages of links come first."""
    places, is_pinned = indexes.places_of(name)
    found = [] if is_pinned else list(in_one_place(indexes.finder_for(None, indexes.links), name))
    for index in places:
        if found and not indexes.project['merges']:
            break
        if indexes.has(index, name):
            found += in_one_place(indexes.finder_for(index), name)
            if not indexes.project['merges']:
                break
    return found

def told(digest):
    report = read('/previous/' + digest)
    fields = report and json.loads(report)['install'][0]['metadata']
    lines = lambda key: fields.get(key, []) if key in ('requires_dist', 'provides_extra') else filter(None, [fields.get(key)])
    keys = ['metadata_version', 'name', 'version', 'requires_python', 'requires_dist', 'provides_extra']
    return report and ''.join('%s: %s\n' % (key.replace('_', '-'), line) for key in keys for line in lines(key))

def stated(source):
    """From version 2.2, an archive's own metadata holds, but for the fields that it calls dynamic."""
    text = read(source + '/PKG-INFO')
    fields = email.message_from_string(text)
    is_fixed = re.match(r'2\.([2-9]|\d\d)', fields.get('Metadata-Version', '')) and 'requires-dist' not in map(str.lower, fields.get_all('Dynamic', []))
    return is_fixed and text

def ask(archive, digest, source):
    toml = importlib.import_module('tomllib' if sys.version_info >= (3, 11) else 'pip._vendor.tomli')
    requires = toml.loads(read(source + '/pyproject.toml')).get('build-system', {}).get('requires') or ['setuptools>=40.8.0']
    shutil.rmtree(asked, ignore_errors=True)
    write(asked + '/sum', digest)
    write('/tmp/requires', json.dumps(requires + ['wheel'] * any(re.match(r'setuptools(?![\w-])', text) for text in requires)))
    os.mkdir(asked + '/source')
    shutil.copy(archive, asked + '/source')
    indexes.stop(None, ASKED)

def describe(distribution, *_, **__):
    """In place of pip's own, which runs the back end."""
    wanted = distribution.req
    source, archive = wanted.unpacked_source_directory, wanted.local_file_path
    if wanted.link.is_vcs:
        archive = shutil.make_archive(tempfile.mkdtemp() + '/commit', 'tar', *os.path.split(source.rstrip('/')))
        content = (Git.get_revision(source) + wanted.link.url).encode()
    elif os.path.isfile(archive or ''):
        with open(archive, 'rb') as file:
            content = file.read()
    else:
        indexes.stop('%s comes from a folder. Give the project a lock file, or depend on a published version.' % wanted)
    digest = hashlib.sha256(content).hexdigest()
    text = stated(source) or told(digest) or ask(archive, digest, source)
    wanted.metadata_directory = '%s/%s.dist-info' % (tempfile.mkdtemp(), canonicalize_name(wanted.name).replace('-', '_'))
    write(wanted.metadata_directory + '/METADATA', text)

def pip(name, *words):
    """Runs one of pip's commands in a process of its own. Returns its status."""
    if os.fork():
        status = os.wait()[1]
        return os.WEXITSTATUS(status) if os.WIFEXITED(status) else 1
    PackageFinder.find_all_candidates = lambda _, name: candidates_of(canonicalize_name(name))
    SourceDistribution.prepare_distribution_metadata = describe
    command = create_command(name)
    usual_run = command.run
    def run(*given):
        try:
            return usual_run(*given)
        except (DistributionNotFound, UnsupportedPythonVersion) as error:
            indexes.stop(str(error), CONFLICT)
    command.run, command._build_session = run, lambda *_, **__: indexes.session
    try:
        indexes.stop(None, command.main(list(words)))
    finally:
        indexes.stop(traceback.format_exc())

def report(requirements, constraints):
    """Nothing where the constraints do not fit."""
    write('/tmp/constraints', '\n'.join(constraints))
    status = pip('install', '--dry-run', '--ignore-installed', '--report=/tmp/report', '--constraint=/tmp/constraints', '--', *requirements)
    if status == 0:
        return json.loads(read('/tmp/report'))['install']
    if status == CONFLICT and constraints:
        return None
    # A back end may come as source too. Then that is asked first.
    seen = set()
    while status == ASKED and read(asked + '/sum') not in seen:
        seen.add(read(asked + '/sum'))
        status = pip('download', '--dest=%s/links' % asked, '--', *json.loads(read('/tmp/requires')))
    sys.exit(status)

wanted = json.loads(read(files + '/wanted'))
earlier = re.findall(r'^\w[\w.-]*==[\w.!+-]+', read('/previous/requirements.txt', wanted['preferred']), re.M)
lines = set()
for requirements in filter(None, wanted['lists']):
    chosen = report(requirements, earlier) if earlier else None
    for one in report(requirements, []) if chosen is None else chosen:
        name, source = one['metadata']['name'], one['download_info']
        if 'vcs_info' in source:
            place = '%s@%s#subdirectory=%s' % (source['url'], source['vcs_info']['commit_id'], source.get('subdirectory', ''))
            lines.add('%s @ git+%s&version=%s\n' % (name, place, one['metadata']['version']))
            continue
        archive = source.get('archive_info', {})
        found = archive.get('hashes', {}).get('sha256') or archive.get('hash', '').partition('sha256=')[2]
        if not found:
            sys.exit('mplayer: %s has no SHA-256 sum where it comes from. Depend on a version that an index has.' % name)
        pin = ' @ ' + source['url'] if one.get('is_direct') else '==' + one['metadata']['version']
        lines.add('%s%s --hash=sha256:%s\n' % (name, pin, found))
write(output + '/requirements.txt', ''.join(sorted(lines, key=str.lower)))
