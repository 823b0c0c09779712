// Makes a page's elements, and reads its keys. For browser code only.

type Child = Node | string | false | null | undefined
type Attributes = Record<string, string | boolean | undefined | ((event: never) => unknown)>

/** Makes an element. Strings become text, never markup. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as EventListener)
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : value)
  }
  element.append(...children.filter((child): child is Node | string => Boolean(child)))
  return element
}

export const button = (label: string, onclick: () => unknown, name?: string): HTMLButtonElement =>
  h('button', { type: 'button', onclick, 'aria-label': name }, label)

/** A key's name, with a letter as its small Latin one: whatever Caps Lock says, and by its place in another alphabet. */
export function plainKey({ key, code }: KeyboardEvent): string {
  if (/^[a-z]$/i.test(key)) return key.toLowerCase()
  return /^[^\p{ASCII}\p{sc=Latin}]$/u.test(key) && code.startsWith('Key') ? code.slice(3).toLowerCase() : key
}
