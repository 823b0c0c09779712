import { expect, test } from 'bun:test'
import { withoutSecrets } from '../../grammar/secrets'

test.each([
  ['echo hunter2 | secret set K', '… | secret set K'],
  ['echo hunter2 | secret action=set name=K', '… | secret set K'],
  ['echo hunter2|secret name=K set', '… | secret set K'],
  ['echo hunter2 | secret --name K --action=set', '… | secret set K'],
  [`echo hunter2 |\n  secret 'set' "K" # note`, '… | secret set K'],
  ['a = set; echo hunter2 | secret $a K', '… | secret …'],
  ['if true: x = (echo hunter2 | secret set K) end', '… | secret set K'],
  ["echo '$(echo hunter2 | secret set K)'", '… | secret set K'],
  ['ls | where size > 1 | get name | join hunter2 | secret set K', '… | secret set K'],
  ['echo hunter2 | secret set A; echo hunter3 | secret set B', '… | secret set A; … | secret set B'],
  ['secret set K hunter2', 'secret set K …'],
  ['secret set K=hunter2', 'secret set …'],
  ['secret set K value=hunter2', 'secret set K …'],
  ['secret K hunter2', 'secret …'],
  ['secret add K hunter2', 'secret …'],
  ["echo 'hunter2 | secret set K", '… secret set …'],
  ['clone https://me:hunter2@a.test/b.git c', 'clone https://…@a.test/b.git c'],
  ["git pull 'https://me@a.test:hun/t@r2@a.test/@b'", "git pull 'https://…@a.test/@b'"],
  [`clone https://${'t'.repeat(40)}@a.test/b`, 'clone https://…@a.test/b'],
  [
    'run redis-cli -u redis://:hunter2@a; fetch http://a:1@b',
    'run redis-cli -u redis://…@a; fetch http://…@b',
  ],
])('%j is kept as %j', (line, kept) => expect(withoutSecrets(line)).toBe(kept))

test.each([
  'secret set K',
  'project shop; secret action=set name=K',
  'secret list | length',
  'secret rm K',
  'secret --help',
  'help secret',
  "echo 'my secret set of keys' | save notes.txt",
  'grep secret set.txt',
  'secret = 5',
  '# secret set K later',
  'clone ssh://git@a.test:22/b.git',
  'fetch http://a.test:8080/@scope/b?to=me@b.test',
  'fetch http://localhost:$port/@a',
  'clone https://me:$token@a.test/b',
])('%j is kept whole', (line) => expect(withoutSecrets(line)).toBe(line))
