// Uploads, downloads, and the questions that they ask.

import { expect, test } from 'bun:test'
import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs'
import { MAX_FOLDER_ITEMS, picked } from '../../../../services/gateway/client/transfers/sources'
import { accessibilityFaults } from '../../../support/axe'
import { must } from '../../../support/checkout'
import { scratch } from '../../../support/scratch'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually } from '../../../support/wait'

const { fleet, open } = useBrowser()
const onDisk = (path) => readFileSync(`${fleet.dir}/${path}`, 'utf8')
const sees = (tab, text) => tab.page.getByText(text).last().waitFor()

async function choose(tab, opens, files) {
  const [chooser] = await Promise.all([tab.page.waitForEvent('filechooser'), opens()])
  await chooser.setFiles(files)
}

test('a question keeps the focus, and Escape or Ctrl-C cancels it', async () => {
  fleet.write({ 'root/kept.txt': 'old' })
  const tab = await open()
  const question = tab.page.locator('.question')
  for (const ask of [() => tab.drop('kept.txt', 'new'), () => tab.enter('secret set KEY')])
    for (const key of ['Escape', 'Control+c']) {
      await ask()
      await question.waitFor()
      await tab.page.mouse.click(600, 600)
      await tab.press('y')
      await tab.page.mouse.click(3, 3)
      await tab.press('e')
      expect(await question.locator('input').inputValue()).toBe('ye')
      await tab.press(key)
      await question.waitFor({ state: 'detached' })
      await tab.press('x')
      expect([await tab.typed(), await tab.scrollback()]).toEqual(['x', expect.stringMatching(/Cancelled$/)])
      await tab.press('Backspace')
    }
  expect(onDisk('root/kept.txt')).toBe('old')
})

test('upload opens the picker on a phone, and its buttons open it again', async () => {
  const here = scratch({ 'a.txt': 'A', 'b é.txt': 'B', 'album/one.txt': '1', 'album/deep/two.txt': '2' })
  const tab = await open(PHONE)
  await choose(tab, () => tab.enter('upload'), [`${here}/a.txt`, `${here}/b é.txt`])
  await sees(tab, 'Saved ~/root/b é.txt')
  const again = () =>
    choose(tab, () => tab.page.getByRole('button', { name: 'Choose a folder' }).tap(), `${here}/album`)
  await again()
  await sees(tab, 'Saved ~/root/album/ (2 files')
  expect(['a.txt', 'album/deep/two.txt'].map((path) => onDisk(`root/${path}`))).toEqual(['A', '2'])

  fleet.write({ 'root/album/one.txt': 'changed', 'root/album/mine.txt': 'mine' })
  await again()
  await sees(tab, 'album/ exists already')
  expect(await accessibilityFaults(tab.page)).toEqual([])
  await tab.page.getByRole('button', { name: 'Ctrl-C' }).tap()
  await sees(tab, 'Cancelled')
  expect(onDisk('root/album/one.txt')).toBe('changed')
  await again()
  await tab.page.locator('.question').waitFor()
  await tab.enter('y')
  await eventually(() =>
    expect([onDisk('root/album/one.txt'), onDisk('root/album/mine.txt')]).toEqual(['1', 'mine']),
  )
})

test('a dropped folder arrives whole, and downloads as an archive', async () => {
  const many = Object.fromEntries(Array.from({ length: 105 }, (_, i) => [`trip/days/${i}`, `day ${i}`]))
  const here = scratch({ ...many, 'trip/.hidden': '', [`trip/${'é'.repeat(90)}.txt`]: 'x'.repeat(300_000) })
  mkdirSync(`${here}/trip/empty`)
  const tab = await open()
  const devtools = await tab.page.context().newCDPSession(tab.page)
  const data = { items: [], files: [`${here}/trip`], dragOperationsMask: 1 }
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devtools.send('Input.dispatchDragEvent', { type, x: 400, y: 400, data })
  await sees(tab, 'Saved ~/root/trip/ (107 files')

  for (const folder of [here, `${fleet.dir}/root`]) symlinkSync('..', `${folder}/trip/up`)
  const [download] = await Promise.all([tab.page.waitForEvent('download'), tab.enter('download trip')])
  const back = scratch()
  await must(['tar', 'xzf', await download.path(), '-C', back])
  await must(['diff', '-r', '--no-dereference', here, back])
  expect([
    download.suggestedFilename(),
    readlinkSync(`${back}/trip/up`),
    readdirSync(`${back}/trip/days`).length,
  ]).toEqual(['trip.tar.gz', '..', 105])
})

test('a folder with too many files is refused before any is sent', async () => {
  const [folder] = picked(Array(MAX_FOLDER_ITEMS + 1).fill({ webkitRelativePath: 'big/file' }))
  await expect(folder.items()).rejects.toThrow('more than 20,000 files')
})

test('a dropped cartridge whose name is taken asks for another', async () => {
  const tab = await open()
  await tab.run('mkproject twin; pack twin')
  await tab.drop('twin.nose.png', readFileSync(`${fleet.dir}/twin/twin.nose.png`))
  for (const [question, answer] of [
    ['named twin already', 'Not A Name'],
    ['named twin already', 'root'],
    ['named root already', 'other'],
    ['Make the project other?', 'y'],
  ]) {
    await tab.page.getByLabel(question).waitFor()
    await tab.enter(answer)
  }
  await sees(tab, 'Made other')
  expect([existsSync(`${fleet.dir}/other/index.tsx`), await fleet.page('other')]).toEqual([
    true,
    expect.stringMatching(/^<!doctype html><html/),
  ])
})
