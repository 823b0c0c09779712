// A game's page, the menu, and what a phone needs to put them on its home screen.

import { encode } from 'fast-png'
import { creatureOf } from '../../../shared/games/creature'
import { PALETTE } from '../../../shared/games/palette'

const { escapeHTML } = Bun

const STYLE = `body{margin:0;color:#d3cdff;background:#2e2484;font:14px/1.5 "Sixtyfour Solid",monospace}
body[data-game]{background:#000;overflow:hidden;overscroll-behavior:none}
main>.nose-game{position:fixed;inset:env(safe-area-inset-top) env(safe-area-inset-right) env(safe-area-inset-bottom) env(safe-area-inset-left)}
nav{position:fixed;top:env(safe-area-inset-top);right:env(safe-area-inset-right);display:flex;font:14px system-ui,sans-serif}
nav>*{margin:6px;padding:8px 12px;border:0;border-radius:12px;color:#fff;background:#0008;font:inherit;text-decoration:none;cursor:pointer}
main:has(.message:not(:empty)) nav{top:auto;bottom:0}
.menu{max-width:28rem;margin:2rem auto;padding:0 1rem;text-align:center;overflow-wrap:anywhere}
.menu a{display:block;margin:12px 0;padding:16px;color:#1c1654;background:#d3cdff;text-decoration:none}
.menu a:is(:hover,:focus){background:#edf171;outline:0}`

/** The icon's side, and the side of one dot of its creature. The margin lets a phone cut it to any shape. */
const ICON = { size: 512, dot: 36 }

export const addressOf = (game: string): string => `/${encodeURIComponent(game)}`

/** `data` is what client/page.ts reads. */
type Data = { game?: string; script?: string; menu?: string; offline?: string }

function pageOf(title: string, data: Data, body: string): string {
  const attributes = Object.entries(data).map(([name, value]) =>
    value ? ` data-${name}="${escapeHTML(value)}"` : '',
  )
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">
<meta name="theme-color" content="#000000">
<title>${escapeHTML(title)}</title>
<link rel="manifest" href="/manifest.webmanifest" crossorigin="use-credentials">
<link rel="icon" href="/icon.png">
<link rel="apple-touch-icon" href="/icon.png">
<style>${STYLE}</style>
<script type="module" src="/player.js"></script>
<body${attributes.join('')}>
${body}
`
}

export const gamePage = (game: string, data: Pick<Data, 'menu' | 'offline'>): string =>
  pageOf(
    game,
    { ...data, game, script: `${addressOf(game)}/game.js` },
    '<main><noscript>This game needs JavaScript.</noscript></main>',
  )

export function menuPage(project: string, games: string[], offline?: string): string {
  const links = games.map((game) => `<a href="${escapeHTML(addressOf(game))}/">${escapeHTML(game)}</a>`)
  const heading = `<img src="/icon.png" alt="" width="160" height="160"><h1>${escapeHTML(project)}</h1>`
  return pageOf(project, { offline }, `<main class="menu">${heading}\n${links.join('\n')}</main>`)
}

export const manifestOf = (project: string): object => ({
  name: project,
  start_url: '/',
  display: 'fullscreen',
  background_color: PALETTE[6],
  theme_color: PALETTE[0],
  icons: [
    { src: '/icon.png', sizes: `${ICON.size}x${ICON.size}`, type: 'image/png', purpose: 'any maskable' },
  ],
})

export function iconOf(project: string): Uint8Array {
  const { size, dot } = ICON
  const data = new Uint8Array(size * size).fill(6)
  const margin = (size - 8 * dot) / 2
  for (const { x, y, color } of creatureOf(project)) {
    for (let row = 0; row < dot; row++) {
      const start = (margin + y * dot + row) * size + margin + x * dot
      data.fill(color, start, start + dot)
    }
  }
  const palette = PALETTE.map((color) => [...Uint8Array.fromHex(color.slice(1))])
  return encode({ width: size, height: size, data, channels: 1, palette })
}
