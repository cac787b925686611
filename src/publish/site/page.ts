/** The site's index.html: how to set up each distribution, and the versions that it gets. It needs no script. */
import { USUAL_CHANNEL } from '../../contracts/repository.ts';
import { compareTexts } from '../../ecosystems/versions.ts';
import { count, escapeMarkup as text, linesOf, shellWord } from '../../text/words.ts';
import { type Offer, type ShelfRecord, type SiteRecord } from './record.ts';
import type { OpenShelf } from './shelves.ts';

/** A shelf that is not closed. */
export type Shown = Pick<OpenShelf, 'layout' | 'channel'> & { record: Required<ShelfRecord> };

const STYLE = `
:root { color-scheme: light dark; --line: #8884; --shade: #8881 }
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-bottom: 1px solid var(--line) }
nav { display: flex; flex-wrap: wrap; gap: .5rem }
nav a { padding: .2rem .8rem; border: 1px solid var(--line); border-radius: 1rem; text-decoration: none }
pre { padding: .8rem; background: var(--shade); border-radius: .4rem; white-space: pre-wrap; font-size: .85rem }
pre code { display: block; padding-left: 2em; text-indent: -2em }
code { overflow-wrap: anywhere }
table { width: 100%; table-layout: fixed; border-collapse: collapse }
th, td { padding: .4rem 1rem .4rem 0; text-align: left; vertical-align: top; border-top: 1px solid var(--line) }
small { display: block; opacity: .75 }`;

const link = (path: string, label: string): string =>
  `<a href="${path.split('/').map(encodeURIComponent).join('/')}">${text(label)}</a>`;

const fileLink = (path: string): string => link(path, path.replace(/.*\//, ''));

const capital = (words: string): string => words.replace(/^[a-z]/, (letter) => letter.toUpperCase());

export const titleOf = ({ layout, channel }: Pick<Shown, 'layout' | 'channel'>): string =>
  channel === USUAL_CHANNEL ? layout.title : `${layout.title}, ${channel}`;

const anchorOf = (shelf: Shown): string => titleOf(shelf).replace(/[^\w.]+/g, '-');

/** What a user types to get the site's main package. */
export function commandsFor({ name, url }: SiteRecord, { layout, record: { setUp, offers } }: Shown): string[] {
  const main = offers.find((offer) => offer.name === name) ?? offers[0];
  return layout.commands(`${url}/${setUp.package}`, setUp.key && `${url}/${setUp.key}`, shellWord(main?.name ?? name));
}

function rowOf({ name, summary, files }: Offer): string {
  const versions = [...new Set(files.map(({ version }) => version))].map((version) => {
    const own = files.filter((file) => file.version === version);
    return `${text(String(version))} (${own.map(({ path, architecture }) => link(path, String(architecture))).join(', ')})`;
  });
  return `<tr><td>${text(name)}<small>${text(summary)}</small><td>${versions.join('<br>')}`;
}

function sectionOf(site: SiteRecord, shelf: Shown): string[] {
  const { setUp, offers, more } = shelf.record;
  return [
    `<h2 id="${anchorOf(shelf)}">${text(capital(titleOf(shelf)))}</h2>`,
    `<pre>${commandsFor(site, shelf)
      .map((line) => `<code>${text(line)}\n</code>`)
      .join('')}</pre>`,
    `<p>The first line installs ${fileLink(setUp.package)}, which holds the address${setUp.key ? ' and the key, and keeps that up to date' : ''}.`,
    `To set it up by hand, add ${fileLink(setUp.text)} to <code>${shelf.layout.sourcePlace}</code>.`,
    ...(offers.length > 0
      ? ['<table><tr><th>Package<th>Versions', ...offers.map(rowOf), '</table>']
      : ['<p>It has no package at present.']),
    ...(more > 0 ? [`<p>The package manager lists ${count(Number(more), 'more package')}.`] : []),
  ];
}

function keysOf({ keys: { signing, next } }: SiteRecord): string {
  if (!signing) return '<p>This repository is not signed, so only your connection to it vouches for its packages.';
  const coming = next ? ` The key that will follow it is <code>${next.fingerprint}</code>.` : '';
  return `<p>It is signed with ${link(PUBLIC_KEYS, 'the key')} <code>${signing.fingerprint}</code>.${coming}`;
}

export const [PAGE, PUBLIC_KEYS] = ['index.html', 'key.asc'];

export function pageOf(site: SiteRecord, all: Shown[]): string {
  const orderOf = ({ channel, layout }: Shown): string => `${channel === USUAL_CHANNEL ? '' : channel} ${layout.title}`;
  const shelves = all.toSorted((a, b) => compareTexts(orderOf(a), orderOf(b)));
  return linesOf([
    ...['<!doctype html>', '<html lang="en">', '<meta charset="utf-8">'],
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${site.name} packages</title>`,
    `<style>${STYLE}\n</style>`,
    `<h1>${site.name} packages</h1>`,
    '<p>Add this repository once, and new versions come with your usual system upgrades.',
    keysOf(site),
    `<nav>${shelves.map((shelf) => `<a href="#${anchorOf(shelf)}">${text(capital(titleOf(shelf)))}</a>`).join('\n')}</nav>`,
    ...shelves.flatMap((shelf) => sectionOf(site, shelf)),
  ]);
}
