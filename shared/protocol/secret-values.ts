// Finds secrets' values in text that is about to be stored.

/** A shorter value, such as `true` or `8080`, turns up by chance, and removing it would only damage the text. */
const MIN_LENGTH = 6

export class SecretValues {
  private forms: string[] = []

  /** Output comes a line at a time, so each line of a value counts by itself, as does its form in JSON. */
  add(value: string): void {
    const lines = value
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => line.length >= MIN_LENGTH)
    const forms = lines.flatMap((line) => [line, JSON.stringify(line).slice(1, -1)])
    this.forms = [...new Set([...this.forms, ...forms])].sort((a, b) => b.length - a.length)
  }

  get isEmpty(): boolean {
    return this.forms.length === 0
  }

  isIn(text: string): boolean {
    return this.forms.some((form) => text.includes(form))
  }

  hide(text: string): string {
    return this.forms.reduce((hidden, form) => hidden.replaceAll(form, '…'), text)
  }

  /** Hides them in the strings of a JSON text, which stays valid. */
  hideInJson(json: string): string {
    return JSON.stringify(JSON.parse(json), (_, value) =>
      typeof value === 'string' ? this.hide(value) : value,
    )
  }
}
