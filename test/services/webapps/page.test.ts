import { expect, test } from 'bun:test'
import { findStatic } from '../../../services/webapps/static'
import { PAGE_LIMITS } from '../../../services/webapps/static/worker/references'
import { config } from '../../../shared/config/config'
import { siteOf } from '../../../shared/projects/sites'
import { writeFiles } from '../../support/scratch'

const logged = []
const log = { write: (_, text) => logged.push(text), hide: () => {} }
const write = (files) => writeFiles(config().dir, files)

function get(path, name = 'page') {
  const request = new Request(`http://site.test${path}`)
  const asked = { method: 'GET', url: new URL(request.url), header: () => undefined }
  return findStatic({ name, site: siteOf(name), log, hasServer: false }, asked)(request)
}
const statusOf = async (path, name?) => (await get(path, name)).status
const textOf = async (path) => (await get(path)).text()

test('a top-level index.html is served with what it references, and no more', async () => {
  const referenced = [
    'a b.png',
    'big.png',
    'css/font.woff2',
    'css/inline.png',
    'data.json',
    'docs/deep.pdf',
    'boom.mp3',
    'scores.csv',
    'node_modules/lib/lib.js',
    'tag.html',
  ]
  const others = [
    'notes.txt',
    'server.js',
    'comment.png',
    'package.json',
    '.env',
    'app.db',
    'src/util.ts',
    'css/other.css',
  ]
  write({
    ...Object.fromEntries(
      [...referenced, ...others].map((name) => [`page/${name}`, name.endsWith('.json') ? '{}' : '']),
    ),
    'page/index.html': `<link rel=stylesheet href="css/a.css?v=1"><img src="a%20b.png" srcset="big.png 2x">
      <!-- <img src=comment.png> --><a href=docs>docs</a><a href=.env></a><a href=app.db></a><a href=later.txt></a>
      <a href=../other/code.ts></a><p style="background: url(css/inline.png)">notes.txt</p>
      <script src=node_modules/lib/lib.js></script><script type=module>import './js/a.js'</script>
      <script type=module src=src/main.ts></script>`,
    'page/css/a.css': '@import "b.css"; /* url(other.css) */',
    'page/css/b.css': '@font-face { src: url(font.woff2) }',
    'page/docs/index.html': '<a href="deep.pdf"></a>',
    'page/js/a.js': `import './b.js' // fetch('notes.txt')\nconsole.log('server.js', \`<a href="tag.html">\`)`,
    'page/js/b.js': `fetch('data.json'); const sounds = ['boom.mp3']`,
    'page/src/main.ts': `import './util'; const n: number = 1; fetch('/scores.csv')`,
  })
  for (const name of [...referenced, '', 'docs/', 'css/b.css', 'js/b.js'])
    expect([name, await statusOf(`/${name}`)]).toEqual([name, 200])
  for (const name of [...others, 'later.txt', 'src/util.ts/source.map', 'css'])
    expect([name, await statusOf(`/${name}`)]).toEqual([name, 404])
  expect(await textOf('/src/main.ts')).toContain('sourceMappingURL')

  write({ 'page/later.txt': 'now' })
  expect(await textOf('/later.txt')).toBe('now')
  write({ 'page/index.html': 'bare' })
  expect(await statusOf('/data.json')).toBe(404)
})

test('files past the limit are not served, and the log says so', async () => {
  const names = Array.from({ length: PAGE_LIMITS.files }, (_, i) => `${i}.txt`)
  write({
    ...Object.fromEntries(names.map((name) => [`many/${name}`, ''])),
    'many/index.html': names.map((name) => `<a href=${name}></a>`).join(''),
  })
  expect([await statusOf('/4998.txt', 'many'), await statusOf('/4999.txt', 'many')]).toEqual([200, 404])
  expect(logged.at(-1)).toContain('more than 5,000 files')
})
