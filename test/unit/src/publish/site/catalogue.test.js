import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compare } from '../../../../../src/ecosystems/deb/repository/order.ts';
import { Catalogue } from '../../../../../src/publish/site/catalogue.ts';

const kindOf = (name, architecture) =>
  architecture === 'source' ? 'source' : name.endsWith('-dbgsym') ? 'debug' : 'binary';

function catalogueOf(...labels) {
  const packages = labels.map((path) => {
    const [name, version, architecture = 'amd64'] = path.split(' ');
    return { name, version, architecture, kind: kindOf(name, architecture), source: 'a', path, digest: path };
  });
  return new Catalogue(compare, { packages, spans: {}, withdrawn: {} });
}

const pathsOf = (some) => some.map(({ path }) => path).sort();

test("--keep counts each name and architecture apart, in the package manager's order", () => {
  const catalogue = catalogueOf('a 1.9', 'a 1.10', 'a 1.10~rc1', 'a 1:0.1', 'a 1.0 arm64', 'b 1');
  assert.deepEqual(pathsOf(catalogue.prune(2)), ['a 1.10~rc1', 'a 1.9']);
  assert.equal(catalogue.formerBytes({ name: 'a', version: '1.9', architecture: 'amd64' }), 'a 1.9');
});

test('--remove takes a version with or without its epoch and revision, and no longer one', () => {
  for (const version of ['1.1', '1.1-2', '3:1.1', '3:1.1-2'])
    assert.deepEqual(pathsOf(catalogueOf('a 3:1.1-2', 'a 1.10-1').remove({ name: 'a', version })), ['a 3:1.1-2']);
});

test('symbols go with their package, and the source with the last that was built from it', () => {
  const catalogue = catalogueOf('a 1', 'a-dbgsym 1', 'a 1 source', 'liba 1', 'liba-dbgsym 1', 'a 2', 'a 2 source');
  assert.deepEqual(pathsOf(catalogue.remove({ name: 'a', version: '1' })), ['a 1', 'a-dbgsym 1']);
  assert.deepEqual(pathsOf(catalogue.remove({ name: 'liba' })), ['a 1 source', 'liba 1', 'liba-dbgsym 1']);
  assert.deepEqual(pathsOf(catalogue.packages), ['a 2', 'a 2 source']);
});
