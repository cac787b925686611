# Loads an index into dnf's library, which answers in data, where dnf 4 and dnf 5 each print a table of their own.
# The program's first argument is the architecture.

import json, os, sys, hawkey

FILES, INDEX, OUTPUT = (os.environ[name] for name in ['FILES', 'INDEX', 'OUTPUT'])

sack = hawkey.Sack(arch=sys.argv[1], cachedir=f'{INDEX}/cache', rootdir=f'{OUTPUT}/root', logfile='/tmp/hawkey.log')

def describe_remote(package):
    kind, checksum = package.chksum
    return {'name': package.name, 'version': package.evr, 'architecture': package.arch, 'repository': int(package.reponame),
            'path': package.location, 'size': package.downloadsize, 'hash': f'{hawkey.chksum_name(kind)}:{checksum.hex()}'}

def load_repositories(build_cache):
    entries = json.load(open(f'{INDEX}/repositories.json'))
    for number, entry in enumerate(entries):
        folder, lists = f'{INDEX}/{number}/', entry['lists']
        repo = hawkey.Repo(str(number))
        repo.repomd_fn = folder + 'repomd.xml'
        repo.primary_fn = folder + lists['primary']
        if 'filelists' in lists:
            repo.filelists_fn = folder + lists['filelists']
        sack.load_repo(repo, build_cache=build_cache, load_filelists='filelists' in lists)
    # dnf hides the packages of module streams until one is enabled. They are newer than the release's own, and marked.
    modular = [str(number) for number, entry in enumerate(entries) if entry.get('modular')]
    if modular:
        sack.add_excludes(hawkey.Query(sack).filter(reponame=modular).filter(release__glob='*module[+_]*'))
