# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Entries of the cache. One is filled under its own lock, and is complete once it holds ".done".
# A kernel's entry has vmlinuz, config, release, build/ and lib/modules/RELEASE/.

# The guest has no use for the drivers of real hardware.
MODULE_DIRS=(arch/x86/{crypto,lib} crypto drivers/{block,dax,md,virtio} fs lib net/9p)

# fill ENTRY COMMAND...: unless ENTRY is complete, empties it and runs COMMAND there.
# Not for use in a condition, where the shell would ignore "set -e".
fill() (
	[[ ! -e $1/.done ]] || return 0
	mkdir -p "$1"
	lock "$1"
	[[ ! -e $1/.done ]] || return 0
	cd "$1" || return
	find . -mindepth 1 -delete
	"${@:2}"
	touch .done
)

# copy_modules FOLDER RELEASE, from a folder laid out like /lib/modules/RELEASE
copy_modules() {
	local to=$PWD/lib/modules/$2 dir

	mkdir -p "$to"
	cp "$1"/modules.{builtin*,order} "$to"
	for dir in "${MODULE_DIRS[@]}"; do
		[[ ! -d $1/kernel/$dir ]] || (cd "$1" && cp -r --parents "kernel/$dir" "$to")
	done
}

# decompress_modules SUFFIX COMMAND...
decompress_modules() {
	find lib/modules -name "*.ko.$1" -print0 | xargs -0 -r -n 50 -P "$(nproc)" "${@:2}"
}

# index_modules RELEASE. Decompressing them would be slow on an emulated processor.
index_modules() {
	decompress_modules xz xz -df
	decompress_modules gz gzip -df
	decompress_modules zst zstd -qdf --rm
	depmod -b . "$1"
	echo "$1" >release
}
