import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { ownsFolder } from '../../../../../src/ecosystems/rpm/format/folders.ts';
import { generatorFilters } from '../../../../../src/ecosystems/rpm/format/generators.ts';
import { roomMaking } from '../../../../../src/ecosystems/rpm/format/make-room.ts';
import { planLibraries } from '../../../../../src/package/loader.ts';
import { elfFile } from '../../../../support/elf.js';
import { treeOf } from '../../../../support/passes.js';

function foldersOf(files) {
  const tree = treeOf({ 'usr/bin/wordd': '#!/bin/sh', ...files });
  const isOwn = ownsFolder(tree, ['word-count']);
  return tree.nodes.flatMap((node) => (node.type === 'directory' && isOwn(node) ? node.path : []));
}

test("an RPM leaves other packages' folders of configuration and state to them", () => {
  const paths = ['etc/sudoers.d', 'etc/audit/rules.d', 'etc/init.d', 'var/spool/cron', 'usr/share/polkit-1/rules.d'];
  assert.deepEqual(foldersOf(Object.fromEntries(paths.map((path) => [`${path}/word-count`, '']))), [
    'usr/share/polkit-1',
  ]);
});

test('an RPM owns the folders that bear its name, that it has for their own sake, or that are in /usr', () => {
  const files = {
    ...{ 'etc/WordCount/conf.d/a': '', 'etc/wordd.d/a': '', 'etc/xdg/org.word_count/a': '', 'usr/share/other/a': '' },
    ...{ 'var/lib/empty/': '', 'var/lib/closed/': ['', { mode: 0o700 }], 'var/lib/closed/in/a': '' },
  };
  assert.deepEqual(foldersOf(files), [
    ...['etc/WordCount', 'etc/WordCount/conf.d', 'etc/wordd.d', 'etc/xdg/org.word_count', 'usr/share/other'],
    ...['var/lib/closed', 'var/lib/closed/in', 'var/lib/empty'],
  ]);
});

const [NEEDED, SONAME] = [1, 14];
const elf = (...tags) => elfFile({ bits: 64, little: true, tags });

/** Those of `texts` that a macro's pattern matches, as grep has it. */
function excluded(files, macro, texts, isInferred = true) {
  const tree = treeOf(files);
  const filters = generatorFilters(tree, planLibraries(tree, { 64: 'usr/lib' }), isInferred);
  const pattern = new RegExp(`^%global __${macro} .*\\|\\}(.*)`, 'm').exec(filters)?.[1] ?? '^$';
  const input = texts.join('\n');
  return execFileSync('sh', ['-c', 'grep -E "$0" || [ $? = 1 ]', pattern], { input, encoding: 'utf8' }).trim();
}

test('what an application bundles provides nothing, and requires only what its libraries for this system do', () => {
  const top = 'usr/lib/app/node_modules/a (1)';
  const files = {
    'usr/lib/app/main.js': '#!/usr/bin/node',
    [`${top}/node_modules/b/tool`]: '#!/usr/bin/python2',
    [`${top}/glibc.node`]: elf([NEEDED, 'libc.so.6']),
    [`${top}/musl.node`]: elf([NEEDED, 'libc.musl-x86_64.so.1']),
    [`${top}/android.node`]: elf([NEEDED, 'libc.so']),
    [`${top}/bsd.node`]: elf([NEEDED, 'libc.so.7']),
  };
  const paths = Object.keys(files).map((path) => `/${path}`);
  assert.equal(excluded(files, 'requires_exclude_from', paths), paths.slice(3).join('\n'));
  for (const macro of ['provides_exclude_from', 'script_exclude_path'])
    assert.equal(excluded(files, macro, paths), paths.slice(1).join('\n'));
});

test('a private library is not provided, unless it has headers or a spec decides', () => {
  const files = {
    'usr/lib/app/libssl.so.3': elf([SONAME, 'libssl.so.3']),
    'usr/lib/libapp.so.1': elf([SONAME, 'libapp.so.1']),
  };
  const names = ['libssl.so.3()(64bit)', 'libssl.so.30()(64bit)', 'libapp.so.1()(64bit)'];
  for (const macro of ['provides_exclude', 'requires_exclude']) assert.equal(excluded(files, macro, names), names[0]);
  assert.equal(excluded(files, 'provides_exclude', names, false), '');
  assert.equal(excluded({ ...files, 'usr/include/app.h': '' }, 'provides_exclude', names), '');
});

test('only a package with a folder of its own, or a link to one, makes room', () => {
  const makesRoom = (files) => {
    const tree = treeOf({ 'usr/bin/app': '', 'usr/share/licenses/app/COPYING': '', ...files });
    return roomMaking(tree, 'app', tree.nodes, ['app']) !== '';
  };
  const trees = [{}, { 'usr/bin/b': '-> app' }, { 'usr/lib/app/a': '' }, { 'usr/lib/app': '-> ../bin' }];
  assert.deepEqual(trees.map(makesRoom), [false, false, true, true]);
});
