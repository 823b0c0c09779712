export const schedule = '0 4 29 2 *'

export default function () {
  throw new Error('out of ink')
}
