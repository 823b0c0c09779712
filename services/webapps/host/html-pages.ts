// Lets a handler return an imported HTML file. Bun bundles one only as a route, so a second server holds those.

import { join } from 'node:path'

/** The names that Bun gives to a page's scripts, styles and images. */
const ASSET = /^https?:\/\/[^/]*(\/[^?]*-[a-z0-9]{8}\.[\w.]+)(?:\?|$)/

export const isHtmlImport = (value: unknown): value is Bun.HTMLBundle =>
  Object.prototype.toString.call(value) === '[object HTMLBundle]'

export class HtmlPages {
  private readonly pages: Bun.HTMLBundle[] = []

  constructor(private readonly socketFolder: string) {}

  private ask(index: number, path: string, headers?: Headers): Promise<Response> {
    return fetch(`http://page${path}`, { unix: join(this.socketFolder, `page${index}`), headers })
  }

  page(bundle: Bun.HTMLBundle): Promise<Response> {
    if (!this.pages.includes(bundle)) {
      const unix = join(this.socketFolder, `page${this.pages.push(bundle) - 1}`)
      Bun.serve({ unix, routes: { '/': bundle }, development: false })
    }
    return this.ask(this.pages.indexOf(bundle), '/')
  }

  /** Nothing at once, unless the request may be for something that a page has bundled. */
  asset(request: Request): Promise<Response | undefined> | undefined {
    const path = this.pages.length > 0 && request.method === 'GET' && ASSET.exec(request.url)?.[1]
    if (!path) return undefined
    return Promise.all(this.pages.map((_, index) => this.ask(index, path, request.headers))).then((answers) =>
      answers.find(({ status }) => status !== 404),
    )
  }
}
