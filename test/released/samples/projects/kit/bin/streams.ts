import { Stream } from '@/pipe'

async function* batches() {
  yield [4, 5]
  yield [6]
}

export default async function () {
  let next = 7
  const endless = new Stream(() => next++)
  const all = Stream.of([1, 2, 3]).concat(Stream.batches(batches())).concat(endless.take(2))
  const [seen, whole] = await all.guard((error) => error).peek((item) => item === 2)
  const visited: number[] = []
  await Stream.of([1, 2]).each((item) => visited.push(item))
  const even = whole.filter((item) => item % 2 === 0).map((item) => item * 10)
  return [seen, await even.toList(), visited, await Array.fromAsync(Stream.of(['a']))]
}
