import { html } from 'hono/html'
import type { Child } from 'hono/jsx'
import { config } from '../../shared/config/config'
import type { Assets } from './assets'

const ICON =
  'data:image/svg+xml,' +
  encodeURIComponent(
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><path d="M0 0h8v8H0z" fill="#8a7fe6"/><path d="M1 1h6v6H1z" fill="#2e2484"/><path d="M2 3h2v3H2z" fill="#c9c2ff"/></svg>',
  )

function page(assets: Assets, title: string, body: Child): string {
  const document = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta
          name="viewport"
          content="width=device-width, initial-scale=1, viewport-fit=cover, interactive-widget=resizes-content"
        />
        <meta name="theme-color" content="#8a7fe6" />
        <title>{title}</title>
        <link rel="icon" href={ICON} />
        <link rel="stylesheet" href={assets.url('style.css')} />
      </head>
      {body}
    </html>
  )
  return String(html`<!doctype html>${document}`)
}

export function terminalPage(assets: Assets): string {
  return page(
    assets,
    'NOSE Pluto',
    <body>
      <noscript>The terminal needs JavaScript.</noscript>
      <script type="module" src={assets.url('main.js')} />
    </body>,
  )
}

const STEPS: [device: string, how: string][] = [
  [
    'iPhone and iPad',
    'Open the profile in Safari, and choose Allow. Install it under Settings > Profile Downloaded. Then turn it on under Settings > General > About > Certificate Trust Settings.',
  ],
  ['Android', 'Search Settings for "CA certificate", choose Install anyway, and pick the file.'],
  [
    'macOS',
    'Open the file, which adds it to Keychain Access. Double-click it there, and under Trust choose Always Trust.',
  ],
  [
    'Windows',
    'Open the file, choose Install Certificate, and place it in Trusted Root Certification Authorities.',
  ],
  [
    'Linux',
    'Copy it to /usr/local/share/ca-certificates/ and run sudo update-ca-certificates. In Chrome, also import it at chrome://certificate-manager.',
  ],
  [
    'Firefox',
    'Under Settings > Privacy & Security > View Certificates > Authorities, import it and trust it for websites.',
  ],
]

export function setupPage(assets: Assets, origin: URL): string {
  const secure = new URL(`https://${origin.hostname}:${config().httpsPort}`).origin
  return page(
    assets,
    'Set up NOSE Pluto',
    <body class="setup">
      <main>
        <h1>**** NOSE PLUTO ****</h1>
        <p>
          The terminal can run anything on this computer, so it answers only over HTTPS. Each of your devices
          needs to trust its certificate, once.
        </p>
        <h2>1. Get the certificate</h2>
        <p>
          <a href="/ca.crt" download="nose-pluto-ca.crt">
            Download nose-pluto-ca.crt
          </a>
        </p>
        <p>
          {/* With a download attribute, iOS would save the profile and not offer to install it. */}
          On an iPhone or iPad: <a href="/ca.mobileconfig">open the profile</a>
        </p>
        <h2>2. Trust it</h2>
        <dl>{STEPS.map(([device, how]) => [<dt>{device}</dt>, <dd>{how}</dd>])}</dl>
        <h2>3. Open the terminal</h2>
        <p>
          <a href={secure}>{secure}</a>
        </p>
      </main>
    </body>,
  )
}
