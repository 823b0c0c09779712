import { LanguageSupport } from '@codemirror/language'
import { linter } from '@codemirror/lint'
import type { Extension } from '@codemirror/state'
import { isScript } from '../../../../shared/protocol/editor'
import { isStrictJson, jsonMistakesIn } from './json'
import { shrimpHelp } from './shrimp'

/** The language for a file's extension, without its closing of tags. Each is imported on first use. */
export async function languageOf(path: string): Promise<Extension> {
  const ending = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
  if (isScript(path.toLowerCase())) {
    const { jsxLanguage, tsxLanguage, typescriptLanguage } = await import('@codemirror/lang-javascript')
    return ending === 'tsx' ? tsxLanguage : ending.endsWith('ts') ? typescriptLanguage : jsxLanguage
  }
  if (/^(?:html?|svg)$/.test(ending)) return htmlSupport()
  if (ending === 'css') return (await import('@codemirror/lang-css')).css()
  if (/^json[lc]?$/.test(ending))
    return [
      (await import('@codemirror/lang-json')).json(),
      isStrictJson(path) ? linter(({ state }) => jsonMistakesIn(state)) : [],
    ]
  if (/^(?:md|markdown)$/.test(ending))
    return (await import('@codemirror/lang-markdown')).markdown({
      htmlTagLanguage: await htmlSupport(),
      addKeymap: false,
    })
  return ending === 'shrimp' ? shrimpHelp : []
}

/** The library's own support would also close tags within a page's scripts. */
async function htmlSupport(): Promise<LanguageSupport> {
  const [{ html, htmlCompletionSource }, { css }] = await Promise.all([
    import('@codemirror/lang-html'),
    import('@codemirror/lang-css'),
  ])
  const { language } = html()
  return new LanguageSupport(language, [
    language.data.of({ autocomplete: htmlCompletionSource }),
    css().support,
  ])
}
