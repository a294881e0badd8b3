#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Where the guest's kernel comes from: a small local archive, an installed kernel or a tree.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

GUEST=$PCMEMU_TOP/userspace/guest
SUITE=stable

# Gives apt one source, the folder "archive", and none of this machine's settings.
isolate() {
	mkdir -p etc/{apt.conf.d,preferences.d,sources.list.d} archive/pool/stable
	echo "deb file:$PWD/archive stable main" >etc/sources.list
	cat >apt.conf <<-CONF
		Dir::Etc "$PWD/etc";
		Acquire::AllowInsecureRepositories "true";
		APT::Get::AllowUnauthenticated "true";
	CONF
	export APT_CONFIG=$PWD/apt.conf PCMEMU_CACHE=$PWD/cache PCMEMU_INSTALLED_ROOT=$PWD/root
}

# put FILE TEXT
put() {
	mkdir -p "${1%/*}"
	echo "$2" >"$1"
}

# package NAME DEPENDS FILE...: each file holds the package's name.
package() {
	local file

	put package/DEBIAN/control "Package: $1
Version: 1
Architecture: amd64
Maintainer: Nobody <nobody@example.org>
Description: a stand-in${2:+
Depends: $2}"
	for file in "${@:3}"; do
		put "package/$file" "$1"
	done
	mkdir -p "archive/pool/$SUITE"
	chmod -R go=rX package
	dpkg-deb -Znone -b package "archive/pool/$SUITE/$1.deb" >/dev/null
	rm -r package
}

headers() {
	package "linux-headers-$1-amd64" "linux-headers-$1-common, linux-kbuild-$1, gcc-99" \
		"usr/src/linux-headers-$1-amd64/"{Makefile,.config}
	package "linux-headers-$1-common" '' "usr/src/linux-headers-$1-common/Makefile"
	package "linux-kbuild-$1" '' "usr/lib/linux-kbuild-$1/Makefile"
}

# image VERSION [-unsigned]
image() {
	package "linux-image-$1-amd64${2:-}" '' "boot/vmlinuz-$1-amd64" \
		"lib/modules/$1-amd64/modules."{builtin,order}
}

kernel() {
	headers "$1"
	image "$1"
}

split_kernel() {
	local modules=usr/lib/modules/$1-amd64

	headers "$1"
	package "linux-base-$1-amd64" '' "$modules/modules."{builtin,order}
	package "linux-binary-unsigned-$1-amd64" '' "$modules/vmlinuz.unsigned"
	package "linux-modules-$1-amd64" '' "$modules/kernel/fs/marker"
}

publish() (
	cd archive || return
	mkdir -p "dists/$SUITE/main/binary-amd64"
	apt-ftparchive packages "pool/$SUITE" >"dists/$SUITE/main/binary-amd64/Packages"
	apt-ftparchive -o "APT::FTPArchive::Release::Suite=$SUITE" release "dists/$SUITE" >Release
	mv Release "dists/$SUITE"
)

# fetches KERNEL RELEASE IMAGE: sets "entry".
fetches() {
	entry=$("$GUEST/fetch" "$1")
	expect release "$(<"$entry/release")" = "$2"
	expect image "$(<"$entry/vmlinuz")" = "$3"
	[[ -e $entry/build/Makefile && -e $entry/lib/modules/$2/modules.dep ]]
}

starts_from_the_headers() {
	isolate
	package linux-image-amd64 linux-image-6.1.0-11-amd64
	package linux-headers-amd64 linux-headers-6.1.0-11-amd64
	image 6.1.0-11
	headers 6.1.0-10
	image 6.1.0-10 -unsigned
	kernel 6.1.0-9
	kernel 6.12.5+deb12
	package linux-headers-6.1.0-12-cloud-amd64 ''
	package linux-image-6.1.0-12-cloud-amd64 ''
	publish
	fetches 6.1 6.1.0-10-amd64 linux-image-6.1.0-10-amd64-unsigned
	expect kernels "$("$GUEST/choose-kernel" --among 6.1 6.6 6.12)" = '6.1 6.12'
	rm -r archive cache/archive-amd64
	fetches 6.1 6.1.0-10-amd64 linux-image-6.1.0-10-amd64-unsigned
}

passes_over_incomplete_releases() {
	isolate
	kernel 6.12.1
	kernel 6.12.2
	kernel 6.12.3
	headers 6.12.4
	rm archive/pool/stable/linux-headers-6.12.3-common.deb
	publish
	rm archive/pool/stable/linux-image-6.12.2-amd64.deb
	fetches default 6.12.1-amd64 linux-image-6.12.1-amd64
}

latest_looks_in_backports_and_moves_on() {
	isolate
	package linux-headers-amd64 ''
	kernel 6.12.9+deb13
	publish
	SUITE=stable-backports
	split_kernel 7.3.8+deb13
	publish
	fetches latest 7.3.8+deb13-amd64 linux-binary-unsigned-7.3.8+deb13-amd64
	[[ -e $entry/lib/modules/7.3.8+deb13-amd64/kernel/fs/marker ]]
	fetches default 6.12.9+deb13-amd64 linux-image-6.12.9+deb13-amd64

	split_kernel 7.10.1+deb13
	publish
	touch -h -d '2 days ago' cache/v1/linux-latest cache/archive-amd64/{updated,lists/*}
	fetches latest 7.10.1+deb13-amd64 linux-binary-unsigned-7.10.1+deb13-amd64
}

names_what_the_archive_has() {
	isolate
	kernel 7.1.2
	publish
	fails_with 1 'of Linux 6.1. It lists headers for: 7.1.' "$GUEST/fetch" 6.1
	fails_with 1 KERNEL_SOURCE "$GUEST/fetch" source
	fails_with 2 "no guest kernel 'newest'" "$GUEST/fetch" newest
	expect default "$("$GUEST/choose-kernel" --among 6.1 6.12)" = latest
}

# build_folder FOLDER: its configuration has all that the debug kernel has.
build_folder() {
	put "$1/Makefile" ''
	touch "$1/Module.symvers"
	{ cat "$GUEST/debug.config" && echo CONFIG_X86_64=y; } >"$1/.config"
}

falls_back_on_an_installed_kernel() {
	local modules=root/lib/modules/6.8.0-1-generic

	isolate
	publish
	put root/boot/vmlinuz-6.8.0-1-generic installed
	put $modules/modules.order ''
	touch $modules/modules.builtin
	fails_with 1 "6.8.0-1-generic lacks $PWD/$modules/build/Makefile" "$GUEST/fetch" default
	build_folder $modules/build
	fetches default 6.8.0-1-generic installed
	sed -i /CONFIG_9P_FS/d $modules/build/.config
	fails_with 1 '6.8.0-1-generic lacks CONFIG_9P_FS' "$GUEST/fetch" installed
}

follows_a_tree() {
	isolate
	export PCMEMU_KERNEL_TREE=linux
	fails_with 2 "no kernel tree in 'linux'" "$GUEST/fetch" tree
	build_folder linux
	put linux/include/config/kernel.release 7.0.0-mine
	put linux/modules.order fs/mine.o
	put linux/fs/mine.ko module
	touch linux/modules.builtin
	fails_with 1 "lacks $PWD/linux/arch/x86/boot/bzImage;" "$GUEST/fetch" tree
	put linux/arch/x86/boot/bzImage first
	fetches tree 7.0.0-mine first
	cmp linux/fs/mine.ko "$entry/lib/modules/7.0.0-mine/kernel/fs/mine.ko"
	put linux/arch/x86/boot/bzImage rebuilt
	fetches tree 7.0.0-mine rebuilt
}

# On a path with no apt, so that nothing is installed.
asks_for_the_compiler_of_the_headers() {
	mkdir bin
	ln -s /usr/bin/{dirname,realpath,mkdir,flock,grep} bin
	put headers/Makefile ''
	put headers/.kernelvariables 'CC = gcc-99'
	fails_with 1 'Debian packages: gcc-99' env PATH="$PWD/bin" "$GUEST/build-module" headers out
}

run_cases starts_from_the_headers passes_over_incomplete_releases \
	latest_looks_in_backports_and_moves_on names_what_the_archive_has \
	falls_back_on_an_installed_kernel follows_a_tree asks_for_the_compiler_of_the_headers
