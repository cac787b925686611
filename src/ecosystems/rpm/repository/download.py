# Has dnf 4 fetch packages into the current folder.
# Arguments: the folder of .repo files, the release, the architecture, then the packages.

import shutil, sys, dnf

folder, release, architecture, *wanted = sys.argv[1:]
base = dnf.Base()
base.conf.reposdir, base.conf.releasever, base.conf.arch = [folder], release, architecture
base.read_all_repos()
base.fill_sack(load_system_repo=False)
for name in wanted:
    packages = list(base.sack.query().filter(nevra_strict=name))
    if not packages:
        sys.exit(f'No package {name}')
    base.download_packages(packages)
    if not packages[0].verifyLocalPkg():
        sys.exit(f'{name} does not match its sum')
    shutil.copy(packages[0].localPkg(), '.')
