/** The forms of a site's settings. They become names of files and packages, and lines of clients' configurations. */

export const SITE_NAME = /^[a-z0-9][a-z0-9.+-]{1,59}$/;
export const CHANNEL_NAME = /^[a-z0-9][a-z0-9.-]{0,29}$/;
export const SITE_URL = /^(https?:\/\/[\w.:[\]-]+|file:\/\/(?=\/))(\/[\w.~%+@=,:-]+)*$/;

/** The address in that form. Nothing for one that has a password, which the site would show to all. */
export function siteUrl(text: string): string | undefined {
  const { href = '', pathname = '' } = (!/[?#]/.test(text) && URL.parse(text)) || {};
  // dnf and pacman would take a dollar sign for a variable.
  const path = pathname.replace(/[^\w.~%+@=,:/-]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  const url = (href.slice(0, href.length - pathname.length) + path).replace(/\/+$/, '');
  return SITE_URL.test(url) ? url : undefined;
}
