import { expect, test } from 'bun:test'
import {
  chmodSync,
  existsSync,
  linkSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { pin, pinNewName } from '../../shared/base/pin'
import { grantAccess } from '../../shared/projects/data-access'
import { scratch } from '../support/scratch'

const folders = () => [scratch({ 'sub/a': 'own' }), scratch({ a: 'other' })]
const modeOf = (path) => statSync(path).mode & 0o777

test('a pin stays with its file when a folder is swapped for a link, and a new one is refused', () => {
  const [own, other] = folders()
  using file = pin(`${own}/sub/a`, [own])
  using name = pinNewName(`${own}/sub/deep/er/b`, [own])
  renameSync(`${own}/sub`, `${own}/was`)
  symlinkSync(other, `${own}/sub`)
  writeFileSync(name.path, '')
  expect([readFileSync(file.path, 'utf8'), existsSync(`${own}/was/deep/er/b`)]).toEqual(['own', true])
  expect(() => pin(`${own}/sub/a`, [own])).toThrow('not followed')
  expect(() => pinNewName(`${own}/sub/deep/b`, [own])).toThrow('not followed')
  expect(existsSync(`${other}/deep`)).toBe(false)
  expect(readFileSync(pin(`${own}/sub/a`, undefined).path, 'utf8')).toBe('other')
})

test('data is opened up, and nothing that it links to', () => {
  const [own, other] = folders()
  for (const path of [`${own}/sub/a`, `${other}/a`]) chmodSync(path, 0o600)
  symlinkSync(other, `${own}/folder`)
  symlinkSync(`${other}/a`, `${own}/file`)
  grantAccess(own)
  // As the walk would come to it, had `folder` been swapped after it was listed.
  grantAccess(own, ['folder/a'])
  linkSync(`${other}/a`, `${own}/hard`)
  grantAccess(own)
  expect([`${own}/sub`, `${own}/sub/a`, `${other}/a`].map(modeOf)).toEqual([0o777, 0o666, 0o600])
})
