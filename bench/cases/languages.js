// Rust, Go and Maven projects with many dependencies beside buildah and the bare tool; memory; and the same bytes in two stores.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { authorities } from '../../layers/http/authorities.ts';
import { BOOKWORM, REPO, build, mplayer, privately, scratch, writeFiles } from '../../test/support/harness.js';
import { LANGUAGES } from '../../test/support/language-projects.js';
import { languageRegistries } from '../../test/support/language-registries.js';
import { usualSource } from '../../test/support/languages.js';
import { unpackaged } from '../../test/support/unpackaged.js';
import { interleave, median, ratio } from '../measure.js';
import { mplayerOn, peakMemory } from '../mplayer.js';
import { BUILD_ENV, buildah } from '../peers.js';

const RUST = {
  files: {
    'Cargo.toml': `[package]
name = "serve"
version = "1.0.0"
edition = "2021"
[dependencies]
axum = "0.7"
clap = { version = "4", features = ["derive"] }
regex = "1"
serde_json = "1"
tokio = { version = "1", features = ["full"] }
tracing-subscriber = "0.3"
`,
    'src/main.rs': `use clap::Parser;
#[derive(Parser)]
struct Options { address: String, pattern: String }
#[tokio::main]
async fn main() {
    tracing_subscriber::fmt::init();
    let options = Options::parse();
    let pattern = regex::Regex::new(&options.pattern).unwrap();
    let answer = move |body: String| async move { serde_json::json!({ "EDIT": pattern.is_match(&body) }).to_string() };
    let listener = tokio::net::TcpListener::bind(options.address).await.unwrap();
    axum::serve(listener, axum::Router::new().route("/", axum::routing::post(answer))).await.unwrap();
}
`,
  },
  main: 'src/main.rs',
  count: (folder) => fs.readFileSync(join(folder, 'Cargo.lock'), 'utf8').match(/^checksum/gm).length,
  packages: 'cargo-web',
  download: ['COPY Cargo.toml Cargo.lock ./', 'RUN mkdir src && touch src/main.rs && cargo fetch --locked'],
  command: 'cargo build --release --frozen',
};

const GO = {
  files: {
    'go.mod': `module example.org/serve

go 1.19

require (
	github.com/charmbracelet/glamour v0.6.0
	github.com/gin-gonic/gin v1.9.1
	github.com/prometheus/client_golang v1.16.0
	github.com/spf13/cobra v1.7.0
	github.com/spf13/viper v1.16.0
	go.uber.org/zap v1.24.0
)
`,
    'main.go': `package main

import (
	"github.com/charmbracelet/glamour"
	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/spf13/cobra"
	"github.com/spf13/viper"
	"go.uber.org/zap"
)

func main() {
	viper.ReadInConfig()
	server := gin.Default()
	server.GET("/metrics", gin.WrapH(promhttp.Handler()))
	server.GET("/", func(context *gin.Context) {
		text, _ := glamour.Render("EDIT", viper.GetString("style"))
		zap.L().Info(text)
		context.String(200, text)
	})
	(&cobra.Command{RunE: func(_ *cobra.Command, words []string) error { return server.Run(words...) }}).Execute()
}
`,
  },
  main: 'main.go',
  count: (folder) => fs.readFileSync(join(folder, 'go.mod'), 'utf8').match(/^\t\S+ v/gm).length,
  packages: 'golang-go',
  download: ['COPY go.mod go.sum ./', 'RUN go mod download'],
  command: 'go build -o /serve .',
};

const dependencyOn = (artifact) => {
  const [group, name, version] = artifact.split(':');
  return `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;
};

const MAVEN_PACKAGE = 'mvn --batch-mode -Dmaven.test.skip -Dmaven.repo.local=/var/cache/mplayer/java/downloads package';

const MAVEN = {
  files: {
    'pom.xml': `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.example</groupId>
  <artifactId>serve</artifactId>
  <version>1.0.0</version>
  <properties><maven.compiler.source>17</maven.compiler.source><maven.compiler.target>17</maven.compiler.target></properties>
  <dependencies>${['org.springframework.boot:spring-boot-starter-web:3.5.16', 'info.picocli:picocli:4.7.7'].map(dependencyOn).join('')}</dependencies>
</project>
`,
    'src/main/java/serve/Main.java': `package serve;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.*;

@SpringBootApplication
@RestController
public class Main {
  @GetMapping("/")
  String answer() { return "EDIT"; }

  public static void main(String[] words) { SpringApplication.run(Main.class, words); }
}
`,
  },
  main: 'src/main/java/serve/Main.java',
  count: (_, root) =>
    fs
      .readdirSync(join(root, 'var/cache/mplayer/java/downloads'), { recursive: true })
      .filter((name) => name.endsWith('.jar')).length,
  packages: 'maven default-jdk-headless',
  download: [
    "RUN csplit -sz -f /usr/local/share/ca-certificates/host -b %03d.crt /authorities.pem '/BEGIN CERT/' '{*}' && update-ca-certificates",
    'COPY pom.xml ./',
    `RUN ${MAVEN_PACKAGE} && rm -r target`,
  ],
  command: `${MAVEN_PACKAGE} --offline`,
};

/** The project, with the lock file that its client writes today. Maven has none. */
async function locked(files) {
  const folder = unpackaged('serve', { ...files, 'authorities.pem': authorities().join('\n') });
  if (files['pom.xml']) return folder;
  await mplayer(['lock', folder, BOOKWORM], { env: BUILD_ENV });
  const [{ resolved }] = Object.values(JSON.parse(fs.readFileSync(join(folder, 'mplayer.lock'))).targets);
  fs.rmSync(join(folder, 'mplayer.lock'));
  const texts = Object.entries(resolved[0].files).map(([name, lines]) => [name, lines.join('\n')]);
  return writeFiles(Object.fromEntries(texts), folder);
}

/** The tool alone: in the root that mplayer built in, with a cache of its own that stays. */
function bareTool(root, command) {
  const env = 'HOME=/root PATH=/usr/bin GOPROXY=file:///var/cache/mplayer/go/downloads GOSUMDB=off';
  const script = `mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"; exec chroot "$1" env -i -C /project ${env} ${command}`;
  return () => privately(script, root);
}

async function edited(title, { files, main, count, packages, download, command }, rounds) {
  const [folder, bud] = [await locked(files), await buildah()];
  const containerfile = [
    `RUN apt-get update && apt-get install -y --no-install-recommends ${packages}`,
    'COPY authorities.pem /',
    'ENV SSL_CERT_FILE=/authorities.pem CARGO_HTTP_CAINFO=/authorities.pem',
    'WORKDIR /project',
    ...download,
    'COPY . .',
    `RUN ${command}`,
  ];
  const root = join(scratch('root'), 'root');
  await privately('cp -a "$1" "$2"', (await build(folder, { args: ['--noclean'], env: BUILD_ENV })).root, root);
  const tool = bareTool(root, command);
  await tool();
  await bud(folder, containerfile.slice(0, -2));
  function edit() {
    const text = { [main]: files[main].replace('EDIT', `edit ${Date.now()}`) };
    for (const place of [folder, join(root, 'project')]) writeFiles(text, place);
  }
  // The difference of two short times needs more rounds than the ratio does.
  const series = {
    ...(await interleave(rounds * 7, { mplayer: mplayerOn(folder, 'built'), 'the tool, warm': tool }, edit)),
    ...(await interleave(rounds, { buildah: () => bud(folder, containerfile) }, edit)),
  };
  const above = median(series.mplayer.values) - median(series['the tool, warm'].values);
  return {
    title: `${title}, a clean rebuild after an edit`,
    series,
    ratios: [
      { name: 'dependencies', value: count(folder, root), atLeast: 50 },
      ratio(series, 'buildah', 'mplayer', { atLeast: 4 }),
      { name: 'seconds above the tool', value: above, atMost: 2 },
    ],
  };
}

export const editedRust = (rounds) => edited('Rust', RUST, rounds);
export const editedGo = (rounds) => edited('Go', GO, rounds);
export const editedMaven = (rounds) => edited('Maven', MAVEN, rounds);

export async function manyDependencies() {
  const registry = await languageRegistries();
  const ratios = [];
  try {
    const source = await usualSource(registry, BOOKWORM);
    for (const name of Object.keys(LANGUAGES)) {
      const { publish, files } = LANGUAGES[name](registry, source);
      const libraries = Array.from({ length: 2000 }, (_, number) => publish(`voice${number + 1000}`, '1.0.0'));
      const args = ['build', unpackaged('chorus', files(libraries, 'many')), BOOKWORM, '-o', scratch('output')];
      ratios.push({
        name: `${name}: peak memory in MB`,
        value: await peakMemory(args, { env: registry.env }),
        atMost: 300,
      });
    }
  } finally {
    registry.stop();
  }
  return { title: 'A first build with 2,000 locked dependencies', series: {}, ratios };
}

export async function twoStores() {
  const [first, second] = [scratch('cache'), scratch('cache')];
  const ratios = [];
  for (const name of ['rust', 'go', 'node', 'python-bundle', 'maven']) {
    const folder = join(scratch(), name);
    fs.cpSync(join(REPO, 'examples', name), folder, { recursive: true });
    await mplayer(['lock', folder, BOOKWORM], { cache: first });
    const bytes = [];
    for (const cache of [first, second]) {
      const { packages } = await build(folder, { cache, args: ['--locked'] });
      assert.equal(packages.length, 1);
      bytes.push(fs.readFileSync(packages[0]));
    }
    ratios.push({ name: `${name}: packages that differ`, value: Number(!bytes[0].equals(bytes[1])), atMost: 0 });
  }
  return { title: 'One lock file in two empty stores', series: {}, ratios };
}
