// Makes docs/commands.md from the commands' own files. A test checks that the page is up to date.

import { allCommands } from '../../shared/commands/catalog'
import { paramHelp, spellings } from '../../shared/commands/help'
import { inHelpOrder, type Shape } from '../../shared/protocol/shape'

const escaped = (text: string): string => text.replace(/[|<*_]/g, '\\$&')

function section({ name, help, usage, params, examples }: Shape): string {
  const rows = inHelpOrder(params).map((param) =>
    `- \`${spellings(param)}\`: ${escaped(paramHelp(param))}`.replace(/: $/, ''),
  )
  const code = examples.map(
    (example) => example.code + ('value' in example ? `\n# gives ${JSON.stringify(example.value)}` : ''),
  )
  return [
    `## ${name}`,
    escaped(help),
    `\`${usage}\``,
    rows.join('\n'),
    code.length > 0 && ['```', ...code, '```'].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n')
}

export function referencePage(): string {
  const shapes = allCommands('root')
    .filter(({ isBuiltIn }) => isBuiltIn)
    .map(({ shape }) => shape)
  const intro =
    'This page is made by `bun run generate` from the files in `bin/`, which is also where `help` reads it.'
  return `${['# Built-in commands', intro, shapes.map(({ name }) => `[${name}](#${name})`).join(' · '), ...shapes.map(section)].join('\n\n')}\n`
}

if (import.meta.main) await Bun.write(Bun.stdout, referencePage())
