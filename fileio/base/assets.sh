#!/bin/sh
# usage: assets.sh FILE...
# Writes the C file that defines the table that assets.h declares.
set -eu

echo '#include "fileio/base/assets.h"'
echo 'const Asset assets[] = {'
for path in "$@"; do
    echo "{\"$path\", \"\""
    od -An -v -to1 "$path" | sed -e 's/ /\\/g' -e 's/.*/"&"/'
    echo ", $(wc -c < "$path")},"
done
echo '{0, 0, 0}};'
