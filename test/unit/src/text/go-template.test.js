import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expandTemplate } from '../../../../src/text/go-template.ts';

const FIELDS = { ProjectName: 'app', Tag: 'v1.2', Os: 'linux', Arm: '', IsSnapshot: false, Env: { A: 'b' } };

test('a template gives the text that Go gives', () => {
  for (const [template, text] of [
    ['{{.ProjectName}}_{{ .Env.A }}', 'app_b'],
    ['a \n {{- title .Os -}} \n b {{/* why */}}', 'aLinuxb '],
    ['{{ trimprefix .Tag "v" }} {{ .Os | toupper }} {{ replace .Tag "." "$&" }}', '1.2 LINUX v1$&2'],
    ['{{ if eq .Os "darwin" }}mac{{ else if eq .Os "bsd" "linux" }}unix{{ else }}{{ .Nothing }}{{ end }}', 'unix'],
    ['{{ if and (not .IsSnapshot) (ne .Os "a|b") }}yes{{ end }}{{ with .Arm }}v{{ . }}{{ end }}', 'yes'],
    ['{{ with .Tag }}{{ . }}{{ $.Os }}{{ end }}{{ $a := printf "%s-%s" .Os `x` }}{{ $a }}', 'v1.2linuxlinux-x'],
    ['{{ envOrDefault "B" "c" }}{{ if index .Env "B" }}d{{ end }}{{ isEnvSet "A" }}', 'ctrue'],
  ])
    assert.deepEqual(expandTemplate(template, FIELDS), { text }, template);
});

test('what a template cannot tell is named', () => {
  for (const [template, unknown] of [
    ['{{ .Env.TOKEN }}', '.Env.TOKEN'],
    ['{{ .constructor }}', '.constructor'],
    ['{{ time "2006" }}', 'time'],
    ['{{ range .Env }}a{{ end }}', 'range'],
    ['{{ if .Os }}a', 'if without end'],
    ['a{{ end }}', 'end without if'],
    ['{{ .Os', '{{ without }}'],
  ])
    assert.deepEqual(expandTemplate(template, FIELDS), { unknown }, template);
});
