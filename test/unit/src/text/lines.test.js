import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { oneLine, wrapped } from '../../../../src/text/lines.ts';

test('no format character splits a word, and those that spell one stay', () => {
  assert.equal(oneLine('Donau\u00addampf\u200bschiff\u2060fahrt\ufeffs\u202eamt\ud800'), 'Donaudampfschifffahrtsamt');
  for (const word of ['می\u200cخواهم', 'क्\u200dष', '👩\u200d💻', 'C++\u200e', '\u0600١٢'])
    assert.equal(oneLine(word), word);
  assert.equal(oneLine(' a\x1b\n\tb\u2028c\u00a0'), 'a b c');
});

test("a line's end is a space, but not between Chinese or Japanese characters", () => {
  assert.equal(oneLine('统计，\n  工具\nfor\n파일\n도구'), '统计，工具 for 파일 도구');
});

test('lines are measured in columns, and broken where their script allows', () => {
  assert.deepEqual(wrapped('one two three unbreakable a', 7), ['one two', 'three', 'unbreakable', 'a']);
  assert.deepEqual(wrapped('统计文件。「字节」数', 8), ['统计文', '件。「字', '节」数']);
  assert.deepEqual(wrapped('파일 크기 도구', 9), ['파일 크기', '도구']);
  assert.deepEqual(wrapped('นับ ไฟล์ไบต์ไฟล์', 7), ['นับ ไฟล์', 'ไบต์ไฟล์']);
});

test('wrapping loses no character, and joining undoes it', () => {
  const texts = (units) => fc.array(fc.constantFrom(...units), { size: 'medium' }).map((all) => oneLine(all.join('')));
  const property = (text, width) => {
    const lines = wrapped(text, width);
    assert.equal(oneLine(lines.join('\n')), text);
    assert.ok(lines.every((line) => [...line.normalize()].length <= width));
  };
  const text = fc.oneof(texts(['a ', 'bc ', 'e\u0301 ']), texts(['统', '𠮷', 'の', '计。']));
  fc.assert(fc.property(text, fc.integer({ min: 4, max: 80 }), property), { seed: 27 });
});
