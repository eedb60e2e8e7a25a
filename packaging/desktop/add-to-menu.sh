#!/bin/sh
# Put this copy of seisviz in your desktop's menu. Run it again if you move the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp -f "$here/seisviz.svg" "$data/icons/hicolor/scalable/apps/"
# A desktop entry escapes once for its quotes, then again for every backslash.
program=$(printf '%s' "$here/seisviz" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/seisviz.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} > "$data/applications/seisviz.desktop"
echo "Added $data/applications/seisviz.desktop. Delete that file to take seisviz off the menu."
