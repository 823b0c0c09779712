# Read by nose.mjs when the shell runs it. Node takes longer to start than a short Shrimp program does to
# run, so once the packages are installed, those go straight to Bun. This mirrors startBun in bootstrap.mjs.
root=${self%/ops/*}
case ${1:-} in eval | run | exec) ;; *) exec node "$self" "$@" ;; esac
case $root in
*/node_modules/*) ;;
*) cmp -s "$root/bun.lock" "$root/node_modules/.installed-lock" || exec node "$self" "$@" ;;
esac

for packages in "$root/node_modules" "${root%/*}"; do
  [ -d "$packages/hono" ] || continue
  # Only this machine's build is installed.
  for bun in @oven/bun-linux-x64/bin/bun @oven/bun-linux-aarch64/bin/bun @oven/bun-darwin-aarch64/bin/bun bun/bin/bun.exe; do
    if [ -x "$packages/$bun" ]; then
      NODE_PATH=$packages exec "$packages/$bun" --no-env-file --no-install "--tsconfig-override=$root/tsconfig.json" "$root/ops/main.ts" "$@"
    fi
  done
done
exec node "$self" "$@"
