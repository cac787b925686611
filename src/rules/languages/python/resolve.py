# Has pip resolve each list of requirements in `wanted`, and writes the versions with their sums to requirements.txt.
# The versions of the last answer, or the preferred ones, stay where they fit.
# Arguments: the job's files, the folder for the answer, and more indexes.

import json, os, re, subprocess, sys

files, output, *indexes = sys.argv[1:]
with open(files + '/wanted') as file:
    wanted = json.load(file)
previous = '/previous/requirements.txt'
earlier = re.findall(r'^\S+==\S+', open(previous).read() if os.path.exists(previous) else wanted['preferred'], re.M)

def report(requirements, constraints):
    with open('/tmp/constraints', 'w') as file:
        file.write('\n'.join(constraints))
    command = [sys.executable, '-m', 'pip', 'install', '--dry-run', '--ignore-installed', '--report=/tmp/report', '--constraint=/tmp/constraints']
    if subprocess.call(command + ['--extra-index-url=' + url for url in indexes] + ['--'] + requirements) != 0:
        return None
    with open('/tmp/report', encoding='utf-8') as file:
        return json.load(file)['install']

lines = set()
for requirements in filter(None, wanted['lists']):
    chosen = report(requirements, earlier) if earlier else None
    chosen = report(requirements, []) if chosen is None else chosen
    if chosen is None:
        sys.exit(1)
    for one in chosen:
        name, source = one['metadata']['name'], one['download_info']
        archive = source.get('archive_info', {})
        found = archive.get('hashes', {}).get('sha256') or archive.get('hash', '').partition('sha256=')[2]
        if not found:
            sys.exit('mplayer: %s has no SHA-256 sum where it comes from. Depend on a version that an index has.' % name)
        pin = ' @ ' + source['url'] if one.get('is_direct') else '==' + one['metadata']['version']
        lines.add('%s%s --hash=sha256:%s\n' % (name, pin, found))
with open(output + '/requirements.txt', 'w') as file:
    file.writelines(sorted(lines, key=str.lower))
