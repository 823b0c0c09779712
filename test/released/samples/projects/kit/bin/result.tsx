// Give one kind of result.
import { data, Stream } from '@/pipe'

const KINDS = {
  string: () => '<b>plain</b>',
  number: () => 1.5,
  nothing: () => {},
  list: () => [1, 'two', null],
  table: () => [{ name: 'Ada', age: 36 }],
  text: () => ({ text: 'words', script: 'void 1' }),
  html: () => ({ html: '<b>bold</b>', script: 'void 2' }),
  script: () => ({ script: 'void 3' }),
  jsx: () => <p class="a">{'<escaped>'}</p>,
  game: () => ({ game: 'arcade' }),
  data: () => data({ html: '<b>', error: 'none' }),
  stream: () => Stream.of([1, 2]),
  iterable: async function* () {
    yield 'one'
    yield 'two'
  },
  error: () => ({ error: 'returned' }),
  thrown: () => {
    throw new Error('thrown')
  },
  'thrown-string': () => {
    throw 'only words'
  },
}

export default (kind: string) => KINDS[kind]()
