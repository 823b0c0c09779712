// The frame that shows an app or a site, in `browse` and in the editor's preview.

import { h } from './dom'

/** The framed page keeps its own origin, which is never the terminal's, and cannot navigate the tab. */
const SANDBOX =
  'allow-scripts allow-same-origin allow-forms allow-popups allow-modals allow-downloads allow-pointer-lock'

export const frameOf = (url: string, title: string): HTMLIFrameElement =>
  h('iframe', { sandbox: SANDBOX, title, referrerpolicy: 'no-referrer', src: url })
