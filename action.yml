# docs/ci.md explains this. The logic is in scripts/ci, and an input reaches it only as a variable.
name: mplayer packages
description: Build, check and publish .deb, .rpm and Arch packages
branding: { icon: package, color: blue }
inputs:
  command:
    description: build, check or publish. install only puts mplayer on the PATH.
    default: check
  folder:
    description: The project
    default: .
  triplets:
    description: Such as debian/trixie/amd64 fedora/44/amd64. By default the targets of mplayer.toml, else the runner's own.
  options:
    description: More options for the command. Quotes group words, and nothing is expanded.
  cache:
    description: Whether build and check keep their layers in the Actions cache. publish never reads it.
    default: 'true'
  url:
    description: The site's address. By default that of mplayer.toml, else of the repository's Pages.
  sign-key:
    description: The text of the secret key
  sign-passphrase:
    description: The key's passphrase
  repository:
    description: The repository that holds the site
    default: ${{ github.repository }}
  branch:
    description: The branch that holds the site
    default: packages
  token:
    description: A token that may write to that repository's contents and Pages
    default: ${{ github.token }}
outputs:
  path:
    description: The folder with the packages, or after publish with the site
    value: ${{ steps.run.outputs.path }}
runs:
  using: composite
  steps:
    - name: Install mplayer
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/ci" install'
      env:
        MPLAYER_CI_FOLDER: ${{ inputs.folder }}
        MPLAYER_CI_TRIPLETS: ${{ inputs.triplets }}

    - id: key
      name: Name the cache
      if: inputs.cache == 'true' && (inputs.command == 'build' || inputs.command == 'check')
      shell: bash
      run: echo "prefix=mplayer-$(sha256sum <<< "$WHAT" | cut -c 1-16)-" >> "$GITHUB_OUTPUT"
      env:
        WHAT: ${{ runner.arch }} ${{ inputs.folder }} ${{ inputs.triplets }}

    # An entry cannot change, so each commit saves a new one and starts from the latest.
    - if: steps.key.outputs.prefix
      uses: actions/cache@v5
      with:
        path: ${{ runner.temp }}/mplayer-layers
        key: ${{ steps.key.outputs.prefix }}${{ github.sha }}
        restore-keys: ${{ steps.key.outputs.prefix }}

    - id: run
      name: Run mplayer
      if: inputs.command != 'install'
      shell: bash
      run: |
        MPLAYER_CI_OUTPUT=$(mktemp -d "$RUNNER_TEMP/mplayer-XXXXXX")
        export MPLAYER_CI_OUTPUT
        echo "path=$MPLAYER_CI_OUTPUT" >> "$GITHUB_OUTPUT"
        "$GITHUB_ACTION_PATH/scripts/ci" "$COMMAND"
      env:
        COMMAND: ${{ inputs.command }}
        MPLAYER_CI_FOLDER: ${{ inputs.folder }}
        MPLAYER_CI_TRIPLETS: ${{ inputs.triplets }}
        MPLAYER_CI_OPTIONS: ${{ inputs.options }}
        MPLAYER_CI_LAYERS: ${{ steps.key.outputs.prefix && format('{0}/mplayer-layers', runner.temp) }}
        MPLAYER_CI_URL: ${{ inputs.url }}
        MPLAYER_CI_PAGES: ${{ inputs.repository }}
        MPLAYER_CI_REMOTE: ${{ github.server_url }}/${{ inputs.repository }}.git
        MPLAYER_CI_BRANCH: ${{ inputs.branch }}
        MPLAYER_CI_TOKEN: ${{ inputs.token }}
        MPLAYER_SIGN_KEY: ${{ inputs.sign-key }}
        MPLAYER_SIGN_PASSPHRASE: ${{ inputs.sign-passphrase }}
