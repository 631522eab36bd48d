# The hidden first step of sources/gallery/terminal.toml sources this. It leaves the shell in a new project, where
# `gifbuild` is the one built in this clone.
cli=$PWD/dist/cli.cjs
gifbuild() { node "$cli" "$@"; }
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder" && gifbuild init
