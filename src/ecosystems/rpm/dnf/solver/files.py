# Writes a line for each file below /usr that could meet a need: its path, and its package.

import re, sys, hawkey
from lists import OUTPUT, load_repositories, sack

WANTED = re.compile(r'/(usr/(include|s?bin|games|lib(64)?|share/(aclocal|pkgconfig|perl5|cmake))|s?bin)/\S+$|\S+[Cc]onfig\.cmake$')

load_repositories(False)
with open(f'{OUTPUT}/files', 'w', encoding='utf-8', errors='replace') as out:
    for package in hawkey.Query(sack).filter(arch=[sys.argv[1], 'noarch']).latest():
        out.writelines(f'{path[1:]} {package.name}\n' for path in package.files if WANTED.match(path))
