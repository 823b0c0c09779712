import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { Fields } from '../../../services/webapps/proxy/fields'
import { FrameCounter } from '../../../services/webapps/proxy/frames'
import {
  BadMessage,
  declaredFraming,
  MAX_HEAD_BYTES,
  MessageReader,
} from '../../../services/webapps/proxy/reader'
import { MessageWriter } from '../../../services/webapps/proxy/writer'
import { holds } from '../../support/property'

function read(pieces) {
  const messages = []
  const reader = new MessageReader({
    head(line, fields) {
      messages.push({ line, note: fields.get('x-note'), body: '', isWhole: false })
      return declaredFraming(fields) ?? 0
    },
    body: (data) => (messages.at(-1).body += data.toString('latin1')),
    end: () => (messages.at(-1).isWhole = true),
  })
  for (const piece of pieces) reader.feed(Buffer.from(piece, 'latin1'))
  return messages
}

function write({ line, note, chunks, isChunked }) {
  const writer = Object.assign(new MessageWriter(), { isChunked })
  for (const chunk of chunks) writer.body(Buffer.from(chunk, 'latin1'))
  writer.end()
  writer.head(
    line,
    new Fields(
      `X-Note: ${note}\r\n${isChunked ? 'Transfer-Encoding: Chunked' : `content-length:${chunks.join('').length}`}\r\n`,
    ),
  )
  return writer.take().toString('latin1')
}

const tricky = fc
  .array(fc.constantFrom('\r\n', '0', '\n', 'a', '\xff', 'GET / HTTP/1.1'), { minLength: 1 })
  .map((parts) => parts.join(''))
const message = fc.record({
  line: fc.constant('PUT /\xc3\xa9 HTTP/1.1'),
  note: fc.stringMatching(/^[a-z:\xe9\xa0]*$/),
  chunks: fc.array(tricky),
  isChunked: fc.boolean(),
})
const inPieces = (text, size) =>
  Array.from({ length: Math.ceil(text.length / size) }, (_, i) => text.slice(i * size, (i + 1) * size))

test('messages are read back the same, however they are cut up', () =>
  holds(
    fc.property(fc.array(message), fc.integer({ min: 1, max: 200 }), (messages, size) => {
      expect(read(inPieces(messages.map(write).join(''), size))).toEqual(
        messages.map(({ line, note, chunks }) => ({ line, note, body: chunks.join(''), isWhole: true })),
      )
    }),
  ))

test('a message that is cut short never ends', () =>
  holds(
    fc.property(message, fc.nat(), (one, at) => {
      const text = write(one)
      expect(read([text.slice(0, at % text.length)]).some(({ isWhole }) => isWhole)).toBe(false)
    }),
  ))

test.each([
  'Content-Length: 1\r\nContent-Length: 2\r\n\r\n',
  'Content-Length: +1\r\n\r\n',
  'Content-Length : 1\r\n\r\n',
  'A: b\r\n Content-Length: 1\r\n\r\n',
  'A: b\rContent-Length: 1\r\n\r\n',
  'Transfer-Encoding: gzip, chunked\r\n\r\n',
  'Transfer-Encoding: chunked\r\n\r\n-1\r\n',
  'Transfer-Encoding: chunked\r\n\r\n1\r\nab\r\n',
])('%j is refused', (rest) => expect(() => read([`PUT / HTTP/1.1\r\n${rest}`])).toThrow(BadMessage))

test('headers have a limit', () =>
  expect(() => read(['x'.repeat(MAX_HEAD_BYTES + 1), 'x'])).toThrow('too large'))

test('the ends of WebSocket frames are found', () => {
  const counter = new FrameCounter()
  for (const [header, size] of [
    [[0], 0],
    [[5], 5],
    [[126, 1, 2], 258],
    [[127, 0, 0, 0, 0, 0, 1, 0, 0], 65_536],
  ]) {
    const frame = Buffer.concat([Buffer.of(0x82, ...header), Buffer.alloc(size)])
    counter.feed(frame.subarray(0, -1))
    expect(counter.isBetweenFrames).toBe(false)
    counter.feed(frame.subarray(-1))
    expect(counter.isBetweenFrames).toBe(true)
  }
})

test('headers are found, replaced and removed whatever their spelling', () => {
  const fields = new Fields('Cookie:a=1\r\nX-Cookie: no\r\nCOOKIE: \tb=2 \r\nEmpty:\r\n')
  expect(['cookie', 'empty', 'no'].map((name) => fields.get(name))).toEqual(['a=1; b=2', '', null])
  fields.set('cookie', 'C=3')
  fields.delete('empty')
  expect([String(fields), fields.get('cookie')]).toEqual(['X-Cookie: no\r\ncookie: C=3\r\n', 'C=3'])
})

test('lines may end in LF alone', () =>
  expect(read(['\r\nGET / HTTP/1.0\nX-Note: a\n\n'])).toEqual([
    { line: 'GET / HTTP/1.0', note: 'a', body: '', isWhole: true },
  ]))
