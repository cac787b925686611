# Answers with what installs /tmp/request.rpm and the local packages, or with why nothing does.

import glob, json, sys, hawkey
from lists import FILES, OUTPUT, describe_remote, load_repositories, sack

def answer(**fields):
    json.dump(fields, open(f'{OUTPUT}/answer.json', 'w'))
    sys.exit()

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

query = lambda: hawkey.Query(sack)
remote = lambda: query().filter(reponame__neq=hawkey.SYSTEM_REPO_NAME).filter(reponame__neq=hawkey.CMDLINE_REPO_NAME)
sack.add_excludes(query().filter(arch=['src', 'nosrc']))
if local:
    sack.add_excludes(remote().filter(name=[package.name for package in local]))

def solve(allow_uninstall):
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

goal, solved = solve(False)
if not solved:
    goal, solved = solve(True)
if not solved:
    answer(unmet=[rule for problem in goal.problem_rules() for rule in problem])

chosen = goal.list_installs() + goal.list_upgrades() + goal.list_downgrades() + goal.list_reinstalls()
install = [package for package in chosen if package.reponame != hawkey.CMDLINE_REPO_NAME] + local
gone = {package.name for package in goal.list_erasures() + goal.list_obsoleted()}
answer(install=[describe(package) for package in install], remove=sorted(gone - {package.name for package in install}))
