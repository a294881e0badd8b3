#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The Debian packages, and "make install" from a clone, each do the main job in the guest.
# Both are laid out under a scratch root: nothing is installed on this machine.

# shellcheck source=selftests/lib.sh
. "$PCMEMU_TOP/selftests/lib.sh"

GUEST=$PCMEMU_TOP/userspace/guest
PACKAGES=("$PCMEMU_TOP"/build/pcmemu-{dkms,tools}_"$VERSION"_*.deb)
kernel=$("$GUEST/fetch" "${KERNEL:?}") || exit
release=$(<"$kernel/release")

# main_job MODULE PREFIX [MAKE-ARGUMENT...], with the files under ./root
main_job() {
	cp "$1" "$PCMEMU_TOP/selftests/packages/main-job" .
	cp -r "root$2/share/pcmemu/plugin" .
	make -s -C plugin PREFIX="$PWD/root$2" RELEASE="$release" KDIR="$kernel/build" "${@:3}"
	"$GUEST/run" --kernel "$KERNEL" --no-module --share . --timeout 900 -- \
		/share/main-job "$2" "$VERSION" | tee job.log
	say "$(tail -n 1 job.log)"
}

lintian_has_no_complaint() {
	lintian --allow-root --fail-on error,warning "${PACKAGES[@]}"
}

the_packages_do_the_main_job() {
	local package built=$PWD/dkms/pcmemu/$VERSION/$release/x86_64/module

	for package in "${PACKAGES[@]}"; do
		dpkg-deb -x "$package" root
	done
	mkdir dkms modules
	if ! dkms build "pcmemu/$VERSION" -k "$release/x86_64" --no-depmod \
		--kernelsourcedir "$kernel/build" --sourcetree "$PWD/root/usr/src" \
		--dkmstree "$PWD/dkms" --installtree "$PWD/modules"; then
		find dkms -name make.log -exec tail -n 30 {} +
		fail "DKMS could not build the module"
	fi
	# DKMS compresses it if this machine has the same kernel.
	[[ -e $built/pcmemu.ko ]] || xz -d "$built/pcmemu.ko.xz"
	main_job "$built/pcmemu.ko" /usr SYMVERS="$built/Module.symvers"
}

# A clone has only what is committed.
a_clone_does_the_main_job() {
	git clone -q "file://${PCMEMU_TOP//%/%25}" clone
	make -s -C clone install KDIR="$kernel/build" DESTDIR="$PWD/root"
	rm -rf clone
	main_job "root/lib/modules/$release/updates/pcmemu.ko" /usr/local
}

run_cases lintian_has_no_complaint the_packages_do_the_main_job a_clone_does_the_main_job
