// Files in which makers describe their packages, each with the source that it lists.

export const SOURCE = {
  'pkg/app.conf': 'a\n',
  'pkg/app.service': '[Service]\nExecStart=/usr/sbin/app\n[Install]\nWantedBy=multi-user.target\n',
  'pkg/postinst': '#!/bin/sh\necho "$1"\n',
  'web/index.html': 'b\n',
  'web/css/a.css': 'c\n',
};

export const NFPM = `name: app
arch: \${GOARCH}
version: \${VERSION}
epoch: 2
section: net
priority: extra
maintainer: A Maker <a@example.org>
description: |
  Serves words
  It has many of them, and each one is short.
license: MIT
depends: [curl, "zlib (>= 1.2)"]
provides: ["words = \${VERSION}"]
contents:
  - { src: ./dist/app-linux-$GOARCH, dst: /usr/sbin/app, file_info: &mode { mode: 0750, group: app } }
  - { src: pkg/app.conf, dst: /opt/app/, type: "config|noreplace", file_info: { <<: *mode, mode: 0o640, mtime: 1 } }
  - { src: pkg/app.service, dst: /lib/systemd/system/app.service, packager: deb }
  - { src: web, dst: /usr/share/app, type: tree }
  - { src: /usr/sbin/app, dst: /usr/bin/app, type: symlink }
  - { dst: /var/lib/app, type: dir, file_info: { mode: 448, owner: app } }
  - { dst: /var/log/app.log, type: ghost }
scripts: { postinstall: pkg/postinst }
overrides:
  rpm: { depends: [libcurl] }
`;

export const GORELEASER = `version: 2
project_name: app
before:
  hooks: [go mod tidy, go test ./..., "./gen.sh {{ .Version }} {{ .CommitDate }}"]
builds:
  - { id: server, main: ./cmd/app }
  - { id: client, main: ./cmd/ctl, binary: "{{ .ProjectName }}ctl" }
  - { id: tray, binary: tray, goos: [windows] }
archives:
  - files: [README.md, completions/*, { src: manpages/* }]
nfpms:
  - package_name: app-client
    ids: [client]
    formats: [deb, rpm]
    contents: [{ src: pkg/app.service, dst: /etc/systemd/system/ctl.service }]
    description: Asks for words
  - ids: [server]
    formats: [deb, rpm]
    bindir: /usr/sbin
    license: "{{ .Env.LICENSE }}"
    dependencies: [curl]
    contents:
      - { src: pkg/app.service, dst: "/usr/lib/systemd/system/{{ .PackageName }}.service" }
    scripts: { postinstall: pkg/postinst }
  - { package_name: app-static, ids: [server], formats: [deb] }
brews: [{ name: app }]
`;

export const CARGO_TABLES = `[package]
name = "app"
version = "1.0.0"

[package.metadata.deb]
depends = "$auto, curl (>= 7)"
features = ["tls"]
priority = "optional"
maintainer-scripts = "pkg"
systemd-units = { enable = false }
assets = [
  ["target/release/app", "usr/bin/", "755"],
  ["web/**/*", "usr/share/app/", "644"],
  { source = "pkg/app.conf", dest = "etc/", mode = "600" },
]

[package.metadata.generate-rpm]
assets = [{ source = "target/release/app", dest = "/usr/sbin/app", mode = "4755", user = "app", caps = "cap_kill=p" }]
post_install_script = "echo $1"
requires = { curl = ">= 7, < 9", bash = "*" }
`;

export const APPSTREAM = `<?xml version="1.0" encoding="UTF-8"?>
<!-- <summary>Old words</summary> -->
<component type="desktop-application">
  <developer id="org.example"><name>A</name><url type="homepage">https://example.org/a</url></developer>
  <releases><release version="1"><description><p>The first release of all.</p></description></release></releases>
  <summary xml:lang="de">Zeigt Worte</summary>
  <_summary>Show words &amp; caf&#xe9;s</_summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0+ and MIT</project_license>
  <description>
    <p>It shows <em>one</em>
       word at a time.</p>
    <p xml:lang="de">Es zeigt ein Wort.</p>
  </description>
  <url type="bugtracker">https://example.org/bugs</url>
  <url type="homepage">https://example.org/app</url>
</component>
`;
