// One command in the scrollback: the line, whether it is running, and what it has shown.

import type { Output, Progress, Result } from '../../../shared/protocol/messages'
import { formatSize } from '../../../shared/values/print'
import { type Pen, renderText } from './ansi'
import { h } from './dom'
import { questionForm } from './question'
import { type Block, errorBlock, outputBlocks, textBlocks, weightOf } from './render'

export type Status = 'waiting' | 'running' | 'done' | 'failed'

/**
 * An unfinished line longer than this continues in a new block, so that the scrollback can trim its start.
 */
const MAX_PARTIAL = 20_000

export class Entry {
  readonly element: HTMLElement
  /** The number of its first entry in the session's log, once the server has it. */
  seq?: number
  status: Status = 'waiting'
  weight = 1
  /** Called when the line has its result. */
  onEnd?: () => void
  private readonly mark = h('span', { class: 'mark', role: 'img' })
  private readonly body = h('div', { class: 'output' })
  private blocks: Block[] = []
  private readonly pen: Pen = {}
  private partial?: Block
  private footer?: HTMLElement
  private cutMark?: HTMLElement

  /** Without a command line, the entry is a notice. */
  constructor(line?: Node | string) {
    this.element = h(
      'section',
      { class: 'entry' },
      line !== undefined && h('div', { class: 'input' }, this.mark, h('span', {}, line)),
      this.body,
    )
    this.weight = weightOf(2, this.element.textContent.length)
    this.setStatus(line === undefined ? 'done' : 'waiting')
  }

  get isOpen(): boolean {
    return this.status === 'waiting' || this.status === 'running'
  }

  setStatus(status: Status): void {
    this.status = status
    this.element.dataset.status = status
    this.mark.ariaLabel = status
  }

  add(blocks: Block[]): void {
    this.setFooter(undefined)
    this.partial = undefined
    for (const block of blocks) {
      this.blocks.push(block)
      this.body.append(block.element)
      this.weight += block.weight
    }
  }

  /** `isPartial` says that the text does not end its line. */
  append(output: Output, isPartial = false): void {
    if (typeof output !== 'string') return this.add(outputBlocks(output, this.pen))
    const open =
      this.partial && this.partial.element.textContent.length < MAX_PARTIAL ? this.partial : undefined
    const [first = '', ...rest] = (isPartial ? output : `${output.replace(/\n$/, '')}\n`).split(/\r?\n/)
    // A carriage return starts the line again, as progress meters expect.
    if (open && first.includes('\r')) open.element.replaceChildren()
    const lines = [first, ...rest].map((line) => line.slice(line.lastIndexOf('\r') + 1))
    open?.element.append(renderText(lines.shift()!, this.pen))
    if (lines.length === 0) return
    const unfinished = lines.pop()!
    this.add(lines.length > 0 ? textBlocks(lines.join('\n'), this.pen) : [])
    if (!unfinished) return
    this.add(
      textBlocks(unfinished, this.pen).map((block) => ({ ...block, weight: Math.max(block.weight, 20) })),
    )
    this.partial = this.blocks.at(-1)
  }

  empty(): void {
    this.drop(Infinity)
    this.cutMark?.remove()
  }

  /** Removes its oldest blocks, until their weights add up to `weight`. */
  drop(weight: number): void {
    let count = 0
    for (let left = weight; left > 0 && count < this.blocks.length; count++) {
      const block = this.blocks[count]!
      block.element.remove()
      left -= block.weight
      this.weight -= block.weight
    }
    this.blocks = this.blocks.slice(count)
    if (this.blocks.length === 0) this.partial = undefined
    this.cutMark ??= h('div', { class: 'dim' }, '(its earlier output is no longer on the page)')
    this.body.prepend(this.cutMark)
  }

  private setFooter(footer: HTMLElement | undefined): void {
    const wasQuestion = this.footer?.matches('form')
    this.footer?.remove()
    this.footer = footer
    if (footer) this.element.append(footer)
    if (wasQuestion) document.querySelector<HTMLElement>('#prompt .cm-content')?.focus()
  }

  showProgress({ label, done, total }: Progress): void {
    if (!this.isOpen || this.footer?.matches('form')) return
    const bar = h('progress', {
      max: String(total ?? 1),
      value: total ? String(done) : undefined,
      'aria-label': label,
    })
    this.setFooter(
      h(
        'div',
        { class: 'progress', 'aria-live': 'off' },
        bar,
        `${label} ${formatSize(done)}${total ? ` of ${formatSize(total)}` : ''}`,
      ),
    )
  }

  ask(question: string, hidden: boolean, answer: (text: string) => void): void {
    const form = questionForm(question, hidden, (text, shown) => {
      this.add(textBlocks(`${question} ${shown}`))
      answer(text)
    })
    this.setFooter(form)
    form.querySelector('input')!.focus()
  }

  fail(message: string): void {
    this.finish({ status: 'error', output: message })
  }

  finish({ status, output, report }: Result): void {
    this.add(
      status === 'ok' ? outputBlocks(output, this.pen) : [errorBlock(report ?? { message: String(output) })],
    )
    this.setStatus(status === 'ok' ? 'done' : 'failed')
    this.onEnd?.()
  }
}
