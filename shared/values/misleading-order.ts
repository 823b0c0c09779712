// Text that stays in the alphabet's order, since its meaning is not sure, though a person would expect another.

import { parseNumber } from './number-spelling'
import { remarkOnce } from './remarks'

const PERIOD =
  /^(?:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?:[- ]+\d.{0,12})?|Q[1-4][- ]\d+|(?:[0-2]\d|3[01])-(?:[0-2]\d|3[01])-\d\d)$/i

/** The number in text such as 12 or 9 kg. */
const amountIn = (text: string): number => Number(parseNumber(text.replace(/ [^\d\s]{1,8}$/, '')))
const isAmount = (text: string): boolean => !Number.isNaN(amountIn(text))

export const mayMislead = (text: string): boolean => PERIOD.test(text) || isAmount(text)

/** For two amounts, which the alphabet has in this order. Gives whether there was something to say. */
export function remarkOnPair(first: string, second: string): boolean {
  const [, major, minor] = /^(\d+\.)([1-4]\d)$/.exec(first) ?? []
  const advice =
    amountIn(first) > amountIn(second)
      ? 'To order them as numbers, use number or sort -n.'
      : minor && second.slice(0, -1) === major
        ? `If they are versions, use sort --natural, or compare with one of three parts, such as '${first}.0'.`
        : undefined
  if (advice) remarkOnce('digits', `${first} and ${second} are text, so ${first} comes first. ${advice}`)
  return advice !== undefined
}

/** `digits` are those of the texts that have any. */
export function remarkOnAlphabet(texts: string[], digits: string[]): void {
  if (texts.length > 1 && texts.every((text) => PERIOD.test(text)))
    remarkOnce(
      'periods',
      `Text such as ${texts[0]} is put in the order of the alphabet, not of time. Write it with the year first, as in 2026-01.`,
    )
  // A sample is enough to show it, and spares a long column a second sort.
  const step = Math.ceil(digits.length / 1000)
  const sample = digits.filter((_, i) => i % step === 0).sort()
  if (digits.length * 2 >= texts.length && sample.every(isAmount))
    sample.some((text, i) => i > 0 && remarkOnPair(sample[i - 1]!, text))
}
