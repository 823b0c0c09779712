export const shape = { input: 'items' }

export default (items: unknown[]) => items.toReversed()
