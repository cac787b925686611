# Loads an index into dnf's library, which answers in data, where dnf 4 and dnf 5 each print a table of their own.
# Arguments: the architecture, then one of the questions below with its own arguments.

import glob, json, os, re, sys, hawkey

FILES, INDEX, OUTPUT = (os.environ[name] for name in ['FILES', 'INDEX', 'OUTPUT'])

sack = hawkey.Sack(arch=sys.argv[1], cachedir=f'{INDEX}/cache', rootdir=f'{OUTPUT}/root', logfile='/tmp/hawkey.log')

query = lambda: hawkey.Query(sack)

def answer(**fields):
    json.dump(fields, open(f'{OUTPUT}/answer.json', 'w'))
    sys.exit()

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
        sack.add_excludes(query().filter(reponame=modular).filter(release__glob='*module[+_]*'))

# The first query adds the paths that packages depend on to the cache. It answers with the packages of that name.
def cache(name):
    load_repositories(True)
    query().filter(provides='/bin/sh').run()
    answer(install=[describe_remote(package) for package in query().filter(name=name).latest()])

# Writes a line for each file below /usr that could meet a need: its path, and its package. One file of pkg-config
# may stand for other modules, which then get a line as if each had its own.
def files():
    wanted = re.compile(r'/(usr/(include|s?bin|games|lib(64)?|share/(aclocal|pkgconfig|perl5|gems/specifications|cmake))|s?bin)/\S+$|\S+[Cc]onfig\.cmake$')
    load_repositories(False)
    with open(f'{OUTPUT}/files', 'w', encoding='utf-8', errors='replace') as out:
        for package in query().filter(arch=[sys.argv[1], 'noarch']).latest():
            paths = [path for path in package.files if wanted.match(path)]
            out.writelines(f'{path[1:]} {package.name}\n' for path in paths)
            own = {os.path.basename(path)[:-3] for path in paths if path.endswith('.pc')}
            if own:
                modules = {name for text in package.provides for name in re.findall(r'^pkgconfig\(([^/\s)]+)\)', str(text))}
                out.writelines(f'usr/share/pkgconfig/{name}.pc {package.name}\n' for name in sorted(modules - own))

# Answers with what installs /tmp/request.rpm and the local packages, or with why nothing does.
def solve():
    def describe(package):
        if package.reponame != hawkey.CMDLINE_REPO_NAME:
            return describe_remote(package)
        return {'name': package.name, 'version': package.evr, 'architecture': package.arch, 'local': local.index(package)}

    if glob.glob(f'{OUTPUT}/root/db/*'):
        sack.load_system_repo(build_cache=False)
    load_repositories(False)
    request = sack.add_cmdline_package('/tmp/request.rpm')
    local = []
    for number, path in enumerate(sorted(glob.glob(f'{OUTPUT}/local/*.rpm'))):
        try:
            local.append(sack.add_cmdline_package(path))
        except OSError:
            answer(unreadable=number)

    remote = lambda: query().filter(reponame__neq=hawkey.SYSTEM_REPO_NAME).filter(reponame__neq=hawkey.CMDLINE_REPO_NAME)
    sack.add_excludes(query().filter(arch=['src', 'nosrc']))
    if local:
        sack.add_excludes(remote().filter(name=[package.name for package in local]))

    def attempt(allow_uninstall):
        goal = hawkey.Goal(sack)
        for package in [request, *local]:
            goal.install(package)
        # Of several providers, the solver would take the first by name. The one that has the very name is meant,
        # unless another has succeeded it.
        for text in json.load(open(f'{FILES}/requirements.json')):
            providers = query().filter(provides=text) if text[0] not in '(/' else query().filter(empty=True)
            named = providers.filter(name=text.split()[0])
            if named and not any(package.installed or package in local for package in providers):
                successors = providers.filter(obsoletes=named.latest()).difference(named)
                goal.install(select=hawkey.Selector(sack).set(pkg=successors or named))
        return goal, goal.run(ignore_weak_deps=True, allow_uninstall=allow_uninstall)

    goal, solved = attempt(False)
    if not solved:
        goal, solved = attempt(True)
    if not solved:
        answer(unmet=[rule for problem in goal.problem_rules() for rule in problem])

    chosen = goal.list_installs() + goal.list_upgrades() + goal.list_downgrades() + goal.list_reinstalls()
    install = [package for package in chosen if package.reponame != hawkey.CMDLINE_REPO_NAME] + local
    gone = {package.name for package in goal.list_erasures() + goal.list_obsoleted()}
    answer(install=[describe(package) for package in install], remove=sorted(gone - {package.name for package in install}))

{'cache': cache, 'files': files, 'solve': solve}[sys.argv[2]](*sys.argv[3:])
