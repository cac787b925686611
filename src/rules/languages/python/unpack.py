# Installs wheels below one folder, in lib and bin. The root may have no installer. Arguments: the folder, then the wheels.

import configparser, os, re, sys, zipfile

top, *wheels = sys.argv[1:]

def write(path, content):
    path = os.path.join(top, path)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, 'wb') as file:
        file.write(content)
    os.chmod(path, 0o755)

for wheel in wheels:
    if not wheel.endswith('.whl'):
        sys.exit('mplayer: the registry has no wheel of %s for this system' % os.path.basename(wheel))
    archive = zipfile.ZipFile(wheel)
    for name in [name for name in archive.namelist() if not name.endswith('/')]:
        kind, path = re.match(r'(?:[^/]+\.data/(\w+)/)?(.*)', name).groups()
        content = archive.read(name)
        if kind == 'scripts':
            write('bin/' + path, re.sub(b'^#!pythonw?', b'#!/usr/bin/python3', content))
        else:
            write(path if kind in ('data', 'headers') else 'lib/' + path, content)
        if re.fullmatch(r'[^/]+\.dist-info/entry_points\.txt', name):
            points = configparser.ConfigParser(delimiters='=', interpolation=None)
            points.read_string(content.decode())
            for command, target in points.items('console_scripts') if 'console_scripts' in points else []:
                module, function = re.match(r'([\w.]+) *: *([\w.]+)', target).groups()
                write('bin/' + command, ('#!/usr/bin/python3\nimport sys, %s as it\nsys.exit(it.%s())\n' % (module, function)).encode())
