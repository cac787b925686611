import { isUtf8 } from 'node:buffer';
import { fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import type { Action } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { decodeText } from '../../../text/read.ts';
import type { BinaryControl } from './binary-control.ts';
import packageScript from './package.sh';

const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config'];
const OTHER_CONTROL_FILES = ['conffiles', 'triggers', 'templates', 'shlibs', 'symbols', 'clilibs'];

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
      script: script(packageScript),
      args: [control.fileName, shlibs ? 'shlibs' : '', ...SCRIPTS],
      files: { ...files, control: control.text },
    },
    output: 'output',
    facts: { revision },
  };
}
