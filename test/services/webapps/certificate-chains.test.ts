import { expect, test } from 'bun:test'
import { X509Certificate } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { namesOf, readChains } from '../../../services/webapps/certificate-chains'
import { makeCertificate } from '../../support/certificates'
import { scratch, writeFiles } from '../../support/scratch'

const root = makeCertificate([], 30, ['-subj', '/CN=root'])
const signedBy = ({ certFile, keyFile }, name) => ['-subj', `/CN=${name}`, '-CA', certFile, '-CAkey', keyFile]
const middle = makeCertificate([], 30, signedBy(root, 'middle'))
const source = ['-addext', 'authorityInfoAccess=caIssuers;URI:http://ca.test/middle']
const site = (name, days = 30) => makeCertificate([name], days, [...signedBy(middle, name), ...source])
const [a, b, renewed] = [site('a.test'), site('b.test'), site('b.test', 60)]
const whole = ({ cert, key }) => cert + middle.cert + key

function folderOf(files) {
  const folder = scratch()
  writeFiles(folder, files)
  return folder
}
const read = (files, inUse = {}) => readChains(folderOf(files), folderOf(inUse))

test.each([
  ['the key first and the chain backwards', { all: a.key + middle.cert + a.cert }],
  ['the intermediate in a file of its own', { crt: a.cert, 'ca-bundle': middle.cert, key: a.key }],
  ['a stranger in the chain', { all: a.cert + makeCertificate([]).cert.repeat(2) + middle.cert, key: a.key }],
])('a chain is put in order from %s', async (_, files) => {
  const { chains, faults } = await read(files)
  expect(chains.map(({ certificates }) => certificates.map((one) => one.subject))).toEqual([
    ['CN=a.test', 'CN=middle'],
  ])
  expect(faults).toEqual([])
})

test('a renewal that lacks its key leaves the old one in use, beside the others', async () => {
  const { chains, faults } = await read({ a: whole(a), b: renewed.cert + b.key }, { old: whole(b) })
  expect(chains.map(({ certificates }) => namesOf(certificates[0]))).toEqual(['a.test', 'b.test'])
  expect(chains[1].certificates[0].raw).toEqual(new X509Certificate(b.cert).raw)
  expect(faults).toEqual([expect.stringContaining('b, for b.test, is not used')])
})

test('a certificate that was renewed is no fault, and one that was removed is gone', async () => {
  const { chains, faults } = await read({ old: b.cert, new: whole(renewed) }, { old: whole(a) })
  expect([chains.length, faults]).toEqual([1, []])
})

test('what cannot be used, or not by every device, is named', async () => {
  const nameless = makeCertificate([])
  const folder = folderOf({
    a: a.cert + a.key,
    'cn.pem': nameless.cert + nameless.key,
    locked: await Bun.$`openssl pkey -in ${b.keyFile} -aes128 -passout pass:word`.text(),
  })
  writeFileSync(`${folder}/b.der`, new X509Certificate(b.cert).raw)
  expect((await readChains(folder, scratch())).faults).toEqual(
    ['b.der is DER', 'locked has a passphrase', 'cn.pem names no host', 'lacks its issuer'].map((words) =>
      expect.stringContaining(words),
    ),
  )
})
