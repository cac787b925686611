/** A spec that builds the project itself, with its own sections. */
import { basename } from 'node:path';
import type { Project } from '../../../project/project.ts';
import type { Triplet } from '../../../triplet.ts';
import {
  ANSWER,
  AS_NOBODY,
  type Description,
  type Inspector,
  type Plan,
  type PlanOptions,
  type Request,
} from '../../../contracts/format.ts';
import { withGenerated } from './generated-requirements.ts';
import type { SpecFile } from './spec-file.ts';
import { STAGE_SOURCES, querySpec, sourcesEnv } from './spec-query.ts';
import { changelogTime, hasSection, withPreparation, withRelease } from './spec-text.ts';
import { RPM_OPTIONS, SPEC, TOOLCHAIN } from './target.ts';

/**
 * The project becomes the archive that Source0 names, unless it brings that file. rpm tells an archive's kind by its
 * content, so a tar serves for a zip. Arguments: the archive's name, and the folder that it unpacks to.
 */
const PREPARE = `${RPM_OPTIONS}${STAGE_SOURCES}
stage_sources --link
if [ -n "$1" ] && [ ! -e "/build/rpm/SOURCES/$1" ]; then
  mkdir -p "/tmp/archive/$2"
  cp -al /project/. "/tmp/archive/$2"
  XZ_OPT=-0 tar --create --auto-compress --force-local --file "/build/rpm/SOURCES/$1" --directory /tmp/archive "./\${2%%/*}"
fi
mkdir -p /tmp/home /build/rpm/SPECS
cp ${SPEC} /build/rpm/SPECS
chown -hR 65534:65534 /build /project /tmp/home
cd /project
build() { ${AS_NOBODY} rpmbuild "$1" "\${options[@]}" /build/rpm/SPECS/package.spec; }
`;

/** Status 11 stands for missing build dependencies. */
const LIST_MISSING = `${PREPARE}
build -br 2>&1 | tee /tmp/log || [ $? = 11 ]
sed -n 's/^\\t\\(.*\\) is needed by .*/\\1/p' /tmp/log > ${ANSWER}
`;

const BUILD = `${PREPARE}
build -bb
find /build/rpm/RPMS -name '*.rpm' -exec mv -t /output {} +
chown -hR 0:0 /output
`;

const ARCHIVE = /\.(tar(\.\w+)?|t[gbx]z2?|zip|crate)$/;
/** With -c, %setup makes the folder, and the archive holds its content. */
const CREATES_FOLDER = /^\s*%(auto)?setup\b.*\s-[a-zA-Z]*c\b/m;
/** From rpm 4.20, this tag stands for sections that rpm writes. */
const BUILD_SYSTEM = /^\s*BuildSystem\s*:/im;

export function planNative(project: Project, triplet: Triplet, { revision }: PlanOptions, file: SpecFile): Plan {
  const spec = revision === '1' ? file : { ...file, text: withRelease(file.text, `${revision}%{?dist}`) };

  async function describe(inspector: Inspector): Promise<Description> {
    const { archive, folder, built, ...facts } = await querySpec(inspector, triplet, spec, 'native');
    const unpacks = ARCHIVE.test(archive) || (archive !== '' && folder !== '');
    // A spec that unpacks nothing expects to start in the source.
    const text = unpacks || folder ? spec.text : withPreparation(spec.text, 'cp -a /project/. .');
    const top = CREATES_FOLDER.test(text) ? '' : folder || basename(archive).replace(ARCHIVE, '');
    const job = {
      script: BUILD,
      args: [unpacks ? basename(archive) : '', top],
      env: sourcesEnv(triplet, spec),
      files: { 'package.spec': text },
    };
    let dependencies: Request = { required: facts.buildRequires, conflicts: facts.buildConflicts };
    if (hasSection(text, 'generate_buildrequires') || BUILD_SYSTEM.test(text))
      dependencies = await withGenerated(inspector, spec.path, dependencies, { ...job, script: LIST_MISSING });
    return {
      dependencies,
      fileNames: built
        .filter(({ name }) => !/-debug(info|source)$/.test(name))
        .map(({ name, version, release, architecture }) => `${name}-${version}-${release}.${architecture}.rpm`),
      build: { job, output: 'output', facts: { revision }, sourcePath: 'project', resumable: false },
    };
  }

  const tagged = /^\s*Release\s*:.*(dist|autorelease)/im.test(spec.text);
  return {
    nameScope: `spec ${tagged ? triplet.release : ''} ${/^\s*BuildArch\w*\s*:/im.test(spec.text) ? '' : triplet.architecture}`,
    epoch: changelogTime(spec.text),
    toolchain: TOOLCHAIN,
    ruleTools: [],
    describe,
  };
}
