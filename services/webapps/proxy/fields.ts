/** A message's header lines, in their own order and spelling. Names are asked for in lower case. */
export class Fields {
  constructor(private lines: string[] = []) {}

  private static isNamed(line: string, name: string): boolean {
    return line[name.length] === ':' && line.slice(0, name.length).toLowerCase() === name
  }

  /** As in `Headers`, the values of a repeated field are joined by commas. */
  get(name: string): string | null {
    let found: string | null = null
    for (const line of this.lines) {
      if (!Fields.isNamed(line, name)) continue
      const value = line.slice(name.length + 1).replace(/^[ \t]+|[ \t]+$/g, '')
      found = found === null ? value : `${found}${name === 'cookie' ? ';' : ','} ${value}`
    }
    return found
  }

  delete(name: string): void {
    for (let i = this.lines.length - 1; i >= 0; i--)
      if (Fields.isNamed(this.lines[i]!, name)) this.lines.splice(i, 1)
  }

  set(name: string, value: string): void {
    this.delete(name)
    this.lines.push(`${name}: ${value}`)
  }

  toString(): string {
    return this.lines.length > 0 ? `${this.lines.join('\r\n')}\r\n` : ''
  }
}
