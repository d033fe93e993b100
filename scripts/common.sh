# Sourced by the other scripts, from the top of the source tree.

# Installs those Debian packages of the named scripts/packages/ lists that are missing.
install_packages() {
    local list package missing=() sudo=()
    for list in "$@"; do
        for package in $(sed 's/#.*//' "scripts/packages/$list"); do
            [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
                missing+=("$package")
        done
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${sudo[@]}" apt-get update -qq >&2
    # Keeps packages such as ser2net and lcdproc from starting daemons that open real ports.
    local policy=/usr/sbin/policy-rc.d status=0 made_policy=
    if [[ ! -e $policy ]]; then
        printf '#!/bin/sh\nexit 101\n' | "${sudo[@]}" install -m 755 /dev/stdin "$policy"
        made_policy=1
    fi
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2 || status=$?
    [[ -z $made_policy ]] || "${sudo[@]}" rm "$policy"
    return "$status"
}

# build DIRECTORY [CMAKE OPTION...]: says nothing unless it fails.
build() {
    local directory=$1 log
    shift
    [[ -e $directory/orbcheck ]] || echo "Building in $directory/" >&2
    log=$({ cmake -S . -B "$directory" "$@" && cmake --build "$directory" -j "$(nproc)"; } 2>&1) ||
        { echo "$log" >&2 && return 1; }
}
