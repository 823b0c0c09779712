// The addresses that HTML, CSS, scripts and manifests mention. Those in comments do not count.

/** `isScript` says that the browser runs it, and so gets it bundled if it is TypeScript. */
export type Link = { to: string; isScript?: boolean }

const ATTRIBUTES = ['src', 'href', 'xlink:href', 'poster', 'data', 'background', 'action']
const MEDIA =
  /\.(?:png|jpe?g|gif|webp|avif|svg|ico|bmp|mp3|ogg|wav|m4a|flac|mp4|webm|vtt|woff2?|ttf|otf|wasm|glb|gltf)(?:[?#].*)?$/i
/** What comes just before a string that is an address. */
const LOADS_SCRIPT =
  /(?:\b(?:from|import)|\b(?:import|importScripts|Worker|register|addModule)\(|Worker\(new URL\()\s*$/
const LOADS_FILE =
  /(?:\b(?:fetch|URL|Request|Audio|open)\(|\.open\("GET",|\.(?:src|href) =|\b(?:src|href)(?::|=\\?))\s*$/i

const ENTITIES: Record<string, string> = { amp: '&', quot: '"', apos: "'", lt: '<', gt: '>' }
const decodeEntities = (text: string): string =>
  text.replace(/&(?:(amp|quot|apos|lt|gt)|#(\d{1,5}|x[\da-f]{1,4}));/gi, (_, name?: string, code = '') =>
    name ? ENTITIES[name.toLowerCase()]! : String.fromCodePoint(Number(`0${code}`)),
  )

export function linksInCss(css: string): Link[] {
  const pattern =
    /\/\*[\s\S]*?\*\/|(?:url\(|@import|image-set\()\s*(?:"([^"\n]*)"|'([^'\n]*)')|url\(\s*([^\s"')]+)/gi
  return [...css.matchAll(pattern)].flatMap(([, ...forms]) => {
    const to = forms.find(Boolean)
    return to ? { to: to.replace(/\\(\W)/g, '$1') } : []
  })
}

/** A string counts if it is given to something that loads it, or names a picture, a sound or a font. */
export function linksInScript(source: string): Link[] {
  let code: string
  try {
    // Printed again, it has no comments and one way to space things.
    code = new Bun.Transpiler({
      loader: 'js',
      deadCodeElimination: false,
      trimUnusedImports: false,
      macro: false as never,
    }).transformSync(source)
  } catch {
    // The browser reports what is wrong with it.
    return []
  }
  // Each quote is tried as an opening one, so that a tag in a template gives its address too.
  return [...code.matchAll(/(["'`(])(?=([^"'`\n\\<>]{1,300}?)\\?(?:\1|(?<=\.\w+)\)))/g)].flatMap(
    ({ 2: to = '', index }) => {
      const before = code.slice(Math.max(0, index - 30), index)
      if (LOADS_SCRIPT.test(before)) return { to, isScript: true }
      return LOADS_FILE.test(before) || MEDIA.test(to) ? { to } : []
    },
  )
}

export const linksInManifest = (json: string): Link[] =>
  [...json.matchAll(/"(?:src|start_url|uri)"\s*:\s*"([^"\\]{1,300})"/g)].map(([, to]) => ({ to: to! }))

/** `base` is what the page's own <base> says. */
export function linksInHtml(html: string): { links: Link[]; base?: string } {
  const links: Link[][] = []
  let base: string | undefined
  let inner = ''
  let read: ((text: string) => Link[]) | undefined
  const linksInImportMap = (json: string): Link[] =>
    [...json.matchAll(/:\s*"([^"]+)"/g)].map(([, to]) => ({ to: to!, isScript: true }))

  new HTMLRewriter()
    .on('*', {
      element(element) {
        const { tagName } = element
        const get = (name: string): string => decodeEntities(element.getAttribute(name) ?? '').trim()
        if (tagName === 'base') base ??= get('href')
        const choices = `${get('srcset')},${get('imagesrcset')}`
          .split(',')
          .map((choice) => choice.trim().split(/\s/)[0]!)
        const values = [...element.attributes].map(([name]) => [name, get(name)] as const)
        const media = values.filter(([name, value]) => /^(?:data-|content$)/.test(name) && MEDIA.test(value))
        const refresh = /^\d+\s*;\s*url=(.*)/i.exec(get('content'))?.[1]
        const addresses = [...ATTRIBUTES.map(get), ...choices, ...media.map(([, value]) => value), refresh]
        links.push(
          addresses.flatMap((to) => (to ? { to, isScript: tagName === 'script' } : [])),
          linksInCss(get('style')),
          ...values.filter(([name]) => name.startsWith('on')).map(([, code]) => linksInScript(code)),
        )
        read =
          tagName === 'style' ? linksInCss : get('type') === 'importmap' ? linksInImportMap : linksInScript
      },
    })
    .on('script, style', {
      text({ text, lastInTextNode }) {
        inner += text
        if (!lastInTextNode) return
        links.push(read!(inner))
        inner = ''
      },
    })
    .transform(html)
  return { links: links.flat(), base }
}
