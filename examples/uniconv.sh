#!/bin/sh
# Usage: uniconv.sh encode|decode MAP EMPTY_FOLDER
#
# uniconv takes no path: it finds a map by name, in the home folder.
set -eu

mkdir -p "$3/.yudit/data"
cp "$2" "$3/.yudit/data/probe.my"
HOME=$(cd "$3" && pwd)
export HOME

if [ "$1" = decode ]; then
    exec uniconv -decode probe -encode utf-8
fi
exec uniconv -decode utf-8 -encode probe
