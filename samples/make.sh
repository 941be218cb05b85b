#!/usr/bin/env bash
# Makes the sample streams from FFmpeg's synthetic sources.
set -euo pipefail
cd "$(dirname "$0")"

encode() {
  local file=$1 source=$2
  shift 2
  ffmpeg -nostdin -v error -y -f lavfi -i "$source" -pix_fmt yuv420p -threads 1 -bitexact "$@" "$file"
}

scene() { echo "testsrc2=size=$1:rate=$2:duration=0.5,scroll=horizontal=0.004:vertical=0.002"; }

encode mpeg2.m2v "$(scene 352x288 25)" -c:v mpeg2video -q:v 6 -g 12 -bf 2
encode mpeg2-interlaced.mpg "$(scene 100x60 50),interlace=scan=bff" -c:v mpeg2video -q:v 5 -g 6 -bf 2 -flags +ildct+ilme \
  -aspect 16:9 -intra_vlc 1 -alternate_scan 1 -dc 10
encode mpeg1.m1v "$(scene 96x64 25)" -c:v mpeg1video -q:v 5 -g 6 -bf 2
encode h263.263 "$(scene 128x96 30000/1001)" -c:v h263 -q:v 8 -g 8 -ps 300 -f h263
encode mpeg4.m4v "$(scene 128x96 25)" -c:v mpeg4 -q:v 8 -g 8 -ps 300 -flags +mv4+aic -f m4v
encode h264-baseline.264 "$(scene 100x60 25)" -c:v libx264 -profile:v baseline -qp 26 -g 8 -x264-params partitions=all:slices=2 \
  -bsf:v filter_units=remove_types=6
encode h264-high.264 "$(scene 128x96 25),fade=in:0:16" -c:v libx264 -qp 24 -x264-params keyint=8:open-gop=1:b-adapt=0:cqm=jvt
