# Has pip fetch the items of wanted.json, and check each against its sums.
# Arguments: the job's files, the folder for the items, and more indexes.

import hashlib, json, os, shutil, subprocess, sys

files, output, *indexes = sys.argv[1:]
with open(files + '/wanted.json') as file:
    left = json.load(file)

# One run of pip takes one version of each name.
while left:
    items = list({item['name']: item for item in left}.values())
    left = [item for item in left if item not in items]
    with open('/tmp/wanted', 'w') as file:
        for item in items:
            pin = ' @ ' + item['url'] if 'url' in item else '==' + item['version']
            print(item['name'] + pin, *('--hash=sha256:' + one for one in item['sums']), file=file)
    command = [sys.executable, '-m', 'pip', 'download', '--no-deps', '--require-hashes', '--requirement=/tmp/wanted', '--dest=/tmp/arrived']
    if subprocess.call(command + ['--extra-index-url=' + url for url in indexes]) != 0:
        sys.exit(1)
    for name in os.listdir('/tmp/arrived'):
        with open('/tmp/arrived/' + name, 'rb') as file:
            found = hashlib.sha256(file.read()).hexdigest()
        for item in items:
            if found in item['sums']:
                os.makedirs(output + '/' + item['path'])
                shutil.copy('/tmp/arrived/' + name, output + '/' + item['path'])
    shutil.rmtree('/tmp/arrived')
