/** A command line as the scrollback and the history may keep it: without any value meant for `secret set`. */
export function withoutSecrets(line: string): string {
  const found = /(?<![\w-])secret\s+set(?![\w-])[ \t]*(\w*)/.exec(line)
  if (!found || line.trim() === found[0].trim()) return line
  return `${line.slice(0, found.index).trim() ? '… | ' : ''}secret set ${found[1]}${line.slice(found.index + found[0].length).trim() ? ' …' : ''}`
}
