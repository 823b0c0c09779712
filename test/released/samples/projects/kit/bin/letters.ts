export const shape = { input: 'text' }

export default (text: string) => text.length
