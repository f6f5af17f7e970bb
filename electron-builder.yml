appId: org.spikeweave.app
productName: Spikeweave
directories:
  output: release
icon: renderer/public/icon.svg
files:
  - dist/**
  - package.json
# Worker threads, resvg and HDF5 read their files straight from the disk, which an archive would hide.
asar: false
# better-sqlite3 and resvg ship Node-API binaries, which Electron loads as they are.
npmRebuild: false
publish: null
fileAssociations:
  - ext: spikeweave
    name: Spikeweave project
    mimeType: application/x-spikeweave
    role: Editor
linux:
  target: AppImage
  category: Science
mac:
  target: dmg
  category: public.app-category.education
win:
  target: nsis
