FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/textpress
WORKDIR $SRC/textpress
COPY .clusterfuzzlite/build.sh $SRC/
