/**
 * A message's header lines, in their own order and spelling. Names are asked for in lower case.
 * They stay one text, because splitting it would cost more than the few searches that a request needs.
 */
export class Fields {
  /** With a line break in front, so that the first name can be found like the others. */
  private lower: string

  /** Each line of `text` ends in CRLF. */
  constructor(private text = '') {
    this.lower = `\n${text.toLowerCase()}`
  }

  /** As in `Headers`, the values of a repeated field are joined. */
  get(name: string): string | null {
    const key = `\n${name}:`
    let found: string | null = null
    for (let at = this.lower.indexOf(key); at >= 0; at = this.lower.indexOf(key, at + 1)) {
      let [from, to] = [at + name.length + 1, this.text.indexOf('\r', at)]
      while (this.isBlank(from)) from++
      while (to > from && this.isBlank(to - 1)) to--
      const value = this.text.slice(from, to)
      found = found === null ? value : `${found}${name === 'cookie' ? ';' : ','} ${value}`
    }
    return found
  }

  private isBlank(at: number): boolean {
    return this.text[at] === ' ' || this.text[at] === '\t'
  }

  delete(name: string): void {
    const key = `\n${name}:`
    for (let at = this.lower.indexOf(key); at >= 0; at = this.lower.indexOf(key, at)) {
      const next = this.text.indexOf('\n', at) + 1
      this.text = this.text.slice(0, at) + this.text.slice(next)
      this.lower = this.lower.slice(0, at) + this.lower.slice(next)
    }
  }

  set(name: string, value: string): void {
    const old = this.get(name)
    if (old === value) return
    if (old !== null) this.delete(name)
    this.text += `${name}: ${value}\r\n`
    this.lower += `${name}: ${value}\r\n`
  }

  toString(): string {
    return this.text
  }
}
