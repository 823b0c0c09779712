export { Problem } from '../base/problem'
