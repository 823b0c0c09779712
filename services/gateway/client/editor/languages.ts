import type { Extension } from '@codemirror/state'
import { shrimp } from '../prompt/language'

/** The highlighter for a file's extension. Each is imported on first use, to keep the page small. */
export async function languageOf(path: string): Promise<Extension> {
  const ending = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
  if (/^[cm]?[jt]sx?$/.test(ending))
    return (await import('@codemirror/lang-javascript')).javascript({
      typescript: ending.includes('ts'),
      jsx: !ending.endsWith('ts'),
    })
  if (/^(?:html?|svg)$/.test(ending)) return (await import('@codemirror/lang-html')).html()
  if (ending === 'css') return (await import('@codemirror/lang-css')).css()
  if (/^json[lc]?$/.test(ending)) return (await import('@codemirror/lang-json')).json()
  if (/^(?:md|markdown)$/.test(ending)) return (await import('@codemirror/lang-markdown')).markdown()
  return ending === 'shrimp' ? shrimp : []
}
