import type { Fn } from '@/shared/types'

export default async (change: Fn, numbers: number[]) =>
  Promise.all(numbers.map(async (number) => change(await change(number))))
