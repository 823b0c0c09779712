export const motto: string = 'READY.'
