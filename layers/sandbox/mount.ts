/** One line of an fstab. Relative paths start in the namespace's folder. */
export interface Mount {
  source: string;
  target: string;
  type: string;
  options: string;
}

/** A folder or file of the host, shown at another path. */
export interface Bind {
  host: string;
  guest: string;
  writable?: boolean;
}

export function tmpfsAt(target: string): Mount {
  return { source: 'tmpfs', target, type: 'tmpfs', options: 'mode=755,X-mount.mkdir' };
}

export function fstabLine({ source, target, type, options }: Mount): string {
  const escape = (field: string): string =>
    field.replace(/[ \t\n\\#]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `${escape(source)} ${escape(target)} ${type} ${options} 0 0\n`;
}
