import { config } from '../config/config'
import { DEFAULT_PROJECT } from '../config/names'
import { BUILT_IN_BIN } from '../config/paths'
import { projectBin } from './project'

export const NOSE_DIR: string = config().dir
export const NOSE_BIN: string = BUILT_IN_BIN
export const NOSE_ROOT_BIN: string = projectBin(DEFAULT_PROJECT)
export { DEFAULT_PROJECT }
