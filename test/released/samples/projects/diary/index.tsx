import { Database } from 'bun:sqlite'
import { dataPath } from '@/project'
import { getState } from '@/state'

const db = new Database(dataPath('diary.db'))
db.run('PRAGMA journal_mode = WAL; CREATE TABLE IF NOT EXISTS entries (text TEXT)')

export default async function (request: Request) {
  if (request.method === 'POST') db.run('INSERT INTO entries VALUES (?)', [await request.text()])
  console.log('The diary was opened')
  return {
    entries: db.query('SELECT text FROM entries').values().flat(),
    photo: [...(await Bun.file(dataPath('photos', 'één.bin')).bytes())],
    mood: getState('mood'),
    key: process.env.API_KEY,
    title: process.env.TITLE,
  }
}
