# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Asks apt's archives what they offer, backports included, and downloads from them.
# The package lists are private: they are fresh, need no root and leave the system's alone.

# open_archive ARCHITECTURE: sets "offers". Without apt, nothing is on offer.
open_archive() {
	local folder=$CACHE/archive-$1

	offers=''
	command -v apt-get >/dev/null || return 0
	apt_options=(-o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder"
		-o "Dir::Etc::SourceList=$folder/sources.list" -o Dir::State::status=/dev/null
		-o Dir::Cache::pkgcache=pkgcache.bin -o "APT::Architectures=amd64,$1"
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3 -o Acquire::Languages=none)
	mkdir -p "$folder/lists/partial"
	offers=$(
		lock "$folder"
		update_lists "$folder" >&2
		apt_cache pkgnames linux-
	)
}

apt_cache() {
	LC_ALL=C apt-cache "${apt_options[@]}" "$@"
}

system_sources() {
	# shellcheck disable=SC2016 # for apt to expand
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' | sort -u
}

# A source line for the backports of each suite that has kernels, unless the system has one.
backports_sources() {
	local uri suite component

	apt_cache madison linux-headers-amd64 | awk '{ sub("/", " ", $6); print $5, $6 }' | sort -u |
		while read -r uri suite component; do
			if [[ $suite != *-* && $(system_sources) != *" $suite-backports"* ]]; then
				echo "deb $uri $suite-backports $component"
			fi
		done
}

# update_lists FOLDER, at most once an hour. One dead source should not hide the others.
update_lists() {
	local sources list=''

	sources=$(system_sources | cksum)
	if [[ $(find "$1" -maxdepth 1 -name updated -mmin -60 -exec cat {} +) == "$sources" ]]; then
		return
	fi
	eval "$(apt-config shell list Dir::Etc::SourceList/f)"
	{ cat "$list" 2>/dev/null || true; } >"$1/sources.list"
	if apt-get "${apt_options[@]}" -qq --no-list-cleanup --error-on=any update; then
		echo "$sources" >"$1/updated"
	else
		note "could not fetch all of apt's package lists; going on with the rest"
	fi

	backports_sources >"$1/backports.list"
	# Not every suite has backports.
	if [[ -s $1/backports.list ]] && apt-get "${apt_options[@]}" -qq --no-list-cleanup update \
		-o "Dir::Etc::SourceList=$1/backports.list" -o Dir::Etc::SourceParts=/dev/null \
		2>/dev/null; then
		printf '\n%s\n' "$(<"$1/backports.list")" >>"$1/sources.list"
	fi
}

offered() {
	[[ $'\n'$offers$'\n' == *$'\n'"$1"$'\n'* ]]
}

first_offered() {
	local package

	for package; do
		offered "$package" && echo "$package" && return
	done
	return 1
}

# header_packages RELEASE: all that building a module takes; fails unless all is on offer.
header_packages() {
	local package

	echo "linux-headers-$1:${1##*-}"
	for package in $(apt_cache depends "linux-headers-$1:${1##*-}" |
		grep -oP '^ *Depends: <?\Klinux-(headers|kbuild)-[^:>]+'); do
		first_offered "$package" || return
	done
}

# image_packages RELEASE: the kernel and its modules. Newer releases split them up.
image_packages() {
	if offered "linux-modules-$1"; then
		echo "linux-modules-$1"
		first_offered "linux-base-$1" && first_offered linux-binary-{,unsigned-}"$1"
	else
		# With the split, the signed image is an empty package.
		! offered "linux-base-$1" && first_offered "linux-image-$1"{,-unsigned}
	fi
}

# releases_with_headers SERIES|latest ARCHITECTURE, the newest first. The meta-packages are no
# guide: they can name a release whose headers have left the archive.
releases_with_headers() {
	local series=${1//./\\.}

	[[ $1 != latest ]] || series='[0-9]+\.[0-9]+'
	sed -nE "s/^linux-headers-($series([.+-].*[0-9])?-$2)$/\1/p" <<<"$offers" | sort -urV
}

# offers_kernel SERIES|latest
offers_kernel() {
	local release

	for release in $(releases_with_headers "$1" amd64); do
		{ header_packages "$release" && image_packages "$release"; } >/dev/null && return
	done
	return 1
}

download() {
	note "downloading ${*%:*} into $CACHE"
	apt-get "${apt_options[@]}" -qq download "$@" >&2
}
