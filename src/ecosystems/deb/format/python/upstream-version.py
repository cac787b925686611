# Prints a package's version without its Debian revision, and with a pre-release spelled for dpkg.

import os, runpy, sys

spell = runpy.run_path(os.path.join(os.path.dirname(__file__), 'version.py'))['spell']

# dpkg sorts a dot and a letter after a dot and a digit, so a post-release has a plus.
def for_dpkg(version):
    return spell(version, '~{}', '+post', '~~dev')

if __name__ == '__main__':
    epoch, colon, version = sys.argv[1].rpartition(':')
    whole = for_dpkg(version)[1]
    print(epoch + colon + (whole if '-' not in whole else for_dpkg(version.rpartition('-')[0])[1]))
