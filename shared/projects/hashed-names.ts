// Tells the names that hold a hash of their content. A wrong yes keeps an old file in browsers for a
// year, and a wrong no costs one small request, so any doubt is a no.

const CODE = /\.(?:m?js|css|wasm|woff2?)(?:\.map)?$/
/** A hash in the name of a picture is as often the ID of a user or a product, unless a build made it. */
const MEDIA = /\.(?:png|jpe?g|gif|webp|avif|svg|ttf|otf|mp3|mp4|webm)$/
const BUNDLER_FOLDER = /(?:^|\/)(?:assets|_astro|_nuxt)\//
const ALWAYS_HASHED = /(?:^|\/)(?:_app\/immutable|_next\/static\/(?:chunks|css|media))\//

/** Runs of digits, words and capitals: `Dark2024` has two, and `BxT3k9Qa` has six. */
const runsIn = (text: string): number => text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g)?.length ?? 0

/** Years, sizes and versions. */
const MEANINGFUL = /(?<!\d)(?:19|20)\d\d|\d[xX]\d{2}|(?:^|[-_])[vV]\d/

function looksRandom(hash: string): boolean {
  if (/^[\da-f]{16,}$/.test(hash)) return runsIn(hash) >= 4
  return runsIn(hash) >= 5 && /\d/.test(hash) && !/[a-z]{4}|[-_].*[-_]/.test(hash)
}

/** `path` is relative to the site. `isBuilt` says that a build made the file, and did not just copy it. */
export function isHashed(path: string, isBuilt: boolean): boolean {
  if (isBuilt && ALWAYS_HASHED.test(path)) return true
  if (!CODE.test(path) && !(isBuilt && MEDIA.test(path))) return false
  const [, hash] = /[-.]([\da-f]{8,64}|[\w-]{8})(?:\.(?:chunk|bundle|min))?\.\w+(?:\.map)?$/.exec(path) ?? []
  if (!hash || (hash.length === 8 && MEANINGFUL.test(hash))) return false
  if (isBuilt && BUNDLER_FOLDER.test(path) && /.[A-Z]/.test(hash) && /[a-z]/.test(hash))
    return !/^(?:[A-Z]?[aeiouy]?[a-z]?[aeiouy][a-z]*[-_]?){2}\d*$/.test(hash) || looksRandom(hash)
  return looksRandom(hash)
}
