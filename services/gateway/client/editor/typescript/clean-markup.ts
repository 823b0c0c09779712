import { h, link } from '../../dom'

const KEPT = /^(?:p|br|pre|code|span|em|strong|b|i|ul|ol|li|blockquote|table|thead|tbody|tr|th|td)$/

function cleaned(node: Node): (Node | string)[] {
  if (!(node instanceof Element)) return node instanceof Text ? [node.data] : []
  const [tag, href, kind] = [
    node.localName,
    node.getAttribute('href') ?? '',
    node.getAttribute('class') ?? '',
  ]
  if (tag === 'a' && /^https?:/.test(href)) return [link(href, node.textContent)]
  const children = [...node.childNodes].flatMap(cleaned)
  return KEPT.test(tag)
    ? [h(tag as 'span', { class: kind.startsWith('tok-') && kind }, ...children)]
    : children
}

/** Documentation comes from any package's comments, so only its text and plain formatting reach the page. */
export const cleanMarkup = (html: string): string =>
  h('div', {}, ...cleaned(new DOMParser().parseFromString(html, 'text/html').body)).innerHTML
