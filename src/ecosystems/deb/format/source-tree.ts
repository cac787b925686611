/** An ordinary Debian source tree, built by dpkg-buildpackage. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import type { Triplet } from '../../../triplet.ts';
import { AS_NOBODY, type Plan, type PlanOptions } from '../../../contracts/format.ts';
import { readChangelog, strictChangelog, topEntry } from './changelog.ts';
import { TOOLCHAIN, buildContext, buildRequest, debianEnv, type ControlFile } from './control-file.ts';
import { strictControl } from './deb822.ts';
import { matchesArchitecture } from './relations.ts';

/**
 * The .buildinfo would record the time and the number of processors. The hook settles both before the .changes takes
 * its hash. A resumed build keeps the objects, but not the stamps and staged files that would make debhelper skip work.
 */
const SCRIPT = `
cd /build/source
if [ "$1" != debian ] && [ -z "\${RESUME-}" ]; then rm -rf debian; mv -- "$1" debian; fi
for file in ${FILES}/*; do cmp -s "$file" "debian/\${file##*/}" || cat "$file" > "debian/\${file##*/}"; done
# Files that were saved on Windows.
for file in debian/{rules,compat,source/format}; do
  if grep -qs -e $'\\r$' -e $'^\\xef\\xbb\\xbf' "$file"; then sed -i -e $'s/\\r$//' -e $'1s/^\\xef\\xbb\\xbf//' "$file"; fi
done
chmod +x debian/rules
options=()
if [ -n "\${RESUME-}" ]; then
  rm -rf debian/{debhelper-build-stamp,*.debhelper.log,*.debhelper,*.substvars,files,tmp,stamp-*,*-stamp} ./*-stamp ./stamp-{build,install}*
  rm -rf debian/.debhelper/{*/dbgsym-*,generated/*/installed-by-*,generated/*/triggers}
  sed -n 's/^Package:[[:space:]]*\\([a-z0-9][a-z0-9+.-]*\\).*/debian\\/\\1/Ip' debian/control | xargs rm -rf
  options=(--no-pre-clean)
fi
cat > /tmp/settle <<'EOF'
sed -i -E -e "s/^Build-Date: .*/Build-Date: $(date -R -d "@$SOURCE_DATE_EPOCH")/" \\
  -e '/^ DEB_BUILD_OPTIONS=/{s/ ?parallel=[0-9]+//; s/=" /="/; /=""$/d}' ../*.buildinfo
EOF
mkdir -p /tmp/home
chown -hR 65534:65534 /build /tmp/home
${AS_NOBODY} dpkg-buildpackage --build=binary --no-sign --hook-changes='sh /tmp/settle' "\${options[@]}"
cd /build
sed -n '/^Files:/,/^[^ ]/s/^ .* //p' ./*.changes | xargs -r -d '\\n' mv -t /output --
mv ./*.changes /output
chown -hR 0:0 /output
`;

export function planSourceTree(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  { folder, path, stanzas }: ControlFile,
): Plan {
  const [source, ...binaries] = stanzas;
  if (!source?.has('source') || binaries.length === 0) {
    throw badInput(
      path,
      1,
      'a source tree needs a Source stanza, then one for each Package',
      "Add them, or add a Version field for multipackager's layout.",
    );
  }
  const patterns = binaries.flatMap((stanza) => stanza.get('architecture')?.value.split(/\s+/) ?? ['any']);
  const specific = patterns.some((pattern) => matchesArchitecture(pattern, triplet.architecture));
  if (!specific && !patterns.includes('all'))
    throw badInput(path, undefined, `no package is for ${triplet.architecture}`, 'Build for another triplet.');
  const changelogFile = `${folder}/changelog`;
  if (!project.has(changelogFile))
    throw badInput(
      project.path(changelogFile),
      undefined,
      'a source tree needs this file',
      'Create it with `dch --create`.',
    );
  const changelog = readChangelog(project, changelogFile);
  const top = topEntry(changelog, project.path(changelogFile));
  if (options.revision !== '1')
    options.warn(`--revision does not apply to a Debian source tree: its version is the top entry of ${changelogFile}`);

  const dependencies = buildRequest(source, path, buildContext(triplet));
  // dpkg gets the two files as mplayer read them. The changelog is large, so only when that differs.
  const strict = strictChangelog(changelog);
  const files = {
    control: strictControl(project.text(`${folder}/control`), stanzas),
    ...(project.bytes(changelogFile).equals(Buffer.from(strict)) ? {} : { changelog: strict }),
  };
  return {
    nameScope: `source tree ${patterns.includes('all') ? 'all' : triplet.architecture}`,
    fileNames: [`${top.source}_${top.version.replace(/^\d+:/, '')}_${triplet.architecture}.changes`],
    epoch: top.time,
    toolchain: TOOLCHAIN,
    ruleTools: dependencies.required.filter(({ text }) => /^debhelper(-compat)?( |$)/.test(text)),
    describe: () => ({
      dependencies,
      build: {
        job: { script: SCRIPT, args: [folder], env: debianEnv(), files },
        output: 'output',
        sourcePath: 'build/source',
        resumable: true,
      },
    }),
  };
}
