import { isUtf8 } from 'node:buffer';
import { FILES, fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import type { Project } from '../../../project/project.ts';
import { decodeText } from '../../../text/read.ts';
import type { Action } from '../../../contracts/format.ts';
import type { BinaryControl } from './binary-control.ts';

const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config'];
const OTHER_CONTROL_FILES = ['conffiles', 'triggers', 'templates', 'shlibs', 'symbols', 'clilibs'];

/**
 * Ids from 100 up are given out by each machine, so they mean nothing in a package; lower ones are fixed by Debian.
 * The size is counted as dpkg counts it, whatever the filesystem. Arguments: the file name, and whether to add the
 * dependencies on shared libraries.
 */
const SCRIPT = `
export LC_ALL=C
cd /install_root
rm -rf DEBIAN
chmod 755 .
find . \\( -uid +99 -o -gid +99 \\) -printf '%U %G %m %y %p\\0' | while read -r -d '' uid gid mode type path; do
  chown -h "$((uid > 99 ? 0 : uid)):$((gid > 99 ? 0 : gid))" "$path"
  [ "$type" = l ] || chmod "$mode" "$path"
done
# Each machine's install-info writes this index for itself.
rm -f usr/share/info/dir
size=$(find . -printf '%y %i %s\\n' | awk '!seen[$2]++ { kib += $1 ~ /[fl]/ ? int(($3 + 1023) / 1024) : 1 } END { print kib }')
mkdir /tmp/DEBIAN
find . -type f -printf '%P\\0' | sort -z | xargs -0r md5sum -z -- | tr '\\0' '\\n' > /tmp/DEBIAN/md5sums
install -m 644 ${FILES}/* /tmp/DEBIAN
if [ ! -e /tmp/DEBIAN/conffiles ] && [ -d etc ]; then find etc -type f -printf '/%p\\n' | sort > /tmp/DEBIAN/conffiles; fi
mv /tmp/DEBIAN .
find DEBIAN -empty -type f -delete
for script in ${SCRIPTS.join(' ')}; do [ ! -e DEBIAN/$script ] || chmod 755 DEBIAN/$script; done
if [ "$2" = shlibs ]; then
  mkdir /tmp/debian && : > /tmp/debian/control
  elves=()
  while read -r -d '' path; do
    if cmp -s -n 4 "$path" <(printf '\\177ELF'); then elves+=("-e$path"); fi
  done < <(find /install_root -type f -print0 | sort -z)
  libraries=$([ \${#elves[@]} = 0 ] || (cd /tmp && dpkg-shlibdeps -O --ignore-missing-info "\${elves[@]}") | sed -n 's/^shlibs:Depends=//p')
  if [ -z "$libraries" ]; then :
  elif grep -q '^Depends:' DEBIAN/control; then sed -i "s/^Depends: /&$libraries, /" DEBIAN/control
  else sed -i "/^Maintainer:/a Depends: $libraries" DEBIAN/control; fi
fi
sed -i "/^Maintainer:/a Installed-Size: $size" DEBIAN/control
dpkg-deb -Zxz --build . "/output/$1"
`;

/** A script that was saved on Windows would not start. One that is a program, or has a payload, is left as it is. */
function controlContent(bytes: Buffer, file: string): FileContent {
  const binary = bytes.subarray(2).includes(0) && bytes.subarray(0, 2).every((byte) => byte > 0 && byte < 0x80);
  if (binary) return fileContent(bytes);
  // A script may name files or print text in its own code page.
  if (!isUtf8(bytes) && !bytes.includes(0))
    return fileContent(Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1'));
  const text = decodeText(bytes, file);
  return text === '' || text.endsWith('\n') ? text : `${text}\n`;
}

/** The maintainer scripts and other control files that lie in a folder of the project. */
export function controlFilesIn(project: Project, folder: string): Record<string, FileContent> {
  const present = [...SCRIPTS, ...OTHER_CONTROL_FILES].filter((name) => project.has(`${folder}/${name}`));
  return Object.fromEntries(
    present.map((name) => [
      name,
      controlContent(project.bytes(`${folder}/${name}`), project.path(`${folder}/${name}`)),
    ]),
  );
}

/** Wraps /install_root in a .deb. */
export function packageAction(
  control: BinaryControl,
  files: Record<string, FileContent>,
  shlibs: boolean,
  revision: string,
): Action {
  return {
    job: {
      script: SCRIPT,
      args: [control.fileName, shlibs ? 'shlibs' : ''],
      files: { ...files, control: control.text },
    },
    output: 'output',
    facts: { revision },
  };
}
