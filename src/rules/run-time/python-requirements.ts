/** What the metadata of an installed Python project requires. */
import { compares } from './python.ts';
import { captures, sighted, type Sighting, type VersionBound } from './sightings.ts';

const ON_LINUX: Record<string, string> = {
  sys_platform: 'linux',
  platform_system: 'Linux',
  os_name: 'posix',
  implementation_name: 'cpython',
  platform_python_implementation: 'CPython',
  extra: '',
};

/** A comparison that cannot be made here holds, unless it asks for one value. */
function comparisonHolds(text: string, python: string): boolean {
  const [, name = '', sign = '', value = ''] = /(\w+) ?([<>=!~]=?|not in|in) ?["']([^"']*)/.exec(text) ?? [];
  if (/^python(_full)?_version$/.test(name)) return compares(python, sign, value.replace(/\.\*$/, ''));
  const ours = Object.hasOwn(ON_LINUX, name) ? ON_LINUX[name]! : '\n';
  return (sign.endsWith('in') ? ours !== '' && value.includes(ours) : value === ours) !== /^(!=|not)/.test(sign);
}

function markerHolds(marker: string, python: string): boolean {
  const flat = (text: string): boolean =>
    text
      .split(/\bor\b/)
      .some((all) =>
        all
          .split(/\band\b/)
          .every((one) => one.trim() === 'true' || (one.trim() !== 'false' && comparisonHolds(one, python))),
      );
  let text = marker.slice(0, 1000);
  while (/\([^()]*\)/.test(text)) text = text.replace(/\(([^()]*)\)/g, (_, inner: string) => ` ${flat(inner)} `);
  return !text.trim() || flat(text);
}

/** The version after all that start so: 1.5 for 1.4. */
const after = (parts: string[]): string => [...parts.slice(0, -1), Number(parts.at(-1)) + 1].join('.');

/** A pin allows the later releases of its series, as a distribution's updates need. */
function boundsIn(specifiers: string): VersionBound[] {
  return [...specifiers.slice(0, 1000).matchAll(/([<>=~!]=?)=? ?v?(\d+(?:\.\d+)*)(\.\*|\.?[a-z])?/g)].flatMap(
    ([, sign, written, ending]): VersionBound[] => {
      const parts = written!.split('.');
      // To dpkg, 2.1 is older than 2.1.0.
      const version = written!.replace(/(\.0+)+$/, '');
      const least: VersionBound[] = version === '0' || /[a-z]/.test(ending ?? '') ? [] : [{ sign: '>=', version }];
      if (sign === '<') return [{ sign, version }];
      if (sign === '<=') return [{ sign: '<', version: after(parts) }];
      if (sign === '~=' && parts.length > 1) return [...least, { sign: '<', version: after(parts.slice(0, -1)) }];
      if (sign === '==') return [...least, { sign: '<', version: after(ending === '.*' ? parts : parts.slice(0, 1)) }];
      return sign === '!=' ? [] : least;
    },
  );
}

export interface Requirements {
  sightings: Sighting[];
  /** It has optional features, and names what they need. */
  hasExtras: boolean;
}

const FOR_DEVELOPERS = /^(dev|test|doc|lint|typ|build|release|ci$|cov|check|bench|mypy|format)/;

/** Reads METADATA or PKG-INFO, or else setuptools' requires.txt, which has its markers as headings. */
export function requiredByPython(text: string, isList: boolean, python: string): Requirements {
  const head = isList ? '' : text.split(/\r?\n\r?\n/)[0]!;
  const lines = captures(head, /^Requires-Dist: *(.{0,2000})/gm);
  let heading = '';
  for (const line of isList ? captures(text, /^(.{1,2000})/gm) : []) {
    const [, extra, marker] = /^\[([^:\]]*)(?::|(?=\]))(.*)\]/.exec(line) ?? [];
    if (marker === undefined) lines.push(`${line};${heading}`);
    else heading = extra ? `extra == "${extra}"` : marker;
  }
  const sightings = lines.flatMap((line) => {
    const [, name = '', specifiers = '', marker = ''] = /^([\w.-]*)(?: ?\[[^\]]*\])?([^;]*);?(.*)/.exec(line)!;
    const bounds = specifiers.includes('@') ? [] : boundsIn(specifiers);
    return markerHolds(marker, python) ? sighted('python', [name], 'certain').map((one) => ({ ...one, bounds })) : [];
  });
  const own = captures(head, /^Requires-Python: *(.*)/gm).flatMap(boundsIn);
  // Every release has these.
  const bounds = own.filter(({ sign, version }) => sign === '>=' && compares(version, '>', '3.6'));
  const extras = captures(lines.join('\n'), /extra ?== ?["']([^"'\n]*)/g);
  return {
    sightings: [...sightings, { need: 'command(python3)', weight: 'certain', bounds }],
    hasExtras: extras.some((name) => !FOR_DEVELOPERS.test(name)),
  };
}
