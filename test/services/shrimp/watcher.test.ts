import { test } from 'bun:test'
import { mkdirSync, rmSync } from 'node:fs'
import { Watcher } from '../../../services/shrimp/upkeep/watcher'
import { projectDir } from '../../../shared/config/paths'
import { writeFiles } from '../../support/scratch'
import { until } from '../../support/wait'

// On ext4 the new folder gets the old one's inode, as when git switches branches.
test('a folder that is removed and made again at once is still watched', async () => {
  const folder = writeFiles(projectDir('remade'), { 'src/old.ts': '' })
  const seen = []
  const watcher = new Watcher((project, path) => seen.push(`${project}/${path}`))
  try {
    rmSync(`${folder}/src`, { recursive: true })
    mkdirSync(`${folder}/src`)
    writeFiles(folder, { mark: '' })
    await until(() => seen.includes('remade/mark'))
    writeFiles(folder, { 'src/new.ts': '' })
    await until(() => seen.includes('remade/src/new.ts'))
  } finally {
    watcher.close()
    rmSync(folder, { recursive: true })
  }
})
