#!/bin/sh
# usage: embed.sh ENGINE-SOURCE...
# Writes the C file that defines what embedded.h declares.
set -eu

echo '#include "engine/module/embedded.h"'
echo "const char embedded_engine_stamp[] = \"$(cat "$@" | sha256sum | cut -c1-64)\";"
echo 'const EmbeddedHeader embedded_headers[] = {'
for path in "$@"; do
    case $path in
    */inline/*.h)
        echo "{\"$path\","
        sed -e 's/[\\"?]/\\&/g' -e 's/.*/"&\\n"/' "$path"
        echo '},'
        ;;
    esac
done
echo '{0, 0}};'
