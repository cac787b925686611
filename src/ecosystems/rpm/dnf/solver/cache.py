# The first query adds the paths that packages depend on to the cache. It answers with the packages named in the second argument.

import json, sys, hawkey
from lists import OUTPUT, describe_remote, load_repositories, sack

load_repositories(True)
hawkey.Query(sack).filter(provides='/bin/sh').run()
json.dump([describe_remote(package) for package in hawkey.Query(sack).filter(name=sys.argv[2]).latest()], open(f'{OUTPUT}/answer.json', 'w'))
