# Fetches the items of wanted.json, and checks each against its sums. pip finds the file that suits this system, but does
# not download it: it would run a source archive's back end. Arguments: the job's files, the folder for the items, the indexes.

import hashlib, json, os, re, shutil, sys, zipfile
import indexes
from pip._internal.models.link import Link
from pip._internal.models.target_python import TargetPython
from pip._internal.utils.hashes import Hashes
from pip._vendor.packaging.specifiers import SpecifierSet
from pip._vendor.requests import RequestException

files, output = sys.argv[1:3]
with open(files + '/wanted.json') as wanted, open(files + '/python') as python:
    items = [item for item in json.load(wanted) if 'commit' not in item]
    target = TargetPython(py_version_info=tuple(map(int, re.findall(r'\d+', python.read())[:3])))
finders = {}

def links_of(item):
    """The sums make any index safe to ask. A private name is still told to as few as can be."""
    if 'url' in item:
        yield Link(item['url'])
        return
    places, is_pinned = indexes.places_of(item['name'])
    if not (is_pinned and any(map(indexes.is_usable, places))) and not indexes.options.no_index:
        locked = [url for url in [item.get('index')] if url and not indexes.is_usual(url)]
        places = [*indexes.addresses(locked), *places, *indexes.addresses([''])]
    for index in dict.fromkeys([None, *filter(indexes.is_usable, places)]):
        if index not in finders:
            finders[index] = indexes.finder_for(index, [] if index else indexes.links, target_python=target)
        found = finders[index].find_best_candidate(item['name'], SpecifierSet('==' + item['version']), Hashes({'sha256': item['sums']}))
        if found.best_candidate:
            yield found.best_candidate.link

def download(link):
    """Returns the sum of what has arrived."""
    with indexes.session.get(link.url_without_fragment, headers={'Accept-Encoding': 'identity'}, stream=True) as response:
        response.raise_for_status()
        with open('/tmp/arrived', 'wb') as file:
            shutil.copyfileobj(response.raw, file)
    found = hashlib.sha256()
    with open('/tmp/arrived', 'rb') as file:
        for chunk in iter(lambda: file.read(1 << 20), b''):
            found.update(chunk)
    return found.hexdigest()

def name_of(link):
    name = os.path.basename(link.filename)
    return name if re.search(r'\.(whl|zip|tar|t[gbx]z|tar\.\w+)$', name) else 'source' + ('.zip' if zipfile.is_zipfile('/tmp/arrived') else '.tar.gz')

for item in items:
    why = 'is in no index, or has no file for this system'
    for link in links_of(item):
        try:
            if download(link) in item['sums']:
                break
            why = 'has none of the sums that are listed for it'
        except RequestException as error:
            why = 'cannot be downloaded: %s' % error
    else:
        indexes.stop('%s==%s %s' % (item['name'], item['version'], why))
    os.makedirs(output + '/' + item['path'])
    shutil.move('/tmp/arrived', '%s/%s/%s' % (output, item['path'], name_of(link)))
