/**
 * The Python programs that drive dnf's solver in the tools root. Its library answers in data, where dnf 4 and dnf 5
 * each print a table of their own.
 */
import { FILES } from '../../../../layers/sandbox/job.ts';
import { INDEX, OUTPUT } from './setup.ts';

/** The package that carries a request, so that the solver reads rich dependencies and conflicts as rpm does. */
export const REQUEST = 'mplayer-request';

const LOAD = `
import glob, json, sys, hawkey

sack = hawkey.Sack(arch=sys.argv[1], cachedir='${INDEX}/cache', rootdir='${OUTPUT}/root', logfile='/tmp/hawkey.log')

def describe_remote(package):
    kind, checksum = package.chksum
    return {'name': package.name, 'version': package.evr, 'architecture': package.arch, 'repository': int(package.reponame),
            'path': package.location, 'size': package.downloadsize, 'hash': f'{hawkey.chksum_name(kind)}:{checksum.hex()}'}

def load_repositories(build_cache):
    for number, entry in enumerate(json.load(open('${INDEX}/repositories.json'))):
        folder, lists = f'${INDEX}/{number}/', entry['lists']
        repo = hawkey.Repo(str(number))
        repo.repomd_fn = folder + 'repomd.xml'
        repo.primary_fn = folder + lists['primary']
        if 'filelists' in lists:
            repo.filelists_fn = folder + lists['filelists']
        sack.load_repo(repo, build_cache=build_cache, load_filelists='filelists' in lists)
`;

/** The first query adds the paths that packages depend on to the cache. It answers with the packages named in the second argument. */
export const CACHE = `${LOAD}
load_repositories(True)
hawkey.Query(sack).filter(provides='/bin/sh').run()
json.dump([describe_remote(package) for package in hawkey.Query(sack).filter(name=sys.argv[2]).latest()], open('${OUTPUT}/answer.json', 'w'))
`;

export const SOLVE = `${LOAD}
def answer(**fields):
    json.dump(fields, open('${OUTPUT}/answer.json', 'w'))
    sys.exit()

def describe(package):
    if package.reponame != hawkey.CMDLINE_REPO_NAME:
        return describe_remote(package)
    return {'name': package.name, 'version': package.evr, 'architecture': package.arch, 'local': local.index(package)}

if glob.glob('${OUTPUT}/root/db/*'):
    sack.load_system_repo(build_cache=False)
load_repositories(False)
request = sack.add_cmdline_package('/tmp/request.rpm')
local = []
for number, path in enumerate(sorted(glob.glob('${OUTPUT}/local/*.rpm'))):
    try:
        local.append(sack.add_cmdline_package(path))
    except OSError:
        answer(unreadable=number)

query = lambda: hawkey.Query(sack)
remote = lambda: query().filter(reponame__neq=hawkey.SYSTEM_REPO_NAME).filter(reponame__neq=hawkey.CMDLINE_REPO_NAME)
sack.add_excludes(query().filter(arch=['src', 'nosrc']))
if local:
    sack.add_excludes(remote().filter(name=[package.name for package in local]))

def solve(allow_uninstall):
    goal = hawkey.Goal(sack)
    for package in [request, *local]:
        goal.install(package)
    # Of several providers, the solver would take the first by name. The one that has the very name is meant.
    for text in json.load(open('${FILES}/requirements.json')):
        providers = query().filter(provides=text) if text[0] not in '(/' else query().filter(empty=True)
        named = providers.filter(name=text.split()[0])
        if named and not any(package.installed or package in local for package in providers):
            goal.install(select=hawkey.Selector(sack).set(pkg=named))
    return goal, goal.run(ignore_weak_deps=True, allow_uninstall=allow_uninstall)

goal, solved = solve(False)
if not solved:
    goal, solved = solve(True)
if not solved:
    answer(unmet=[rule for problem in goal.problem_rules() for rule in problem])

chosen = goal.list_installs() + goal.list_upgrades() + goal.list_downgrades() + goal.list_reinstalls()
install = [package for package in chosen if package.reponame != hawkey.CMDLINE_REPO_NAME] + local
gone = {package.name for package in goal.list_erasures() + goal.list_obsoleted()}
answer(install=[describe(package) for package in install], remove=sorted(gone - {package.name for package in install}))
`;
