# shellcheck shell=bash
# What the check-* scripts share.
set -euo pipefail
# shellcheck disable=SC2034
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Goes to an empty folder, which is removed at the end.
work_elsewhere() {
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  cd "$folder"
}

# The same, with the given program, or else the installed one, first on the path as `rastrum`.
work_with() {
  local program
  program=$(command -v "${1:-rastrum}") || fail "${1:-rastrum} was not found"
  program=$(realpath "$program")
  work_elsewhere
  mkdir bin
  ln -s "$program" bin/rastrum
  PATH=$PWD/bin:$PATH
}

# code_block FILE LANGUAGE N prints a Markdown file's Nth block in that language.
code_block() {
  awk -v fence="\`\`\`$2" -v wanted="$3" '/^```/ { inside = $0 == fence && ++count == wanted; next }
    inside { print; found = 1 } END { exit !found }' "$1"
}
