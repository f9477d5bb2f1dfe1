# What the stand-in images share. Each fills $image, a root file system, from this machine's own programs.
source "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"
image=$scratch/image

mkdir -p "$image"/{bin,etc,tmp,usr/bin}
chmod 1777 "$image/tmp"
cp /bin/busybox "$image/bin/"
for applet in $(/bin/busybox --list | grep -vx busybox); do ln -s busybox "$image/bin/$applet"; done
ln -s /bin/env "$image/usr/bin/env"

add_libraries_of() {
  ldd "$@" 2>/dev/null | grep -oE '/\S+ \(0x' | cut -d' ' -f1 | grep -v "^$image" | sort -u |
    xargs cp --dereference --parents --target-directory "$image"
}

# add_user NAME: with id 1000, as in the official images.
add_user() {
  printf 'root:x:0:0::/root:/bin/sh\n%s:x:1000:1000::/home/%s:/bin/sh\n' "$1" "$1" >"$image/etc/passwd"
  printf 'root:x:0:\n%s:x:1000:\n' "$1" >"$image/etc/group"
  install -d -o 1000 -g 1000 "$image/home/$1"
}

# import_as TAG INSTRUCTION...
import_as() {
  local changes=()
  for instruction in "${@:2}"; do changes+=(--change "$instruction"); done
  tar -C "$image" -c . | docker import "${changes[@]}" - "$1" >/dev/null
}
