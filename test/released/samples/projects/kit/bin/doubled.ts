export const shape = { input: 'numbers' }

export default async function* (numbers: AsyncIterable<number>) {
  for await (const number of numbers) yield number * 2
}
