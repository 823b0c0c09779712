import { afterAll } from 'bun:test'
import { join } from 'node:path'
import { removeScratch, scratch } from './scratch'

// Code that runs in the tests' own process must never see the real folders.
const home = scratch()
Object.assign(process.env, { NOSE_DIR: join(home, 'nose'), NOSE_STATE: join(home, 'state') })

afterAll(removeScratch)
