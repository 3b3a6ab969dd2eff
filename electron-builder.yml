# `npm run package` builds this system's package into release/. See docs/packages.md.
appId: headfield.app
productName: headfield
copyright: Copyright (c) 2026 The headfield contributors
directories:
  output: release
  buildResources: packaging
files:
  - dist/**
  - assets/**
  - CITATION.cff
  - "!dist/{types,built}"
  - "!**/*.{map,ts,mts,cts}"
  - "!**/node_modules/**/{test,tests,__tests__,example,examples,docs,coverage}"
# The notices are beside the archive, where they can be read without unpacking it.
extraResources:
  - README.md
  - LICENSE
  - THIRD-PARTY-NOTICES.txt
# A .deb must name a home page. The project has none, so this is the README that the package installs.
extraMetadata:
  homepage: file:///opt/headfield/resources/README.md
asar: true
# No dependency has native code.
npmRebuild: false
publish: null
artifactName: ${name}-${version}-${os}-${arch}.${ext}
icon: packaging/icon.png
# A study is JSON under either ending. Only this one is claimed, so other JSON files keep their program.
fileAssociations:
  - ext: headfield
    name: headfield study
    description: headfield study
    mimeType: application/x-headfield-study
    role: Editor
linux:
  target: [deb, AppImage, tar.gz]
  category: Science
  maintainer: The headfield contributors
  synopsis: EEG source localisation
mac:
  target:
    - target: dmg
      arch: [arm64, x64]
  category: public.app-category.education
  # An ad hoc signature, as the project has no certificate. The hardened runtime would refuse its libraries.
  identity: "-"
  hardenedRuntime: false
win:
  target: nsis
nsis:
  # Windows registers a file type only for an installation for all users.
  perMachine: true
  oneClick: false
  allowToChangeInstallationDirectory: true
