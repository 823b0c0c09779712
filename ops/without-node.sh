# Read by nose.mjs when the shell runs it. Node takes longer to start than a short Shrimp program does to
# run, so once the packages are installed, those go straight to Bun. This mirrors startBun in bootstrap.mjs.
root=${self%/ops/*}
case ${1:-} in eval | run | exec) ;; *) exec node "$self" "$@" ;; esac
case $root in
*/node_modules/*) ;;
*) cmp -s "$root/bun.lock" "$root/node_modules/.installed-lock" || exec node "$self" "$@" ;;
esac
case $(uname -sm) in
'Linux x86_64') build=linux-x64 ;;
'Linux aarch64') build=linux-aarch64 ;;
'Darwin arm64') build=darwin-aarch64 ;;
*) exec node "$self" "$@" ;;
esac

for packages in "$root/node_modules" "${root%/*}"; do
  bun=$packages/@oven/bun-$build/bin/bun
  [ -x "$bun" ] || bun=$packages/bun/bin/bun.exe
  if [ -x "$bun" ] && [ -d "$packages/hono" ]; then
    NODE_PATH=$packages exec "$bun" --no-env-file --no-install "--tsconfig-override=$root/tsconfig.json" "$root/ops/main.ts" "$@"
  fi
done
exec node "$self" "$@"
