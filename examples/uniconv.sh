#!/bin/sh
# Usage: uniconv.sh encode|decode FILE_OR_NAME EMPTY_FOLDER
#
# uniconv takes no path: it finds a map by name, first of all in the home folder.
set -eu

name=$2
if [ -f "$2" ]; then
    name=probe
    mkdir -p "$3/.yudit/data"
    cp "$2" "$3/.yudit/data/$name.my"
    HOME=$(cd "$3" && pwd)
    export HOME
fi

if [ "$1" = decode ]; then
    exec uniconv -decode "$name" -encode utf-8
fi
exec uniconv -decode utf-8 -encode "$name"
